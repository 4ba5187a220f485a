//! Terms with equal subterms shared, so that each is looked at once. Arguments are numbered before their parents.

use std::collections::BTreeMap;

use lrr_core::{Head, Subterm, SymbolId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node(u32);

type Application = (Head, SmallVec<[Node; 4]>);

/// Each symbol with its arity.
pub type Symbols = BTreeMap<SymbolId, usize>;

#[derive(Default)]
pub struct Shared {
    nodes: Vec<Application>,
    numbers: FxHashMap<Application, Node>,
    pub symbols: Symbols,
}

impl Node {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Shared {
    pub fn add(&mut self, term: Subterm<'_>) -> Node {
        let mut done = Vec::new();
        for part in term.subterms().rev() {
            let arguments = done.drain(done.len() - part.arity()..).rev().collect();
            done.push(*self.numbers.entry((part.head().clone(), arguments)).or_insert_with_key(|application| {
                self.symbols.extend(part.symbol().map(|symbol| (symbol, part.arity())));
                self.nodes.push(application.clone());
                Node(self.nodes.len() as u32 - 1)
            }));
        }
        done[0]
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (0..self.len() as u32).map(Node)
    }

    pub fn head(&self, node: Node) -> &Head {
        &self.nodes[node.index()].0
    }

    pub fn symbol(&self, node: Node) -> Option<SymbolId> {
        if let Head::Symbol(symbol) = self.head(node) { Some(*symbol) } else { None }
    }

    pub fn arguments(&self, node: Node) -> &[Node] {
        &self.nodes[node.index()].1
    }
}
