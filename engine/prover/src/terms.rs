//! Small operations on terms and rules that several analyses need.

use std::sync::Arc;

use lrr_core::{Head, Literal, Printer, Program, Rule, Signature, Subterm, SymbolId, Term, TermBuilder, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::theories::has_theory;

/// Longer terms are cut in messages and proofs.
const SHOWN_BYTES: usize = 400;

/// Numbers variables by their first occurrence in the terms that it is shown.
#[derive(Default)]
pub struct Renumbering {
    new_of_old: FxHashMap<VarId, VarId>,
    /// The old number of each new one.
    pub old: Vec<VarId>,
}

impl Renumbering {
    pub fn apply(&mut self, term: Subterm<'_>) -> Term {
        map_variables(term, |variable| {
            *self.new_of_old.entry(variable).or_insert_with(|| {
                self.old.push(variable);
                VarId(self.old.len() as u32 - 1)
            })
        })
    }
}

pub fn map_variables(term: Subterm<'_>, mut map: impl FnMut(VarId) -> VarId) -> Term {
    let mut builder = TermBuilder::default();
    for part in term.subterms() {
        builder.push(part.variable().map_or_else(|| part.head().clone(), |old| Head::Var(map(old))), part.arity());
    }
    builder.finish()
}

pub fn variable(number: u32) -> Term {
    Term::leaf(Head::Var(VarId(number)))
}

pub fn boolean(value: bool) -> Term {
    Term::leaf(Head::Literal(Literal::Bool(value)))
}

pub fn is_true(term: &Term) -> bool {
    *term.root().head() == Head::Literal(Literal::Bool(true))
}

/// One more than the greatest variable.
pub fn variable_bound(term: Subterm<'_>) -> u32 {
    term.variables().map(|variable| variable.0 + 1).max().unwrap_or(0)
}

pub fn is_linear(term: Subterm<'_>) -> bool {
    let mut seen = FxHashSet::default();
    term.variables().all(|variable| seen.insert(variable))
}

/// The size of `term` under `bindings`, found without building it.
pub fn instance_size(term: Subterm<'_>, bindings: &[Option<Subterm<'_>>]) -> usize {
    term.subterms().map(|part| part.variable().and_then(|v| *bindings.get(v.index())?).map_or(1, Subterm::size)).sum()
}

pub fn instance(term: Subterm<'_>, bindings: &[Option<Subterm<'_>>]) -> Term {
    term.substitute(|variable| *bindings.get(variable.index())?)
}

/// Where each node of `pattern` stands in `instance`.
pub fn places<'a>(pattern: Subterm<'a>, instance: Subterm<'a>) -> impl Iterator<Item = usize> + 'a {
    pattern.subterms().scan(0, move |next, part| {
        let place = *next;
        *next += if part.variable().is_some() { instance.at(place).size() } else { 1 };
        Some(place)
    })
}

/// Whether some subterm of `term` is an instance of `pattern`.
pub fn holds_instance(term: Subterm<'_>, pattern: Subterm<'_>) -> bool {
    term.subterms().any(|part| part.size() >= pattern.size() && pattern.matches(part, &mut Vec::new()))
}

/// A copy with a leaf in place of each outermost subterm for which `leaf`, given its position, has one.
pub fn pruned(term: Subterm<'_>, mut leaf: impl FnMut(usize, Subterm<'_>) -> Option<Head>) -> Term {
    let (mut builder, mut position) = (TermBuilder::default(), 0);
    while position < term.size() {
        let part = term.at(position);
        if let Some(head) = leaf(position, part) {
            builder.push(head, 0);
            position += part.size();
        } else {
            builder.push(part.head().clone(), part.arity());
            position += 1;
        }
    }
    builder.finish()
}

/// An unconditional rule, with names of our own for its variables.
pub fn plain_rule(signature: &Signature, left: Subterm<'_>, right: Subterm<'_>) -> Rule {
    let mut numbering = Renumbering::default();
    let (left, right) = (numbering.apply(left), numbering.apply(right));
    Rule {
        context: None,
        left,
        right,
        conditions: Vec::new(),
        otherwise: false,
        variables: variable_names(signature, numbering.old.len()),
    }
}

pub fn is_plain(rule: &Rule) -> bool {
    rule.conditions.is_empty() && !rule.otherwise
}

/// Whether LRR itself computes with the symbol: a built-in, or the set former, which sorts its arguments.
pub fn is_built_in(symbol: SymbolId) -> bool {
    symbol.builtin().is_some() || symbol == SymbolId::SET
}

/// Whether no step can ever be taken at the root of the term or of an instance, and no axiom applies there.
pub fn is_constructed(program: &Program, term: Subterm<'_>) -> bool {
    match *term.head() {
        Head::Var(_) => false,
        Head::Symbol(symbol) => {
            !is_built_in(symbol) && !program.is_defined(symbol) && !has_theory(program.signature(), symbol)
        }
        Head::Literal(_) => true,
    }
}

/// Whether the term is made of constructors and literals only.
pub fn is_value(program: &Program, term: Subterm<'_>) -> bool {
    term.subterms().all(|part| is_constructed(program, part))
}

/// `count` names for variables, none of which spells a symbol.
pub fn variable_names(signature: &Signature, count: usize) -> Vec<Arc<str>> {
    let spellings = signature.ids().map(|id| &*signature[id].spelling);
    let taken: FxHashSet<&str> =
        spellings.filter(|spelling| spelling.starts_with(['u', 'v', 'w', 'x', 'y', 'z'])).collect();
    let names = ["x", "y", "z", "u", "v", "w"].map(String::from).into_iter().chain((1..).map(|n| format!("x{n}")));
    names.filter(|name| !taken.contains(name.as_str())).take(count).map(Arc::from).collect()
}

pub fn show(signature: &Signature, variables: &[Arc<str>], term: Subterm<'_>) -> String {
    Printer::new(signature, variables).shortened(&term, 0, SHOWN_BYTES).text
}

pub fn show_rule(signature: &Signature, rule: &Rule) -> String {
    let show = |term: &Term| show(signature, &rule.variables, term.root());
    let conditions: Vec<_> = rule.conditions.iter().map(show).collect();
    let guard = if conditions.is_empty() { String::new() } else { format!(" if {}", conditions.join(", ")) };
    format!("{} => {}{guard}{}", show(&rule.left), show(&rule.right), if rule.otherwise { " otherwise" } else { "" })
}
