//! Writes a functional module for Maude, with one sort for all terms, and a `red` for each term to evaluate.

use std::sync::Arc;

use lrr_core::axioms::{Theory, flat_forms};
use lrr_core::resolve::ItemId;
use lrr_core::{Builtin, Head, Literal, Rule, Signature, Subterm, SymbolId};

use super::names::Names;
use super::{Refusals, System};

/// Maude's keywords, and the tokens of its booleans.
const RESERVED: &str = "fmod endfm is sort sorts subsort subsorts op ops var vars eq ceq cq mb cmb rl crl protecting pr \
    including in to red quit true false and or xor not implies if then else fi Term";

/// The tokens of Maude's integers, and the variables of the built-ins' equations.
const RESERVED_BY_INT: &str = "s sd quo rem modExp gcd lcm min max abs divides bitxor I J N B C X Y";

/// Counts an argument unless it is the unit. It evaluates neither, for that would try the same equation again.
const PLACE: [&str; 3] = [
    "op $place : Term Term -> Int [strat (0)] .",
    "eq $place(X:Term, X:Term) = 0 .",
    "eq $place(X:Term, Y:Term) = 1 [owise] .",
];

const SIGNS: &[(char, &str)] = &[
    ('+', "plus"),
    ('-', "minus"),
    ('*', "times"),
    ('/', "slash"),
    ('%', "percent"),
    ('<', "less"),
    ('>', "greater"),
    ('=', "equal"),
    ('!', "not"),
    ('&', "amp"),
    ('|', "bar"),
    ('^', "hat"),
    ('~', "tilde"),
    (':', "cons"),
    ('@', "at"),
    ('.', "dot"),
    ('#', "hash"),
];

pub fn write(system: &System) -> Result<String, Refusals> {
    refuse_what_differs(system)?;
    let is_lrr = system.unit.root().tree.format().is_lrr();
    let reserved = RESERVED.split_whitespace().chain(RESERVED_BY_INT.split_whitespace().filter(|_| is_lrr));
    let names = Names::new(system, reserved.map(str::to_owned), spell);

    let mut lines = vec!["--- Maude evaluates eagerly: a term that needs an infinite list does not end.".to_owned()];
    lines.extend(names.legend("---"));
    let collapses = forms(system).any(|(_, rule)| may_collapse(&names.signature, rule.left.root()));
    if collapses {
        lines.push("--- Conditions rule out the collapses that Maude would advise against.".into());
        lines.push("set show advisories off .".into());
    }
    lines.push(format!("fmod LRR-{} is", spell(&system.name).to_uppercase()));
    let mut body = vec!["sort Term .".to_owned()];
    if is_lrr {
        // In one kind, the `xor` of integers would clash with that of booleans.
        body.insert(0, "protecting INT * (op _xor_ : Int Int -> Int to _bitxor_) .".into());
        body.extend(
            ["subsorts Int Bool < Term .", "vars I J : Int . var N : NzInt . vars B C : Bool ."].map(String::from),
        );
    }
    body.extend(names.variables.iter().map(|variable| format!("var {variable} : Term .")));
    // REC's only built-ins are its conditions, which Maude has.
    for &symbol in system.symbols.iter().filter(|symbol| is_lrr || !symbol.is_predefined()) {
        let name = &names.signature[symbol].spelling;
        let attributes =
            declared_attributes(&names.signature, symbol).unwrap_or_else(|| strategy(system, symbol, is_lrr));
        body.push(format!("op {name} : {}-> Term{attributes} .", "Term ".repeat(system.arity(symbol))));
        let equations = symbol.builtin().and_then(equations).unwrap_or_default();
        body.extend(equations.iter().map(|equation| format!("eq {name}{equation} .")));
    }
    body.extend(PLACE.iter().filter(|_| collapses).map(|&line| line.to_owned()));
    body.extend(forms(system).map(|(_, rule)| equation(&rule, &names)));
    lines.extend(body.into_iter().map(|line| format!("  {line}")));
    lines.push("endfm".into());
    for (_, query) in &system.queries {
        let variables = names.of_variables(&query.variables);
        // Only a variable with its sort is known outside the module.
        let variables: Vec<Arc<str>> = variables.iter().map(|variable| format!("{variable}:Term").into()).collect();
        lines.push(format!("red {} .", names.print(query.term.root(), &variables)));
        lines.extend(
            query.expected.iter().map(|term| format!("--- expected: {}", names.print(term.root(), &variables))),
        );
    }
    Ok(lines.join("\n") + "\n")
}

/// Maude's floats do not mix with integers, its strings count bytes, and its `==` takes variables for constants.
fn refuse_what_differs(system: &System) -> Result<(), Refusals> {
    let of_terms = system.subterms().filter_map(|(id, subterm)| {
        let feature = match subterm.head() {
            Head::Literal(Literal::Float(_)) => "LRR's floats".into(),
            Head::Literal(Literal::Char(_)) => "LRR's characters".into(),
            Head::Literal(Literal::Text(_)) => "LRR's strings".into(),
            Head::Symbol(SymbolId::SET) => "LRR's sets".into(),
            head => {
                format!("the built-in `{}`", builtin_of(head).filter(|&builtin| equations(builtin).is_none())?.name())
            }
        };
        Some((id, feature))
    });
    let compares = [Builtin::Equal, Builtin::NotEqual].iter().any(|builtin| system.symbols.contains(&builtin.symbol()));
    let open = system.queries.iter().filter(|(_, query)| compares && !query.term.root().is_ground());
    let open = open.map(|(id, _)| (*id, "`=` and `!=` on terms with variables".into()));
    // Such an equation would be tried on the numbers in its own condition, for ever.
    let collapsing = forms(system).filter(|(_, rule)| {
        let left = rule.left.root();
        let stands_once = |variable| left.variables().filter(|&other| other == variable).count() == 1;
        may_collapse(system.unit.signature(), left)
            && match left.arguments().find(|argument| argument.variable().is_none()) {
                Some(other) => other.symbol().is_none(),
                None => left.variables().any(stands_once),
            }
    });
    let collapsing =
        collapsing.map(|(id, _)| (id, "a left side that a unit collapses to a variable or a literal".into()));
    system.refuse("Maude", system.context_rules().chain(of_terms).chain(open).chain(collapsing))
}

/// The rules, each with those that it collapses to.
fn forms<'a>(system: &'a System) -> impl Iterator<Item = (ItemId, Rule)> + 'a {
    let forms = system.rules().flat_map(|(id, rule)| flat_forms(system.unit.signature(), rule).map(move |it| (id, it)));
    forms.filter(|(_, form)| form.is_executable())
}

fn may_collapse(signature: &Signature, left: Subterm<'_>) -> bool {
    left.symbol().is_some_and(|root| signature[root].unit.is_some())
        && left.arguments().filter(|argument| argument.variable().is_none()).count() < 2
}

fn declared_attributes(signature: &Signature, symbol: SymbolId) -> Option<String> {
    let symbol = &signature[symbol];
    let theory = match symbol.theory {
        Theory::Free => None,
        Theory::Commutative => Some("comm"),
        Theory::Associative => Some("assoc"),
        Theory::AssociativeCommutative => Some("assoc comm"),
    };
    let words = theory.into_iter().chain(symbol.memo.then_some("memo")).map(str::to_owned);
    let words: Vec<_> = words.chain(symbol.unit.map(|unit| format!("id: {}", signature[unit].spelling))).collect();
    (!words.is_empty()).then(|| format!(" [{}]", words.join(" ")))
}

fn builtin_of(head: &Head) -> Option<Builtin> {
    if let Head::Symbol(symbol) = head { symbol.builtin() } else { None }
}

/// What follows the built-in's name in each of its equations. Where none applies, the call stays, as it does in LRR.
fn equations(builtin: Builtin) -> Option<&'static [&'static str]> {
    Some(match builtin {
        Builtin::Add => &["(I, J) = I + J"],
        Builtin::Subtract => &["(I, J) = I - J"],
        Builtin::Multiply => &["(I, J) = I * J"],
        Builtin::Divide => &["(I, N) = I quo N"],
        Builtin::Remainder => &["(I, N) = I rem N"],
        Builtin::Increment => &["(I) = I + 1"],
        Builtin::Decrement => &["(I) = I - 1"],
        Builtin::Greater => &["(I, J) = I > J"],
        Builtin::Less => &["(I, J) = I < J"],
        Builtin::GreaterOrEqual => &["(I, J) = I >= J"],
        Builtin::LessOrEqual => &["(I, J) = I <= J"],
        Builtin::Equal => &["(X:Term, Y:Term) = X:Term == Y:Term"],
        Builtin::NotEqual => &["(X:Term, Y:Term) = X:Term =/= Y:Term"],
        Builtin::And => &["(false, X:Term) = false", "(true, B) = B"],
        Builtin::Or => &["(true, X:Term) = true", "(false, B) = B"],
        Builtin::Xor => &["(B, C) = B xor C"],
        Builtin::Not => &["(B) = not B"],
        _ => return None,
    })
}

/// A function that only chooses among its arguments, such as a user's `if`, leaves those that no rule looks at for
/// later. The other formats' own tools are eager, so their functions stay so.
fn strategy(system: &System, symbol: SymbolId, is_lrr: bool) -> String {
    if symbol.builtin().is_some_and(|builtin| builtin.short_circuit().is_some()) {
        return " [strat (1 0 2 0)]".into();
    }
    let program = &system.rules.program;
    let rules: Vec<_> = program.rules_for(symbol).iter().map(|&id| program.rule(id)).collect();
    let chooses =
        |rule: &&Arc<Rule>| rule.right.root().size() == 1 && rule.conditions.is_empty() && rule.is_left_linear();
    if !is_lrr || symbol.is_predefined() || rules.is_empty() || !rules.iter().all(chooses) {
        return String::new();
    }
    let mut is_inspected = vec![false; system.arity(symbol)];
    for (place, argument) in rules.iter().flat_map(|rule| (0..).zip(rule.left.root().arguments())) {
        is_inspected[place] |= argument.variable().is_none();
    }
    let places = |wanted| {
        (1..)
            .zip(&is_inspected)
            .filter(|&(_, &flag)| flag == wanted)
            .map(|(place, _)| format!("{place} "))
            .collect::<String>()
    };
    if places(false).is_empty() { String::new() } else { format!(" [strat ({}0 {}0)]", places(true), places(false)) }
}

fn equation(rule: &Rule, names: &Names) -> String {
    let variables = names.of_variables(&rule.variables);
    let print = |term: Subterm<'_>| names.print(term, &variables);
    let conditions = rule.conditions.iter().map(|condition| {
        let sides = || condition.root().arguments().map(print).collect::<Vec<_>>();
        match builtin_of(condition.root().head()) {
            Some(Builtin::Equal) => sides().join(" = "),
            Some(Builtin::NotEqual) => sides().join(" =/= ") + " = true",
            _ => print(condition.root()) + " = true",
        }
    });
    // Maude collapses every left side that it can, even where that rewrites a term for ever.
    let left = rule.left.root();
    let unit =
        left.symbol().and_then(|root| names.signature[root].unit).filter(|_| may_collapse(&names.signature, left));
    let guard = unit.map(|unit| {
        let place = |argument| format!("$place({}, {})", print(argument), names.signature[unit].spelling);
        left.arguments().map(place).collect::<Vec<_>>().join(" + ") + " > 1 = true"
    });
    let conditions = guard.into_iter().chain(conditions);
    let (left, right) = (print(rule.left.root()), print(rule.right.root()));
    let ending = if rule.otherwise { " [owise] ." } else { " ." };
    match &conditions.collect::<Vec<_>>()[..] {
        [] => format!("eq {left} = {right}{ending}"),
        conditions => format!("ceq {left} = {right} if {}{ending}", conditions.join(" /\\ ")),
    }
}

/// A word that begins with a letter. To Maude, `_` is the place of an argument, and most signs have a meaning.
fn spell(name: &str) -> String {
    let mut word = String::new();
    for character in name.chars() {
        match character {
            _ if character.is_ascii_alphanumeric() || character == '\'' => word.push(character),
            '_' => word.push('-'),
            '"' => word += "''",
            _ => {
                word += if word.is_empty() { "" } else { "-" };
                let sign = SIGNS.iter().find(|(sign, _)| *sign == character);
                word += &sign.map_or_else(|| format!("u{:x}", u32::from(character)), |(_, name)| (*name).to_owned());
            }
        }
    }
    if word.starts_with(|c: char| c.is_ascii_alphabetic()) { word } else { format!("n{word}") }
}
