//! Persistent weight-balanced trees of entries, addressed by index. An update copies one path.
//!
//! They recurse over their own height, which is logarithmic.

use lrr_core::Limit;
use lrr_core::axioms::Entry;

use crate::heap::{Header, Heap, Tree, Value};

/// Neither side of a branch weighs more than this many times the other. With [`RATIO`], these are the only whole
/// numbers for which one rotation restores the balance (Hirai and Yamamoto, "Balancing weight-balanced trees").
const DELTA: usize = 3;
const RATIO: usize = 2;

type Built = Result<Tree, Limit>;

pub struct Trees<'a>(pub &'a mut Heap);

impl Trees<'_> {
    pub fn build(&mut self, entries: &[Entry<Value>]) -> Built {
        let (before, after) = entries.split_at(entries.len() / 2);
        let Some((&entry, after)) = after.split_first() else { return Ok(Tree::EMPTY) };
        let (left, right) = (self.build(before)?, self.build(after)?);
        self.branch(left, entry, right)
    }

    pub fn insert(&mut self, tree: Tree, index: usize, new: Entry<Value>) -> Built {
        if tree == Tree::EMPTY {
            return self.branch(tree, new, tree);
        }
        let (mut left, entry, mut right) = tree.parts();
        match index.checked_sub(left.len() + 1) {
            None => left = self.insert(left, index, new)?,
            Some(index) => right = self.insert(right, index, new)?,
        }
        self.balance(left, entry, right)
    }

    /// Changes the multiplicity of an entry. With none left, it goes.
    pub fn change(&mut self, tree: Tree, index: usize, by: i64) -> Built {
        let (mut left, mut entry, mut right) = tree.parts();
        match index.checked_sub(left.len()) {
            None => left = self.change(left, index, by)?,
            Some(0) => entry.1 = entry.1.wrapping_add_signed(by),
            Some(beyond) => right = self.change(right, beyond - 1, by)?,
        }
        if entry.1 == 0 { self.concatenate(left, right) } else { self.balance(left, entry, right) }
    }

    pub fn concatenate(&mut self, left: Tree, right: Tree) -> Built {
        if left == Tree::EMPTY || right == Tree::EMPTY {
            return Ok(if left == Tree::EMPTY { right } else { left });
        }
        let first = right.entry(0);
        let rest = self.change(right, 0, -(first.1 as i64))?;
        self.join(left, first, rest)
    }

    /// The entries from `start` up to `end`.
    pub fn slice(&mut self, tree: Tree, start: usize, end: usize) -> Built {
        if start >= end {
            return Ok(Tree::EMPTY);
        } else if start == 0 && end == tree.len() {
            return Ok(tree);
        }
        let (left, entry, right) = tree.parts();
        let (here, beyond) = (left.len(), left.len() + 1);
        let left = self.slice(left, start, end.min(here))?;
        let right = self.slice(right, start.saturating_sub(beyond), end.saturating_sub(beyond))?;
        if (start..end).contains(&here) { self.join(left, entry, right) } else { self.concatenate(left, right) }
    }

    /// A branch between trees of any sizes.
    fn join(&mut self, left: Tree, entry: Entry<Value>, right: Tree) -> Built {
        if outweighs(right, left) {
            let (inner, top, outer) = right.parts();
            let inner = self.join(left, entry, inner)?;
            self.balance(inner, top, outer)
        } else if outweighs(left, right) {
            let (outer, top, inner) = left.parts();
            let inner = self.join(inner, entry, right)?;
            self.balance(outer, top, inner)
        } else {
            self.branch(left, entry, right)
        }
    }

    /// A branch between trees that are at most one rotation out of balance.
    #[inline]
    fn balance(&mut self, left: Tree, entry: Entry<Value>, right: Tree) -> Built {
        if outweighs(right, left) {
            let (inner, top, outer) = right.parts();
            if weight(inner) < RATIO * weight(outer) {
                let left = self.branch(left, entry, inner)?;
                return self.branch(left, top, outer);
            }
            self.lift((left, entry), inner, (top, outer))
        } else if outweighs(left, right) {
            let (outer, top, inner) = left.parts();
            if weight(inner) < RATIO * weight(outer) {
                let right = self.branch(inner, entry, right)?;
                return self.branch(outer, top, right);
            }
            self.lift((outer, top), inner, (entry, right))
        } else {
            self.branch(left, entry, right)
        }
    }

    /// The double rotation: the root of the middle tree comes to the top.
    fn lift(&mut self, before: (Tree, Entry<Value>), middle: Tree, after: (Entry<Value>, Tree)) -> Built {
        let (left, top, right) = middle.parts();
        let (left, right) = (self.branch(before.0, before.1, left)?, self.branch(right, after.0, after.1)?);
        self.branch(left, top, right)
    }

    #[inline]
    fn branch(&mut self, left: Tree, entry: Entry<Value>, right: Tree) -> Built {
        let fields = Tree::fields(left, entry, right);
        self.0.allocate(Header::record(fields.len()), &fields).map(Tree)
    }
}

fn weight(tree: Tree) -> usize {
    tree.len() + 1
}

fn outweighs(heavy: Tree, light: Tree) -> bool {
    weight(heavy) > DELTA * weight(light)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::RngExt;
    use proptest::test_runner::{RngAlgorithm, TestRng};

    use super::*;

    fn assert_balanced(tree: Tree) {
        if tree != Tree::EMPTY {
            let (left, _, right) = tree.parts();
            assert!(!outweighs(left, right) && !outweighs(right, left));
            [left, right].into_iter().for_each(assert_balanced);
        }
    }

    #[test]
    fn a_tree_stays_balanced_and_agrees_with_a_vector() {
        let (mut heap, mut random) =
            (Heap::new(1 << 28, 1 << 20).unwrap(), TestRng::deterministic_rng(RngAlgorithm::ChaCha));
        let (mut trees, mut tree, mut model) = (Trees(&mut heap), Tree::EMPTY, Vec::new());
        for number in 0..3000 {
            let (index, end) = (random.random_range(0..=model.len()), random.random_range(0..=model.len()));
            match random.random_range(0..10) {
                0 if model.len() < 300 => {
                    let part = trees.slice(tree, index, end).unwrap();
                    tree = trees.concatenate(part, tree).unwrap();
                    model.splice(..0, model[index..end.max(index)].to_vec());
                }
                1 if model.len() > 200 => {
                    tree = trees.slice(tree, index / 2, model.len()).unwrap();
                    model.drain(..index / 2);
                }
                2..=6 if index < model.len() => {
                    let by = if number % 4 == 0 { 1 } else { -1 };
                    tree = trees.change(tree, index, by).unwrap();
                    let entry: &mut Entry<Value> = &mut model[index];
                    entry.1 = entry.1.wrapping_add_signed(by);
                    model.retain(|entry| entry.1 > 0);
                }
                _ => {
                    tree = trees.insert(tree, index, (Value::count(number), 1)).unwrap();
                    model.insert(index, (Value::count(number), 1));
                }
            }
            assert_balanced(tree);
            assert!((0..tree.len()).map(|index| tree.entry(index)).eq(model.iter().copied()));
            assert_eq!(tree.next_repeated(index, 2), (index..model.len()).find(|&at| model[at].1 >= 2));
        }
    }
}
