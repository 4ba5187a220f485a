//! What the machine works out about rules before it runs them.

mod demand;
mod modulo;
mod recursion;
mod sharing;

pub use demand::Demand;
use lrr_core::axioms::Theory;
use lrr_core::{Program, Rule, RuleId, Subterm, SymbolId};
pub use lrr_core::{is_inert, may_overtake};
pub use modulo::{Modulo, has_axioms, may_collapse, theory_of};
pub use recursion::not_recursive;
pub use sharing::{Shared, SharedCell};

/// The rules for a function in the order in which they are tried: as written, those marked `otherwise` last.
pub fn rules_in_order(program: &Program, function: SymbolId) -> Vec<RuleId> {
    let mut rules = program.rules_for(function).to_vec();
    rules.retain(|&id| is_runnable(program.rule(id)));
    rules.sort_by_key(|&id| program.rule(id).otherwise);
    rules
}

/// Whether a term with this symbol at its root may have to be reduced there.
pub fn is_function(program: &Program, symbol: SymbolId) -> bool {
    let has_axioms = program.signature()[symbol].theory != Theory::Free;
    symbol != SymbolId::SET && (symbol.builtin().is_some() || has_axioms || program.is_defined(symbol))
}

/// A set with elements. It must be put in order, and as a pattern it is matched by equality.
pub fn is_set_former(term: Subterm<'_>) -> bool {
    term.symbol() == Some(SymbolId::SET) && term.arity() > 0
}

/// Whether the term is a call with any number of arguments, which gets them as one node.
pub fn is_variadic(program: &Program, symbol: SymbolId, arity: usize) -> bool {
    symbol == SymbolId::SET && arity > 0 || program.signature()[symbol].theory.is_associative()
}

fn is_runnable(rule: &Rule) -> bool {
    rule.context.is_none()
        && rule.is_executable()
        && rule.left.root().subterms().all(|part| !is_set_former(part) || part.is_ground())
}
