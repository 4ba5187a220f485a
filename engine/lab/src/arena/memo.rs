//! The remembered calls of `memo` functions. A hash depends on the term alone, so it outlasts collections.

use std::hash::{BuildHasher, Hasher};

use lrr_core::axioms::Store;
use lrr_core::{Limit, Meter, TermView};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHasher};
use smallvec::SmallVec;

use super::collect::Collector;
use super::heap::NORMAL;
use super::{Heap, Node};

/// By hash, calls and their results. The arguments of a call are normal forms.
#[derive(Default)]
pub struct Memo(FxHashMap<u64, SmallVec<[[Node; 2]; 2]>>);

impl Memo {
    pub fn recall(&self, heap: &mut Heap, call: Node, meter: &mut Meter) -> Result<Option<Node>, Limit> {
        for &[known, result] in self.0.get(&hash(heap, call)).into_iter().flatten() {
            if heap.compare(known, call, meter)?.is_eq() {
                return Ok(Some(result));
            }
        }
        Ok(None)
    }

    /// The call's node must never be rewritten.
    pub fn remember(&mut self, heap: &mut Heap, call: Node, result: Node) {
        self.0.entry(hash(heap, call)).or_default().push([call, result]);
    }

    pub fn keep(&mut self, collector: &mut Collector<'_>) {
        self.0.values_mut().flatten().flatten().for_each(|node| collector.keep(node));
    }

    pub fn bytes(&self) -> usize {
        self.0.capacity() * size_of::<(u64, SmallVec<[[Node; 2]; 2]>)>()
    }
}

/// Leaves the hash of each subterm in its status.
fn hash(heap: &mut Heap, call: Node) -> u64 {
    let is_unknown = |heap: &Heap, node| heap.status(node) == NORMAL;
    let mut pending: Vec<_> = heap.arguments_of(call).collect();
    while let Some(&node) = pending.last() {
        let waiting = pending.len();
        if is_unknown(heap, node) {
            pending.extend(heap.arguments_of(node).filter(|&argument| is_unknown(heap, argument)));
            if pending.len() > waiting {
                continue;
            }
            // Adding the last argument is a permutation, so that the hashes along a list do not soon repeat.
            let arguments = heap.arguments_of(node).map(|argument| heap.status(argument));
            let mix = |hash: u32, argument: u32| (hash ^ argument).wrapping_mul(0x2C1B_3C6D) & !NORMAL;
            let mixed = arguments.fold(FxBuildHasher.hash_one(heap.head(node)) as u32 & !NORMAL, mix);
            heap.words[node.index() + 1] = NORMAL | (mixed ^ mixed >> 15).max(1);
        }
        pending.pop();
    }
    let mut hasher = FxHasher::default();
    hasher.write_u32(heap.letter(call).0);
    heap.arguments_of(call).for_each(|argument| hasher.write_u32(heap.status(argument)));
    hasher.finish()
}
