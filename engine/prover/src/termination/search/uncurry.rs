//! Recognizes applicative systems.

use lrr_core::{Subterm, SymbolId};

use crate::termination::check::RuleProblem;

/// The binary symbol that heads the most left sides in which it applies a constant, if those are many.
pub fn application(problem: &RuleProblem) -> Option<SymbolId> {
    let applies_constant = |term: &Subterm<'_>| {
        let head = term.subterms().find(|part| part.symbol() != term.symbol());
        term.arity() == 2 && head.is_some_and(|head| head.symbol().is_some() && head.arity() == 0)
    };
    let lefts = problem.strict.iter().map(|rule| rule.left.root());
    let mut roots: Vec<_> = lefts.filter(applies_constant).filter_map(Subterm::symbol).collect();
    roots.sort();
    let most = roots.chunk_by(|a, b| a == b).max_by_key(|run| run.len())?;
    (2 * most.len() > problem.strict.len()).then_some(most[0])
}
