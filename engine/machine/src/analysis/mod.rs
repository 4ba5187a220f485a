//! What the machine works out about rules before it runs them.

mod calls;
mod demand;
mod modulo;
mod sharing;

pub use calls::CallGraph;
pub use demand::Demand;
use lrr_core::axioms::Theory;
use lrr_core::{Program, Rule, RuleId, SymbolId};
pub use modulo::{Modulo, may_collapse};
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

/// Whether the term is a call with any number of arguments, which gets them as one node.
pub fn is_variadic(program: &Program, symbol: SymbolId, arity: usize) -> bool {
    symbol == SymbolId::SET && arity > 0 || program.signature()[symbol].theory.is_associative()
}

fn is_runnable(rule: &Rule) -> bool {
    rule.context.is_none()
        && rule.is_executable()
        && rule.left.root().subterms().all(|part| !part.is_set_former() || part.is_ground())
}
