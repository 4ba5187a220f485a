//! The term graph that the fair strategy rewrites in place.

use std::sync::Arc;

use dashu_int::ops::BitTest;
use lrr_core::axioms::{self, Entry, Search};
use lrr_core::{Graph, GraphBuilder, Head, Limit, Literal, Program, Signature, SymbolId, TermView};
use smallvec::SmallVec;

use crate::analysis::{Shared, is_function};

pub struct Store {
    signature: Arc<Signature>,
    nodes: Vec<Node>,
    /// What the nodes hold beyond their own size.
    extra_bytes: usize,
    /// The number of nodes and the extra bytes when the matcher was last started.
    search_start: (usize, usize),
    /// The round of the strategy, which new nodes are stamped with.
    pub round: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(u32);

pub struct Node {
    pub head: Head,
    pub arguments: SmallVec<[NodeId; 4]>,
    /// Of a canonical flat term: where the arguments of each entry end.
    pub entry_ends: Vec<u32>,
    pub status: Status,
    pub attempts: Vec<Attempt>,
    pub born_in_round: u32,
    /// The last round in which it had its turn.
    pub tired_in_round: u32,
}

/// An instance of a rule whose left side matches at a node.
pub struct Attempt {
    pub rank: usize,
    /// The roots of its body. There are none once the search has no more matches.
    pub body: Vec<NodeId>,
    pub search: Search,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Reducible,
    /// No step will change its head.
    Stable,
    Normal,
    Rewritten(NodeId),
}

impl Store {
    pub fn new(signature: Arc<Signature>) -> Self {
        Self { signature, nodes: Vec::new(), extra_bytes: 0, search_start: (0, 0), round: 0 }
    }

    pub fn add(&mut self, head: Head, arguments: SmallVec<[NodeId; 4]>, status: Status) -> NodeId {
        let (entry_ends, attempts) = Default::default();
        self.push(Node { head, arguments, entry_ends, status, attempts, born_in_round: self.round, tired_in_round: 0 })
    }

    /// Builds the terms, and returns their roots. Without bindings, variables stand for themselves.
    pub fn instantiate(&mut self, program: &Program, terms: &Shared, bindings: Option<&[NodeId]>) -> Vec<NodeId> {
        let mut nodes = Vec::with_capacity(terms.cells.len());
        for cell in &terms.cells {
            let status = match (&cell.head, bindings) {
                (Head::Var(variable), Some(bindings)) => {
                    nodes.push(bindings[variable.index()]);
                    continue;
                }
                (&Head::Symbol(symbol), _) if symbol == SymbolId::SET || is_function(program, symbol) => {
                    Status::Reducible
                }
                _ if cell.arguments.is_empty() => Status::Normal,
                _ => Status::Stable,
            };
            let arguments = cell.arguments.iter().map(|&argument| nodes[argument as usize]).collect();
            nodes.push(self.add(cell.head.clone(), arguments, status));
        }
        terms.roots.iter().map(|&root| nodes[root as usize]).collect()
    }

    pub fn keep_attempt(&mut self, id: NodeId, attempt: Attempt) {
        self.extra_bytes -= self[id].attempt_bytes();
        self[id].attempts.push(attempt);
        self.extra_bytes += self[id].attempt_bytes();
    }

    pub fn drop_attempts(&mut self, id: NodeId) {
        self.extra_bytes -= self[id].attempt_bytes();
        self[id].attempts = Vec::new();
    }

    pub fn start_search(&mut self) {
        self.search_start = (self.nodes.len(), self.extra_bytes);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + self.extra_bytes
    }

    /// What the node has been rewritten to. Shortens the way for the next time.
    pub fn current(&mut self, mut id: NodeId) -> NodeId {
        let last = self.follow(id);
        while let Status::Rewritten(next) = &mut self[id].status {
            id = std::mem::replace(next, last);
        }
        last
    }

    /// Drops all that `roots` do not reach, and renames them.
    pub fn collect<'a>(&mut self, roots: impl Iterator<Item = &'a mut NodeId>) {
        let empty = Self { round: self.round, ..Self::new(self.signature.clone()) };
        let mut old = std::mem::replace(self, empty);
        let mut moved = vec![None; old.nodes.len()];
        let mut evacuate = |id: &mut NodeId, new: &mut Self| {
            let from = old.current(*id);
            *id = *moved[from.0 as usize].get_or_insert_with(|| {
                let node = &mut old[from];
                let (arguments, attempts) = (std::mem::take(&mut node.arguments), std::mem::take(&mut node.attempts));
                let entry_ends = std::mem::take(&mut node.entry_ends);
                new.push(Node { head: node.head.clone(), arguments, entry_ends, attempts, ..*node })
            });
        };
        roots.for_each(|root| evacuate(root, self));
        let mut scanned = 0;
        while let Some(node) = self.nodes.get_mut(scanned) {
            let (mut arguments, mut attempts) =
                (std::mem::take(&mut node.arguments), std::mem::take(&mut node.attempts));
            let references = arguments.iter_mut().chain(attempts.iter_mut().flat_map(|attempt| &mut attempt.body));
            references.for_each(|id| evacuate(id, self));
            (self.nodes[scanned].arguments, self.nodes[scanned].attempts) = (arguments, attempts);
            scanned += 1;
        }
    }

    pub fn export(&self, root: NodeId) -> Graph {
        let (mut graph, mut exported) = (GraphBuilder::default(), vec![None; self.nodes.len()]);
        let root = self.follow(root);
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            let height = pending.len();
            pending.extend(self.arguments_of(id).filter(|argument| exported[argument.0 as usize].is_none()));
            if pending.len() == height {
                pending.pop();
                if exported[id.0 as usize].is_none() {
                    let arguments = self.arguments_of(id).filter_map(|argument| exported[argument.0 as usize]);
                    exported[id.0 as usize] = Some(graph.add(self.head_of(id), arguments));
                }
            }
        }
        graph.finish(exported[root.0 as usize].expect("the root is exported last"))
    }

    fn push(&mut self, node: Node) -> NodeId {
        self.extra_bytes += size_of_val(&node.arguments[..])
            + node.attempt_bytes()
            + match &node.head {
                Head::Literal(Literal::BigInt(integer)) => integer.bit_len() / 8,
                Head::Literal(Literal::Text(text)) => text.len(),
                _ => 0,
            };
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }

    fn follow(&self, mut id: NodeId) -> NodeId {
        while let Status::Rewritten(next) = self[id].status {
            id = next;
        }
        id
    }
}

impl Node {
    fn attempt_bytes(&self) -> usize {
        self.attempts.capacity() * size_of::<Attempt>()
    }
}

impl std::ops::Index<NodeId> for Store {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl std::ops::IndexMut<NodeId> for Store {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.0 as usize]
    }
}

impl TermView for Store {
    type Node = NodeId;

    fn head_of(&self, id: NodeId) -> Head {
        self[id].head.clone()
    }

    fn arguments_of(&self, id: NodeId) -> impl ExactSizeIterator<Item = NodeId> {
        self[id].arguments.iter().map(|&argument| self.follow(argument))
    }
}

impl axioms::Store for Store {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn entry_count(&self, flat: NodeId) -> usize {
        self[flat].entry_ends.len()
    }

    fn entry(&self, flat: NodeId, index: usize) -> Entry<NodeId> {
        let node = &self[flat];
        let start = index.checked_sub(1).map_or(0, |before| node.entry_ends[before]);
        (node.arguments[start as usize], u64::from(node.entry_ends[index] - start))
    }

    fn constant(&mut self, symbol: SymbolId) -> NodeId {
        self.add(Head::Symbol(symbol), SmallVec::new(), Status::Normal)
    }

    fn assemble(&mut self, function: SymbolId, entries: &[Entry<NodeId>]) -> Result<NodeId, Limit> {
        let (mut arguments, mut ends) = (SmallVec::new(), Vec::new());
        for &(argument, times) in entries {
            arguments.extend(std::iter::repeat_n(argument, times as usize));
            ends.push(arguments.len() as u32);
        }
        let flat = self.add(Head::Symbol(function), arguments, Status::Normal);
        self[flat].entry_ends = ends;
        Ok(flat)
    }

    fn abandon_attempt(&mut self) {
        self.nodes.truncate(self.search_start.0);
        self.extra_bytes = self.search_start.1;
    }
}
