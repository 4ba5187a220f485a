//! Results and steps, as graphs that outlast the heap.

use lrr_core::{Graph, GraphBuilder, Limit, Meter, NodeId, TermView};
use rustc_hash::FxHashMap;

use super::{Heap, Node};
use crate::watch::{Cause, Step};

pub fn export(heap: &Heap, root: Node, meter: &mut Meter) -> Result<Graph, Limit> {
    let mut exporter = Exporter::new(heap, meter);
    let root = exporter.add(root)?;
    Ok(exporter.builder.finish(root))
}

/// A step that is about to be taken.
pub struct Rewrite {
    pub cause: Cause,
    pub depth: usize,
    pub whole: Node,
    pub redex: Node,
    pub result: Node,
    pub substitution: Vec<Node>,
}

impl Rewrite {
    pub(super) fn describe(self, heap: &Heap, meter: &mut Meter) -> Result<Step, Limit> {
        let mut exporter = Exporter::new(heap, meter);
        let before = exporter.add(self.whole)?;
        let result = exporter.add(self.result)?;
        let substitution = self.substitution.iter().map(|&value| exporter.add(value)).collect::<Result<_, _>>()?;
        let redex = exporter.add(self.redex)?;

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

struct Exporter<'a> {
    heap: &'a Heap,
    meter: &'a mut Meter,
    builder: GraphBuilder,
    ids: FxHashMap<Node, NodeId>,
}

impl<'a> Exporter<'a> {
    fn new(heap: &'a Heap, meter: &'a mut Meter) -> Self {
        Self { heap, meter, builder: GraphBuilder::default(), ids: FxHashMap::default() }
    }

    fn add(&mut self, root: Node) -> Result<NodeId, Limit> {
        let (heap, mut done) = (self.heap, Vec::new());
        let mut pending = vec![(heap.current(root), false)];
        while let Some((node, has_arguments)) = pending.pop() {
            self.meter.tick()?;
            if has_arguments {
                let arguments = done.drain(done.len() - heap.arguments_of(node).len()..);
                let id = self.builder.add(heap.head(node), arguments);
                self.ids.insert(node, id);
                done.push(id);
            } else if let Some(&id) = self.ids.get(&node) {
                done.push(id);
            } else {
                pending.push((node, true));
                let start = pending.len();
                pending.extend(heap.arguments_of(node).map(|argument| (argument, false)));
                pending[start..].reverse();
            }
            let own_bytes = self.builder.bytes() + 8 * (self.ids.capacity() + pending.len());
            if heap.bytes() + own_bytes > self.meter.limits().memory || self.builder.size() >= GraphBuilder::CAPACITY {
                return Err(Limit::Memory);
            }
        }
        Ok(done[0])
    }
}
