//! Terms with their equal subterms merged, so that an instance evaluates each of them once.

use lrr_core::{Head, Subterm};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub struct Shared {
    /// Each comes after its arguments.
    pub cells: Vec<SharedCell>,
    /// The cell of each of the terms.
    pub roots: Vec<u32>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct SharedCell {
    pub head: Head,
    pub arguments: SmallVec<[u32; 4]>,
}

impl Shared {
    pub fn new<'a>(terms: impl IntoIterator<Item = Subterm<'a>>) -> Self {
        let (mut cells, mut numbers, mut done) = (Vec::new(), FxHashMap::default(), Vec::new());
        for subterm in terms.into_iter().flat_map(|term| term.subterms().rev()) {
            let arguments = done.drain(done.len() - subterm.arity()..).rev().collect();
            let number =
                numbers.entry(SharedCell { head: subterm.head().clone(), arguments }).or_insert_with_key(|cell| {
                    cells.push(cell.clone());
                    cells.len() as u32 - 1
                });
            done.push(*number);
        }
        Self { cells, roots: done }
    }
}
