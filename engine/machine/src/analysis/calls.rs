//! Which functions a term reaches, and which of them call which.

use lrr_core::{Program, Subterm, SymbolId, components};
use rustc_hash::FxHashMap;

/// Its nodes are numbered by their place in `functions`.
pub struct CallGraph {
    pub functions: Vec<SymbolId>,
    pub callers: Vec<Vec<usize>>,
    /// The strongly connected component of each. A caller's is never the greater.
    component: Vec<usize>,
}

impl CallGraph {
    /// The functions that evaluating `term` can reach, except those of earlier graphs, which call none of the others.
    pub fn new(program: &Program, term: Subterm<'_>, is_earlier: impl Fn(SymbolId) -> bool) -> Self {
        let mut graph = Self { functions: Vec::new(), callers: Vec::new(), component: Vec::new() };
        let mut numbers = FxHashMap::default();
        let mut add_call = |graph: &mut Self, caller: Option<usize>, callee: SymbolId| {
            if program.is_defined(callee) && !is_earlier(callee) {
                let number = *numbers.entry(callee).or_insert_with(|| {
                    graph.functions.push(callee);
                    graph.callers.push(Vec::new());
                    graph.functions.len() - 1
                });
                let callers = &mut graph.callers[number];
                callers.extend(caller.filter(|caller| callers.last() != Some(caller)));
            }
        };
        term.symbols().for_each(|symbol| add_call(&mut graph, None, symbol));
        let mut caller = 0;
        while let Some(&function) = graph.functions.get(caller) {
            for rule in program.rules_for(function).iter().map(|&id| program.rule(id)) {
                // The elements of a set in a pattern are evaluated too.
                let in_pattern = rule.left.root().symbols().skip(1);
                for symbol in rule.body().flat_map(|term| term.root().symbols()).chain(in_pattern) {
                    add_call(&mut graph, Some(caller), symbol);
                }
            }
            caller += 1;
        }
        graph.component = components(&graph.callers);
        graph
    }

    /// The functions that cannot come to call themselves.
    pub fn not_recursive(&self) -> impl Iterator<Item = SymbolId> {
        let is_acyclic =
            |&node: &usize| self.callers[node].iter().all(|&caller| self.component[caller] != self.component[node]);
        (0..self.functions.len()).filter(is_acyclic).map(|node| self.functions[node])
    }

    /// The nodes, each before its callers unless it calls them in turn.
    pub fn callees_first(&self) -> Vec<usize> {
        let mut nodes: Vec<_> = (0..self.functions.len()).collect();
        nodes.sort_by_key(|&node| self.component[node]);
        nodes.reverse();
        nodes
    }
}
