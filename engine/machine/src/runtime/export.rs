//! Moves a normal form out of the heap, and keeps its sharing.

use lrr_core::{Graph, GraphBuilder, Limit, NodeId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Runtime;
use crate::heap::{Heap, Kind, Value};

impl Runtime<'_> {
    /// Destroys the heap's objects: each is overwritten with the node that it became.
    pub(super) fn export(&mut self, root: Value) -> Result<Graph, Limit> {
        let (root, room) = (root.resolved(), self.heap.room_for_result());
        let mut export = Export { heap: self.heap, graph: GraphBuilder::default(), others: FxHashMap::default() };
        let mut pending = Vec::from_iter(root.is_pointer().then_some(root));
        let mut nodes = SmallVec::<[NodeId; 8]>::new();
        while let Some(&value) = pending.last() {
            self.meter.tick()?;
            if export.node_of(value).is_some() {
                pending.pop();
                continue;
            }
            let (height, arguments) = (pending.len(), value.arguments());
            if export.graph.bytes() + (height + 2 * arguments.len()) * size_of::<Value>() > room
                || export.graph.size() + 2 * arguments.len() >= GraphBuilder::CAPACITY
            {
                return Err(Limit::Memory);
            }
            for argument in arguments.clone() {
                if argument.is_pointer() && export.node_of(argument).is_none() {
                    pending.push(argument);
                }
            }
            if pending.len() == height {
                nodes.clear();
                arguments.for_each(|argument| nodes.push(export.node(argument)));
                export.add(value, &nodes);
                pending.pop();
            }
        }
        let root = export.node(root);
        Ok(export.graph.finish(root))
    }
}

struct Export<'a> {
    heap: &'a mut Heap,
    graph: GraphBuilder,
    /// Arenas outlive the run, and constants have no object to overwrite.
    others: FxHashMap<Value, NodeId>,
}

impl Export<'_> {
    #[inline]
    fn node_of(&self, object: Value) -> Option<NodeId> {
        if !self.heap.contains(object) {
            return self.others.get(&object).copied();
        }
        (object.header().kind() == Kind::Forwarded).then(|| NodeId::from_bits(object.field(0).bits() as u32))
    }

    /// The node of an immediate value, or of an object that has been added.
    #[inline]
    fn node(&mut self, value: Value) -> NodeId {
        if value.is_pointer() {
            self.node_of(value).expect("arguments are added first")
        } else if value.as_int().is_some() {
            self.graph.add(value.head(), [])
        } else {
            *self.others.entry(value).or_insert_with(|| self.graph.add(value.head(), []))
        }
    }

    #[inline]
    fn add(&mut self, object: Value, arguments: &[NodeId]) {
        let node = self.graph.add(object.head(), arguments.iter().copied());
        if self.heap.contains(object) {
            self.heap.forward(object, node.to_bits());
        } else {
            self.others.insert(object, node);
        }
    }
}
