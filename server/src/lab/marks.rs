//! Which nodes of one side of a step are the rule's own, and which are the values of its variables.
//!
//! A value is not always one node: Tree copies it, and an engine may keep a constant in each place that it stands in.

use lrr_core::axioms::Theory;
use lrr_core::{Graph, Head, NodeId, Signature, Subterm, TermView};
use lrr_engine::internal::watch::{Cause, Step};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Marks {
    pub own: FxHashSet<NodeId>,
    /// A variable's number, and a node that it stands for.
    pub values: Vec<(usize, NodeId)>,
    /// The variables below a function with axioms, whose places the rule does not tell.
    unplaced: Vec<usize>,
}

/// One side of a step.
pub struct Side<'a> {
    /// The redex or its replacement, and the other of the two.
    pub focus: NodeId,
    pub other: NodeId,
    /// The same side of the rule.
    pub pattern: Option<Subterm<'a>>,
}

impl Marks {
    /// It stops at about `most` nodes.
    pub fn new(signature: &Signature, step: &Step, side: &Side<'_>, most: usize) -> Marks {
        let mut marks = Marks { values: step.substitution.iter().copied().enumerate().collect(), ..Marks::default() };
        side.pattern.inspect(|&pattern| marks.follow(signature, step, pattern, side.focus));
        if matches!(step.cause, Cause::Rule(_) | Cause::Builtin(_)) {
            marks.spread(signature, step, side, most);
        }
        marks.own.insert(side.focus);
        marks.values.sort_by_key(|&(variable, node)| (variable, node.to_bits()));
        marks.values.dedup();
        marks
    }

    /// Lays a pattern over a term, as far as the two agree.
    fn follow(&mut self, signature: &Signature, step: &Step, pattern: Subterm<'_>, root: NodeId) {
        let (graph, mut pending) = (&step.graph, vec![(pattern, root)]);
        while let Some((pattern, node)) = pending.pop() {
            match (pattern.variable(), pattern.symbol()) {
                (Some(variable), _) if looks_like(step, variable.index(), node) => {
                    self.values.push((variable.index(), node));
                }
                (_, Some(function)) if signature[function].theory != Theory::Free => {
                    self.unplaced.extend(pattern.variables().map(|variable| variable.index()));
                }
                (None, _) if *pattern.head() == graph.head_of(node) => {
                    self.own.insert(node);
                    pending.extend(pattern.arguments().zip(graph.arguments_of(node)));
                }
                _ => {}
            }
        }
    }

    /// Takes what is below the focus down to the values, but for the operands that the other side has too.
    fn spread(&mut self, signature: &Signature, step: &Step, side: &Side<'_>, most: usize) {
        let graph = &step.graph;
        let mut passed: FxHashSet<_> = self.values.iter().map(|&(_, node)| node).collect();
        let (mut pending, mut kept_leaves) = (vec![side.focus], FxHashSet::default());
        if let head @ Head::Symbol(function) = graph.head_of(side.focus)
            && signature[function].theory.is_associative()
        {
            let flat = step.substitution.iter().chain([&side.other]).filter(|&&node| graph.head_of(node) == head);
            let operands: Vec<_> = flat.flat_map(|&node| graph.arguments_of(node)).collect();
            kept_leaves.extend(operands.iter().filter(|&&node| is_leaf(graph, node)).map(|&node| graph.head_of(node)));
            passed.extend(operands);
        }
        while let Some(node) = pending.pop().filter(|_| self.own.len() < most) {
            if !passed.insert(node) {
                continue;
            }
            let alike =
                self.unplaced.iter().filter(|&&variable| is_leaf(graph, node) && looks_like(step, variable, node));
            let known = self.values.len();
            self.values.extend(alike.map(|&variable| (variable, node)));
            if self.values.len() == known && !(is_leaf(graph, node) && kept_leaves.contains(&graph.head_of(node))) {
                self.own.insert(node);
                pending.extend(graph.arguments_of(node));
            }
        }
    }
}

fn looks_like(step: &Step, variable: usize, node: NodeId) -> bool {
    step.substitution.get(variable).is_some_and(|&value| step.graph.head_of(value) == step.graph.head_of(node))
}

fn is_leaf(graph: &Graph, node: NodeId) -> bool {
    graph.arguments_of(node).len() == 0
}
