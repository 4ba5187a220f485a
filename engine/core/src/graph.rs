//! Terms with shared subterms: the form of results, which can be exponentially larger as trees.

use std::sync::OnceLock;

use crate::{Head, Literal, Subterm, SymbolId, Term, TermBuilder, TermView, VarId};

#[derive(Clone, Debug)]
pub struct Graph {
    store: GraphBuilder,
    root: NodeId,
    tree_size: OnceLock<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(u32);

impl NodeId {
    /// For stores that keep a node's id in a word of their own.
    pub fn to_bits(self) -> u32 {
        self.0
    }

    pub fn from_bits(bits: u32) -> Self {
        Self(bits)
    }
}

impl Graph {
    pub fn root(&self) -> NodeId {
        self.root
    }

    /// Each comes after its arguments.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        (0..self.store.nodes.len() as u32).map(NodeId)
    }

    /// The number of nodes when written as a tree, saturating.
    pub fn tree_size(&self) -> u64 {
        *self.tree_size.get_or_init(|| self.count_tree_nodes())
    }

    fn count_tree_nodes(&self) -> u64 {
        let mut sizes: Vec<u64> = Vec::with_capacity(self.store.nodes.len());
        for node in self.nodes() {
            sizes.push(self.arguments_of(node).fold(1, |sum, argument| sum.saturating_add(sizes[argument.0 as usize])));
        }
        sizes[self.root.0 as usize]
    }

    /// The tree, unless it has more than `max_size` nodes.
    pub fn to_term(&self, max_size: usize) -> Option<Term> {
        if self.tree_size() > max_size as u64 {
            return None;
        }
        let (mut builder, mut pending) = (TermBuilder::default(), vec![self.root]);
        while let Some(node) = pending.pop() {
            let arguments = self.store.arguments(node);
            builder.push(self.head_of(node), arguments.len());
            pending.extend(arguments.iter().rev());
        }
        Some(builder.finish())
    }
}

impl From<Subterm<'_>> for Graph {
    fn from(term: Subterm<'_>) -> Self {
        let (mut builder, mut done) = (GraphBuilder::default(), Vec::new());
        for subterm in term.subterms().rev() {
            let node = builder.add(subterm.head().clone(), done.drain(done.len() - subterm.arity()..).rev());
            done.push(node);
        }
        builder.finish(done[0])
    }
}

impl TermView for Graph {
    type Node = NodeId;

    #[inline]
    fn head_of(&self, node: NodeId) -> Head {
        let packed = self.store.nodes[node.0 as usize].head;
        match (packed & KIND_MASK, packed >> KIND_BITS) {
            (SYMBOL, index) => Head::Symbol(SymbolId::from_index(index as usize)),
            (VARIABLE, index) => Head::Var(VarId(index)),
            (_, index) => Head::Literal(self.store.literals[index as usize].clone()),
        }
    }

    #[inline]
    fn arguments_of(&self, node: NodeId) -> impl ExactSizeIterator<Item = NodeId> {
        self.store.arguments(node).iter().copied()
    }
}

/// Builds a graph from the leaves up.
#[derive(Clone, Debug, Default)]
pub struct GraphBuilder {
    nodes: Vec<Node>,
    arguments: Vec<NodeId>,
    literals: Vec<Literal>,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    head: u32,
    /// Its arguments start where those of the node before end.
    arguments_end: u32,
}

const KIND_BITS: u32 = 2;
const KIND_MASK: u32 = (1 << KIND_BITS) - 1;
const SYMBOL: u32 = 0;
const VARIABLE: u32 = 1;
const LITERAL: u32 = 2;

impl GraphBuilder {
    /// The most nodes, and the most argument places, that a graph can hold.
    pub const CAPACITY: usize = 1 << (32 - KIND_BITS);

    #[inline]
    pub fn add(&mut self, head: Head, arguments: impl IntoIterator<Item = NodeId>) -> NodeId {
        let head = match head {
            Head::Symbol(symbol) => (symbol.index() as u32) << KIND_BITS | SYMBOL,
            Head::Var(variable) => variable.0 << KIND_BITS | VARIABLE,
            Head::Literal(literal) => {
                self.literals.push(literal);
                (self.literals.len() as u32 - 1) << KIND_BITS | LITERAL
            }
        };
        self.arguments.extend(arguments);
        self.nodes.push(Node { head, arguments_end: self.arguments.len() as u32 });
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Nodes and argument places so far, to be held below [`Self::CAPACITY`].
    pub fn size(&self) -> usize {
        self.nodes.len() + self.arguments.len()
    }

    /// The memory in use, large literals aside.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.arguments[..]) + size_of_val(&self.literals[..])
    }

    pub fn finish(self, root: NodeId) -> Graph {
        Graph { store: self, root, tree_size: OnceLock::new() }
    }

    #[inline]
    fn arguments(&self, node: NodeId) -> &[NodeId] {
        let start = node.0.checked_sub(1).map_or(0, |before| self.nodes[before as usize].arguments_end);
        &self.arguments[start as usize..self.nodes[node.0 as usize].arguments_end as usize]
    }
}
