//! The term graph. A node is rewritten in place by forwarding it, and never moves.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::num::NonZeroU32;
use std::ops::{Index, Range};

use lrr_core::axioms::{Entry, Store};
use lrr_core::{Head, Limit, Meter, Program, Signature, SymbolId, TermView};
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use crate::export::Numbered;
use crate::forms::is_ordered;
use crate::literals::outside_bytes;

/// A term that is not yet normal has a hash only if so few of its nodes are unfinished.
const MOST_UNFINISHED_HASHED: usize = 32;

pub struct Heap<'a> {
    program: &'a Program,
    nodes: Vec<Node>,
    free: Vec<NodeId>,
    /// The entries of each sorted AC term in which an operand repeats.
    entries: FxHashMap<NodeId, Box<[Entry<NodeId>]>>,
    /// What the shared matcher has built in its current attempt.
    scratch: Vec<NodeId>,
    has_variables: bool,
    bytes: usize,
    /// The memory limit, or what ids of 32 bits can reach.
    pub limit: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(NonZeroU32);

pub type Nodes = SmallVec<[NodeId; 3]>;

/// The paper's three statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Unnormalized,
    /// No rewriting can change its head.
    Toplevel,
    Normal,
}

pub struct Node {
    pub head: Head,
    pub arguments: Nodes,
    /// What holds in every context.
    pub status: Status,
    /// Known once it has been normal in some context. From then on it does not change.
    hash: Option<NonZeroU32>,
    /// It has been in toplevel normal form in some context, so it will not be forwarded.
    has_been_toplevel: bool,
    forward: Cell<Option<NodeId>>,
    has_entries: bool,
}

impl NodeId {
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }

    fn at(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }
}

impl Node {
    fn new(head: Head, arguments: Nodes) -> Self {
        let (hash, has_been_toplevel, forward, has_entries) = Default::default();
        Self { head, arguments, status: Status::Unnormalized, hash, has_been_toplevel, forward, has_entries }
    }

    fn bytes(&self) -> usize {
        let payload = outside_bytes(&self.head);
        let spilled = if self.arguments.spilled() { self.arguments.capacity() } else { 0 };
        let entries = if self.has_entries { self.arguments.len() } else { 0 };
        size_of::<Self>() + payload + spilled * size_of::<NodeId>() + entries * size_of::<Entry<NodeId>>()
    }
}

impl<'a> Heap<'a> {
    pub fn new(program: &'a Program, has_variables: bool, limit: usize) -> Self {
        let limit = limit.min(size_of::<Node>().saturating_mul(1 << 31));
        let (nodes, free, entries, scratch) = Default::default();
        Self { program, nodes, free, entries, scratch, has_variables, bytes: 0, limit }
    }

    /// A new node, with the status that is plain from its head and arguments.
    pub fn add(&mut self, head: Head, arguments: Nodes) -> NodeId {
        let status = match head {
            Head::Symbol(symbol) if !self.is_constructor(symbol) => Status::Unnormalized,
            Head::Symbol(symbol) if is_ordered(self.signature(), symbol) => Status::Toplevel,
            _ if arguments.iter().all(|&argument| self[argument].status == Status::Normal) => Status::Normal,
            _ => Status::Toplevel,
        };
        let node = Node { status, ..Node::new(head, arguments) };
        self.bytes += node.bytes();
        let id = self.free.pop().unwrap_or(NodeId::at(self.nodes.len()));
        match self.nodes.get_mut(id.index()) {
            Some(place) => *place = node,
            None => self.nodes.push(node),
        }
        if status == Status::Normal {
            self.freeze(id);
        }
        id
    }

    fn is_constructor(&self, symbol: SymbolId) -> bool {
        symbol.builtin().is_none() && !self.program.is_defined(symbol) && self.signature()[symbol].unit.is_none()
    }

    pub fn copy(&mut self, id: NodeId) -> NodeId {
        let copy = self.add(self[id].head.clone(), self[id].arguments.clone());
        // Its arguments are about to change.
        let node = &mut self.nodes[copy.index()];
        (node.status, node.hash) = (node.status.min(Status::Toplevel), None);
        copy
    }

    /// The application of an associative function to any number of arguments. None needs a unit.
    pub fn join(&mut self, function: SymbolId, arguments: Nodes) -> NodeId {
        match arguments[..] {
            [] => self.add(Head::Symbol(self.signature()[function].unit.expect("only units vanish")), arguments),
            [only] => only,
            _ => self.add(Head::Symbol(function), arguments),
        }
    }

    /// What the node has been rewritten to.
    #[inline]
    pub fn current(&self, id: NodeId) -> NodeId {
        let Some(mut last) = self[id].forward.get() else { return id };
        while let Some(next) = self[last].forward.get() {
            last = next;
        }
        let mut on_the_way = id;
        while on_the_way != last {
            on_the_way = self[on_the_way].forward.replace(Some(last)).unwrap_or(last);
        }
        last
    }

    pub fn forward(&mut self, id: NodeId, result: NodeId) {
        self.set_arguments(id, Nodes::new());
        self[id].forward.set(Some(result));
    }

    pub fn argument(&self, id: NodeId, index: usize) -> NodeId {
        self.current(self[id].arguments[index])
    }

    pub fn symbol(&self, id: NodeId) -> Option<SymbolId> {
        if let Head::Symbol(symbol) = self[id].head { Some(symbol) } else { None }
    }

    pub fn set_argument(&mut self, id: NodeId, index: usize, argument: NodeId) {
        self.nodes[id.index()].arguments[index] = argument;
    }

    pub fn set_arguments(&mut self, id: NodeId, arguments: Nodes) {
        let node = &mut self.nodes[id.index()];
        if std::mem::take(&mut node.has_entries) {
            self.entries.remove(&id);
        }
        self.bytes += if arguments.spilled() { arguments.capacity() * size_of::<NodeId>() } else { 0 };
        node.arguments = arguments;
    }

    /// Puts the arguments of the argument at `index` in its place.
    pub fn splice(&mut self, id: NodeId, index: usize) {
        let inner = self[self.argument(id, index)].arguments.clone();
        self.bytes += 2 * size_of_val(&inner[..]);
        let arguments = &mut self.nodes[id.index()].arguments;
        arguments[index] = inner[0];
        arguments.insert_from_slice(index + 1, &inner[1..]);
    }

    pub fn set_entries(&mut self, id: NodeId, entries: &[Entry<NodeId>]) {
        let arguments = entries.iter().flat_map(|&(argument, times)| std::iter::repeat_n(argument, times as usize));
        self.set_arguments(id, arguments.collect());
        if self[id].arguments.len() > entries.len() {
            self.nodes[id.index()].has_entries = true;
            self.bytes += size_of_val(entries);
            self.entries.insert(id, entries.into());
        }
    }

    pub fn raise_status(&mut self, id: NodeId, status: Status) {
        self.nodes[id.index()].status = self[id].status.max(status);
    }

    /// Notes that the node is normal in some context.
    pub fn freeze(&mut self, id: NodeId) {
        self.nodes[id.index()].hash = self.hash(id);
    }

    /// Notes that the node is in toplevel normal form in some context.
    pub fn freeze_head(&mut self, id: NodeId) {
        self.nodes[id.index()].has_been_toplevel = true;
    }

    pub fn has_frozen_head(&self, id: NodeId) -> bool {
        self[id].has_been_toplevel || self[id].status >= Status::Toplevel
    }

    pub fn is_frozen(&self, id: NodeId) -> bool {
        self[id].hash.is_some()
    }

    /// The same for equal terms. Every normal form has one, and so has a new term of normal arguments.
    pub fn hash(&self, id: NodeId) -> Option<NonZeroU32> {
        self.hash_within(id, &mut { MOST_UNFINISHED_HASHED })
    }

    /// The budget bounds the depth of the recursion.
    fn hash_within(&self, id: NodeId, budget: &mut usize) -> Option<NonZeroU32> {
        let node = &self[self.current(id)];
        if node.hash.is_some() {
            return node.hash;
        }
        *budget = budget.checked_sub(1)?;
        let mut hasher = FxHasher::default();
        node.head.hash(&mut hasher);
        for &argument in &node.arguments {
            self.hash_within(argument, budget)?.hash(&mut hasher);
        }
        let hash = hasher.finish();
        Some(NonZeroU32::new((hash ^ hash >> 32) as u32).unwrap_or(NonZeroU32::MAX))
    }

    pub fn equal(&self, a: NodeId, b: NodeId, meter: &mut Meter) -> Result<bool, Limit> {
        let (a, b) = (self.current(a), self.current(b));
        let differ = self[a].hash.zip(self[b].hash).is_some_and(|(a, b)| a != b);
        Ok(!differ && self.compare(a, b, meter)?.is_eq())
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn reserved_bytes(&self) -> usize {
        size_of_val(&self.nodes[..])
    }

    /// Frees what the roots do not reach, and tells by index which nodes stay.
    pub fn collect(&mut self, roots: impl Iterator<Item = NodeId>, meter: &mut Meter) -> Result<Vec<bool>, Limit> {
        let (mut is_live, mut pending) = (vec![false; self.nodes.len()], Vec::new());
        self.bytes = 0;
        for root in roots {
            pending.extend([root, self.current(root)]);
            while let Some(id) = pending.pop() {
                if std::mem::replace(&mut is_live[id.index()], true) {
                    continue;
                }
                meter.tick()?;
                self.bytes += self[id].bytes();
                for index in 0..self[id].arguments.len() {
                    self.set_argument(id, index, self.argument(id, index));
                }
                pending.extend_from_slice(&self[id].arguments);
            }
        }
        self.entries.retain(|id, _| is_live[id.index()]);
        let mut entries = std::mem::take(&mut self.entries);
        entries.values_mut().flatten().for_each(|entry| entry.0 = self.current(entry.0));
        self.entries = entries;
        self.free.clear();
        for index in (0..self.nodes.len()).rev().filter(|&index| !is_live[index]) {
            self.nodes[index] = Node::new(Head::Symbol(SymbolId::NIL), Nodes::new());
            self.free.push(NodeId::at(index));
        }
        Ok(is_live)
    }

    /// What the shared matcher has built for a match stays.
    pub fn keep_attempt(&mut self) {
        self.scratch.clear();
    }

    /// A part of a normal form is normal, since no rule applies to it and its context is smaller.
    fn part_of(&mut self, whole: NodeId, function: SymbolId, entries: &[Entry<NodeId>]) -> Result<NodeId, Limit> {
        let part = self.assemble(function, entries)?;
        if self[whole].status == Status::Normal {
            self.raise_status(part, Status::Normal);
            self.freeze(part);
        }
        Ok(part)
    }
}

impl Index<NodeId> for Heap<'_> {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl TermView for Heap<'_> {
    type Node = NodeId;

    fn head_of(&self, id: NodeId) -> Head {
        self[id].head.clone()
    }

    fn arguments_of(&self, id: NodeId) -> impl ExactSizeIterator<Item = NodeId> {
        self[id].arguments.iter().map(|&argument| self.current(argument))
    }

    fn may_hold_variables(&self) -> bool {
        self.has_variables
    }
}

impl Numbered for Heap<'_> {
    fn number(&self, id: NodeId) -> Option<usize> {
        Some(id.index())
    }

    fn bound(&self) -> usize {
        self.nodes.len()
    }
}

/// Only normal forms are sure to be canonical. On other terms the matcher may miss a match, but finds no false one.
impl Store for Heap<'_> {
    fn signature(&self) -> &Signature {
        self.program.signature()
    }

    fn entry_count(&self, flat: NodeId) -> usize {
        if self[flat].has_entries { self.entries[&flat].len() } else { self[flat].arguments.len() }
    }

    fn entry(&self, flat: NodeId, index: usize) -> Entry<NodeId> {
        let node = &self[flat];
        let (argument, times) = if node.has_entries { self.entries[&flat][index] } else { (node.arguments[index], 1) };
        (self.current(argument), times)
    }

    fn constant(&mut self, symbol: SymbolId) -> NodeId {
        let id = self.add(Head::Symbol(symbol), Nodes::new());
        self.scratch.push(id);
        id
    }

    fn assemble(&mut self, function: SymbolId, entries: &[Entry<NodeId>]) -> Result<NodeId, Limit> {
        if self.bytes > self.limit {
            return Err(Limit::Memory);
        }
        let id = self.constant(function);
        self.set_entries(id, entries);
        Ok(id)
    }

    fn abandon_attempt(&mut self) {
        while let Some(id) = self.scratch.pop() {
            self.bytes = self.bytes.saturating_sub(self[id].bytes());
            self.set_arguments(id, Nodes::new());
            self.free.push(id);
        }
    }

    fn without(&mut self, function: SymbolId, flat: NodeId, taken: &[(usize, u64)]) -> Result<NodeId, Limit> {
        let mut rest: Vec<_> = (0..self.entry_count(flat)).map(|index| self.entry(flat, index)).collect();
        for &(index, times) in taken {
            rest[index].1 -= times;
        }
        rest.retain(|&(_, times)| times > 0);
        self.part_of(flat, function, &rest)
    }

    fn slice(&mut self, function: SymbolId, flat: NodeId, range: Range<usize>) -> Result<NodeId, Limit> {
        let run: Vec<_> = range.map(|index| self.entry(flat, index)).collect();
        self.part_of(flat, function, &run)
    }
}
