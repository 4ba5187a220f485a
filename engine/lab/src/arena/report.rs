//! Tells a watcher of a step.

use lrr_core::{Limit, Meter, NodeId, TermView};
use rustc_hash::FxHashMap;

use super::{Heap, Node};
use crate::export::Exporter;
use crate::ledger::Ledger;
use crate::watch::{Cause, Step};

/// A step that is about to be taken.
pub struct Rewrite {
    pub cause: Cause,
    pub depth: usize,
    pub whole: Node,
    pub redex: Node,
    pub result: Node,
    pub substitution: Vec<Node>,
}

impl Ledger<'_> {
    pub fn report(&mut self, heap: &Heap, rewrite: Rewrite) -> Result<(), Limit> {
        let step = rewrite.describe(heap, &self.meter)?;
        self.show(step)
    }
}

impl Rewrite {
    fn describe(self, heap: &Heap, meter: &Meter) -> Result<Step, Limit> {
        let mut exporter = Exporter::new(heap, heap.bytes(), meter);
        let mut add = |node| exporter.add(heap.current(node));
        let (before, result) = (add(self.whole)?, add(self.result)?);
        let substitution = self.substitution.iter().copied().map(&mut add).collect::<Result<_, _>>()?;
        let redex = add(self.redex)?;

        // Arguments come before their parents, so one pass finds the new form of all that is above the redex.
        let (mut builder, mut changed) = (exporter.builder, FxHashMap::from_iter([(redex, result)]));
        let old = builder.clone().finish(before);
        for id in (redex.to_bits() + 1..=before.to_bits()).map(NodeId::from_bits) {
            if old.arguments_of(id).any(|argument| changed.contains_key(&argument)) {
                let arguments = old.arguments_of(id).map(|argument| *changed.get(&argument).unwrap_or(&argument));
                let new = builder.add(old.head_of(id), arguments);
                changed.insert(id, new);
            }
        }
        // A remembered call can tie a condition to the term around it, and so cut the redex off from the root.
        let before = if changed.contains_key(&before) { before } else { redex };
        let (mut position, mut id) = (Vec::new(), before);
        while id != redex {
            let way = old.arguments_of(id).zip(0..).find(|(argument, _)| changed.contains_key(argument));
            let (argument, number) = way.expect("a changed node has a changed argument");
            position.push(number);
            id = argument;
        }
        let (cause, depth, after) = (self.cause, self.depth, changed[&before]);
        Ok(Step { cause, depth, graph: builder.finish(before), before, after, position, substitution, classes: None })
    }
}
