//! Which functions cannot come to call themselves.

use lrr_core::{Program, SymbolId, components};
use rustc_hash::FxHashMap;

/// No function that is left out of `functions` calls one of them.
pub fn not_recursive(program: &Program, functions: &[SymbolId]) -> Vec<SymbolId> {
    let numbers: FxHashMap<_, _> = functions.iter().zip(0..).collect();
    let callees = |&function: &SymbolId| {
        let rules = program.rules_for(function).iter().map(|&id| program.rule(id));
        // The elements of a set in a pattern are evaluated too.
        let symbols = rules.flat_map(|rule| {
            rule.body().flat_map(|term| term.root().symbols()).chain(rule.left.root().symbols().skip(1))
        });
        symbols.filter_map(|symbol| numbers.get(&symbol).copied()).collect()
    };
    let edges: Vec<Vec<usize>> = functions.iter().map(callees).collect();
    let component = components(&edges);
    let is_acyclic = |&number: &usize| edges[number].iter().all(|&callee| component[callee] != component[number]);
    (0..functions.len()).filter(is_acyclic).map(|number| functions[number]).collect()
}
