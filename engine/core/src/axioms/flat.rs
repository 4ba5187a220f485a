//! Flattening terms as written, and the rules that units add.

use std::sync::Arc;

use super::Bank;
use crate::{Head, Limits, Program, Rule, Signature, Subterm, SymbolId, Term, TermBuilder, VarId};

/// Merges nested applications of an associative function and drops its unit. What is left keeps its order.
pub fn flatten(signature: &Signature, term: Subterm<'_>) -> Term {
    // Bottom-up, what each subterm comes to: its head, and its number of arguments once flat.
    let mut shapes = vec![(None, 0); term.size()];
    // How many arguments a subterm of this shape gives to an application of `function`.
    let share = |(head, arity): (Option<SymbolId>, usize), function: SymbolId| match head {
        Some(head) if head == function => arity,
        Some(head) if Some(head) == signature[function].unit => 0,
        _ => 1,
    };
    let associative = |part: Subterm<'_>| part.symbol().filter(|&symbol| signature[symbol].theory.is_associative());
    for (position, part) in term.subterms().enumerate().rev() {
        let arguments = || part.arguments().map(|argument| shapes[term.position_of(argument)]);
        shapes[position] = match associative(part) {
            None => (part.symbol(), part.arity()),
            Some(function) => match arguments().map(|shape| share(shape, function)).sum() {
                0 => (signature[function].unit, 0),
                1 => arguments().find(|&shape| share(shape, function) == 1).expect("one argument is left"),
                arity => (Some(function), arity),
            },
        };
    }
    // Each subterm waits with the associative function whose arguments are being written, if any.
    let (mut flat, mut pending) = (TermBuilder::default(), vec![(term, None)]);
    while let Some((part, mut within)) = pending.pop() {
        let shape = shapes[term.position_of(part)];
        if within.is_some_and(|function| share(shape, function) == 0) {
            continue;
        }
        let start = pending.len();
        match (associative(part), shape) {
            (None, _) => {
                flat.push(part.head().clone(), part.arity());
                within = None;
            }
            (Some(function), (head, arity)) if head == Some(function) => {
                if within.replace(function) != Some(function) {
                    flat.push(Head::Symbol(function), arity);
                }
            }
            (Some(function), _) => {
                let remains = |argument: &Subterm<'_>| share(shapes[term.position_of(*argument)], function) > 0;
                pending
                    .push((part.arguments().find(remains).or(part.arguments().next()).expect("it is binary"), within));
                continue;
            }
        }
        pending.extend(part.arguments().map(|argument| (argument, within)));
        pending[start..].reverse();
    }
    flat.finish()
}

/// The program with flat rules, each followed by the rule that it collapses to, if it does.
///
/// With the unit `zero`, `sum(x, neg(x)) => zero` also rewrites `neg(zero)`, whose head is not `sum`. A left side
/// that collapses to a variable would rewrite every term for ever, so that instance is left out. So is one that changes
/// nothing, such as `zero => zero` from `times(x, zero) => zero`, and one for a set, which is a value.
pub fn with_collapses(program: &Arc<Program>) -> Arc<Program> {
    let signature = program.signature();
    if !signature.has_axioms() {
        return program.clone();
    }
    let rules = program.rules().iter().flat_map(|rule| flat_forms(signature, rule));
    Arc::new(Program::new(signature.clone(), rules.map(Arc::new).collect()))
}

/// What [`with_collapses`] makes of one rule.
pub fn flat_forms(signature: &Arc<Signature>, rule: &Rule) -> impl Iterator<Item = Rule> {
    let flat = with_ordered_sets(signature, instance(signature, rule, |_| None));
    std::iter::successors(Some(flat), |rule| collapsed(signature, rule))
}

fn collapsed(signature: &Arc<Signature>, rule: &Rule) -> Option<Rule> {
    let left = rule.left.root();
    let unit = Term::leaf(Head::Symbol(signature[left.symbol()?].unit?));
    let variables: Vec<_> = left.arguments().filter_map(Subterm::variable).collect();
    (variables.len() + 1 == left.arity())
        .then(|| instance(signature, rule, |variable| variables.contains(&variable).then(|| unit.root())))
        .filter(|rule| rule.left.root().symbol() != Some(SymbolId::SET))
        .filter(|rule| canonical(signature, rule.left.root()) != canonical(signature, rule.right.root()))
}

/// The matcher takes a set apart as it is written.
fn with_ordered_sets(signature: &Arc<Signature>, mut rule: Rule) -> Rule {
    let (left, mut ordered, mut position) = (rule.left.root(), TermBuilder::default(), 0);
    while position < left.size() {
        let part = left.at(position);
        if part.is_set_former() && part.is_ground() {
            ordered.push_term(canonical(signature, part).root());
            position += part.size();
        } else {
            ordered.push(part.head().clone(), part.arity());
            position += 1;
        }
    }
    rule.left = ordered.finish();
    rule
}

/// A canonical form is no larger than the term, so making it needs no limit.
fn canonical(signature: &Arc<Signature>, term: Subterm<'_>) -> Term {
    let (mut bank, unlimited) = (Bank::new(signature.clone()), Limits { memory: usize::MAX, ..Limits::default() });
    let id = bank.instantiate(term, |_| None, &mut unlimited.start()).ok();
    id.and_then(|id| bank.to_term(id, usize::MAX)).unwrap_or_else(|| term.to_term())
}

/// A flat instance of a rule, with its variables numbered anew.
fn instance<'a>(signature: &Signature, rule: &Rule, binding: impl Fn(VarId) -> Option<Subterm<'a>>) -> Rule {
    let (mut variables, mut renamed) = (Vec::new(), Vec::new());
    for (number, name) in (0..).zip(&rule.variables) {
        renamed.push(Term::leaf(Head::Var(VarId(variables.len() as u32))));
        variables.extend(binding(VarId(number)).is_none().then(|| name.clone()));
    }
    let convert = |term: &Term| {
        let instance = term.root().substitute(|variable| binding(variable).or(Some(renamed[variable.index()].root())));
        flatten(signature, instance.root())
    };
    Rule {
        left: convert(&rule.left),
        right: convert(&rule.right),
        context: rule.context.as_ref().map(convert),
        conditions: rule.conditions.iter().map(convert).collect(),
        otherwise: rule.otherwise,
        variables,
    }
}
