//! Maximal sharing: one node for each normal form.

use std::hash::Hasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxHasher;

use super::heap::{HEADER, NORMAL};
use super::{Heap, Node};

/// It keeps no node alive: after a collection it is [filled](Self::fill) anew.
#[derive(Default)]
pub struct Pool(HashTable<Node>);

impl Pool {
    /// With the normal forms of a heap in which they all differ.
    pub fn fill(&mut self, heap: &Heap) {
        self.0.clear();
        let mut node = Node::truth(false);
        while node != heap.top() {
            if heap.is_normal(node) {
                self.0.insert_unique(hash(heap, node), node, |&other| hash(heap, other));
            }
            node.0 += (HEADER + heap.body(node).len()) as u32;
        }
    }

    /// The one node for a normal form whose arguments are in the pool.
    #[inline]
    pub fn intern(&mut self, heap: &mut Heap, node: Node) -> Node {
        let (letter, body) = (heap.letter(node), heap.body(node));
        let is_same = |&other: &Node| {
            heap.letter(other) == letter && body.iter().zip(&heap.words[other.index() + HEADER..]).all(|(a, b)| a == b)
        };
        match self.0.entry(hash(heap, node), is_same, |&other| hash(heap, other)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(vacant) => {
                vacant.insert(node);
                heap.words[node.index() + 1] |= NORMAL;
                node
            }
        }
    }

    /// As [`Self::intern`], for a node that nothing refers to.
    #[inline]
    pub fn intern_new(&mut self, heap: &mut Heap, node: Node) -> Node {
        let shared = self.intern(heap, node);
        if shared != node {
            heap.release(node);
        }
        shared
    }

    pub fn bytes(&self) -> usize {
        self.0.allocation_size()
    }
}

#[inline]
fn hash(heap: &Heap, node: Node) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write_u32(heap.letter(node).0);
    heap.body(node).iter().for_each(|&word| hasher.write_u32(word));
    hasher.finish()
}
