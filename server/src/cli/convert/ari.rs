//! Writes ARI's `(format TRS)`: unconditional rules over plain symbols.

use std::sync::Arc;

use lrr_core::{Head, Literal, Subterm, SymbolId};

use super::names::Names;
use super::{Refusals, System};

/// Other readers of ARI take these for keywords wherever they stand.
const KEYWORDS: &[&str] = &["format", "fun", "rule", "sort", "theory", "define-fun", "entrypoint"];

pub fn write(system: &System) -> Result<String, Refusals> {
    let of_rules = system.rules().flat_map(|(id, rule)| {
        let features = [(!rule.conditions.is_empty(), "a condition"), (rule.otherwise, "`otherwise`")];
        features.into_iter().filter(|(is_used, _)| *is_used).map(move |(_, feature)| (id, feature.to_owned()))
    });
    // REC's conditions are built-ins only to us.
    let has_builtins = system.unit.root().tree.format().is_lrr();
    let of_terms = system.rule_subterms().filter_map(|(id, subterm)| match subterm.symbol()? {
        SymbolId::SET => Some((id, "a set".to_owned())),
        symbol => {
            symbol.builtin().filter(|_| has_builtins).map(|builtin| (id, format!("the built-in `{}`", builtin.name())))
        }
    });
    let axioms = system.with_axioms().map(|(id, symbol)| (id, format!("the axioms of `{}`", system.name_of(symbol))));
    system.refuse("ARI", axioms.chain(system.context_rules()).chain(of_rules).chain(of_terms))?;

    // Without built-ins, a literal is a constant like any other.
    let literals = system.rule_subterms().filter_map(|(_, subterm)| match subterm.head() {
        Head::Literal(literal) => Some(literal),
        _ => None,
    });
    let literals: Vec<_> = literals.collect::<std::collections::BTreeSet<_>>().into_iter().map(spell_literal).collect();
    let names = Names::new(system, literals.iter().cloned(), spell);

    let mut lines = names.legend(";");
    lines.push("(format TRS)".into());
    lines.extend(literals.iter().map(|literal| format!("(fun {literal} 0)")));
    let functions = system.symbols.iter().filter(|&&symbol| symbol.builtin().is_none() && symbol != SymbolId::SET);
    lines.extend(
        functions.map(|&symbol| format!("(fun {} {})", names.signature[symbol].spelling, system.arity(symbol))),
    );
    for (_, rule) in system.rules() {
        let variables = names.of_variables(&rule.variables);
        let [left, right] = [&rule.left, &rule.right].map(|side| s_expression(side.root(), &names, &variables));
        lines.push(format!("(rule {left} {right})"));
    }
    for (_, query) in &system.queries {
        lines.push(format!("; eval {}", names.print(query.term.root(), &names.of_variables(&query.variables))));
    }
    Ok(lines.join("\n") + "\n")
}

fn s_expression(term: Subterm<'_>, names: &Names, variables: &[Arc<str>]) -> String {
    // How many arguments each open bracket still lacks.
    let (mut text, mut lacking) = (String::new(), Vec::new());
    for subterm in term.subterms() {
        if let Some(count) = lacking.last_mut() {
            *count -= 1;
            text.push(' ');
        }
        if subterm.arity() > 0 {
            lacking.push(subterm.arity());
            text.push('(');
        }
        match subterm.head() {
            Head::Symbol(symbol) => text += &names.signature[*symbol].spelling,
            Head::Var(variable) => text += &variables[variable.index()],
            Head::Literal(literal) => text += &spell_literal(literal),
        }
        while lacking.pop_if(|count| *count == 0).is_some() {
            text.push(')');
        }
    }
    text
}

/// The escapes keep two strings apart that differ only in what no ARI name can hold.
fn spell_literal(literal: &Literal) -> String {
    spell(&literal.to_string().replace('|', "\\u{7c}"))
}

/// Stricter than our own reader: bars around all but SMT-LIB's simple symbols.
fn spell(name: &str) -> String {
    let is_simple = name.chars().all(|c| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c))
        && !name.starts_with(|c: char| c.is_ascii_digit())
        && !KEYWORDS.contains(&name);
    if is_simple { name.to_owned() } else { format!("|{}|", name.replace('|', "!")) }
}
