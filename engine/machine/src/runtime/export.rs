//! Moves a normal form out of the heap, and keeps its sharing.

use lrr_core::{Graph, GraphBuilder, Head, Limit, Literal, Meter, NodeId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Runtime;
use super::record::Entry;
use crate::heap::{Heap, Kind, Value};

const CACHED_CONSTANTS: usize = 256;

impl Runtime<'_> {
    /// The term on the tape, or else `root`. Destroys the heap's objects: each is overwritten with the node that it became.
    pub(super) fn export(&mut self, root: Value) -> Result<Graph, Limit> {
        let (tape, mut holes) = (std::mem::take(&mut self.tape), std::mem::take(&mut self.heap.roots.results));
        let room = self.heap.room_for_result() + tape.graph_bytes();
        if tape.len() >= GraphBuilder::CAPACITY / 4 {
            return Err(Limit::Memory);
        }
        let (graph, others, pending) = Default::default();
        let mut export = Export { heap: self.heap, meter: &mut self.meter, room, graph, others, pending };
        let (signature, mut done) = (self.code.signature(), Vec::new());
        let mut constants = [None; CACHED_CONSTANTS];
        for entry in tape.backwards() {
            export.meter.tick()?;
            let node = match entry {
                Entry::Application(symbol) => {
                    export.graph.add(Head::Symbol(symbol), done.drain(done.len() - signature[symbol].arity..).rev())
                }
                Entry::Constant(symbol) => match &mut constants[symbol.index() % CACHED_CONSTANTS] {
                    Some((cached, node)) if *cached == symbol => *node,
                    other => other.insert((symbol, export.graph.add(Head::Symbol(symbol), []))).1,
                },
                Entry::Number(number) => export.graph.add(Head::Literal(Literal::Int(number.into())), []),
                Entry::Hole => export.term(holes.pop().expect("each hole has its term"))?,
            };
            done.push(node);
        }
        let root = done.pop().map_or_else(|| export.term(root.resolved()), Ok)?;
        if export.graph.bytes() > room { Err(Limit::Memory) } else { Ok(export.graph.finish(root)) }
    }
}

struct Export<'a> {
    heap: &'a mut Heap,
    meter: &'a mut Meter,
    room: usize,
    graph: GraphBuilder,
    /// Arenas outlive the run, and constants have no object to overwrite.
    others: FxHashMap<Value, NodeId>,
    pending: Vec<Value>,
}

impl Export<'_> {
    fn term(&mut self, root: Value) -> Result<NodeId, Limit> {
        self.pending.extend(root.is_pointer().then_some(root));
        let mut nodes = SmallVec::<[NodeId; 8]>::new();
        while let Some(&value) = self.pending.last() {
            self.meter.tick()?;
            if self.node_of(value).is_some() {
                self.pending.pop();
                continue;
            }
            let (height, arguments) = (self.pending.len(), value.arguments());
            if self.graph.bytes() + (height + 2 * arguments.len()) * size_of::<Value>() > self.room
                || self.graph.size() + 2 * arguments.len() >= GraphBuilder::CAPACITY / 2
            {
                return Err(Limit::Memory);
            }
            for argument in arguments.clone() {
                if argument.is_pointer() && self.node_of(argument).is_none() {
                    self.pending.push(argument);
                }
            }
            if self.pending.len() == height {
                nodes.clear();
                arguments.for_each(|argument| nodes.push(self.node(argument)));
                self.add(value, &nodes);
                self.pending.pop();
            }
        }
        Ok(self.node(root))
    }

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
