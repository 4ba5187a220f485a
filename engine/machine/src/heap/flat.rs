//! Reading flat terms, the applications of associative functions.
//!
//! A flat term holds its number of arguments, and then its entries: a few as pairs in its own fields, more in a
//! persistent balanced tree. Each branch of the tree knows how many entries it holds, and their greatest multiplicity.

use lrr_core::Limit;
use lrr_core::axioms::Entry;

use super::Value;

/// A tree of entries. Its objects are branches, and [`Value::NONE`] is the empty tree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Tree(pub Value);

impl Tree {
    pub const EMPTY: Self = Self(Value::NONE);

    /// The fields of the branch with these parts.
    #[inline]
    pub fn fields(left: Self, (argument, times): Entry<Value>, right: Self) -> [Value; 6] {
        let (count, most) = (left.len() + 1 + right.len(), times.max(left.most()).max(right.most()));
        [left.0, right.0, argument, Value::count(times), Value::count(count as u64), Value::count(most)]
    }

    /// The left tree, the entry and the right tree of a branch.
    #[inline]
    pub fn parts(self) -> (Self, Entry<Value>, Self) {
        (Self(self.0.field(0)), (self.0.field(2), self.0.field(3).as_count()), Self(self.0.field(1)))
    }

    #[inline]
    pub fn len(self) -> usize {
        if self == Self::EMPTY { 0 } else { self.0.field(4).as_count() as usize }
    }

    #[inline]
    fn most(self) -> u64 {
        if self == Self::EMPTY { 0 } else { self.0.field(5).as_count() }
    }

    #[inline]
    pub fn entry(mut self, mut index: usize) -> Entry<Value> {
        loop {
            let (left, entry, right) = self.parts();
            match index.checked_sub(left.len()) {
                None => self = left,
                Some(0) => return entry,
                Some(beyond) => (self, index) = (right, beyond - 1),
            }
        }
    }

    /// The index of the first entry that is not `below`.
    #[inline]
    pub fn partition_point(mut self, mut below: impl FnMut(Value) -> Result<bool, Limit>) -> Result<usize, Limit> {
        let mut passed = 0;
        while self != Self::EMPTY {
            let (left, (argument, _), right) = self.parts();
            (self, passed) = if below(argument)? { (right, passed + left.len() + 1) } else { (left, passed) };
        }
        Ok(passed)
    }

    /// The index of the first entry from `start` on with at least this multiplicity.
    pub fn next_repeated(self, start: usize, times: u64) -> Option<usize> {
        if self.most() < times || start >= self.len() {
            return None;
        }
        let (left, entry, right) = self.parts();
        let here = left.len();
        (left.next_repeated(start, times))
            .or_else(|| (start <= here && entry.1 >= times).then_some(here))
            .or_else(|| Some(here + 1 + right.next_repeated(start.saturating_sub(here + 1), times)?))
    }
}

/// These methods need a flat term.
impl Value {
    #[inline]
    pub fn argument_count(self) -> u64 {
        self.field(0).as_count()
    }

    #[inline]
    pub fn tree(self) -> Option<Tree> {
        (self.header().size() == 2).then(|| Tree(self.field(1)))
    }

    #[inline]
    pub fn entry_count(self) -> usize {
        self.tree().map_or(self.header().size() / 2, Tree::len)
    }

    #[inline]
    pub fn entry(self, index: usize) -> Entry<Value> {
        match self.tree() {
            Some(tree) => tree.entry(index),
            None => (self.field(1 + 2 * index), self.field(2 + 2 * index).as_count()),
        }
    }

    pub fn entries(self) -> impl ExactSizeIterator<Item = Entry<Value>> {
        (0..self.entry_count()).map(move |index| self.entry(index))
    }
}

/// The fields of a flat term that holds its entries itself.
pub fn vector_fields(entries: &[Entry<Value>]) -> impl Iterator<Item = Value> {
    let total = Value::count(entries.iter().map(|entry| entry.1).sum());
    std::iter::once(total).chain(entries.iter().flat_map(|&(argument, times)| [argument, Value::count(times)]))
}

/// The arguments of an evaluated value, each evaluated if it ever was. They must be read before the next collection.
#[derive(Clone)]
pub struct Arguments {
    object: Value,
    left: usize,
    /// The next field, or the next entry of a flat term.
    index: usize,
    /// Of a flat term: the current argument, and how often it is still to come.
    repeating: Option<Entry<Value>>,
}

impl Value {
    #[inline]
    pub fn arguments(self) -> Arguments {
        if self.is_node() && self.header().is_flat() {
            return Arguments {
                object: self,
                left: self.argument_count() as usize,
                index: 0,
                repeating: Some((self, 0)),
            };
        }
        Arguments { object: self, left: self.fields().len(), index: 0, repeating: None }
    }
}

impl Iterator for Arguments {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        self.left = self.left.checked_sub(1)?;
        let Some(entry) = &mut self.repeating else {
            self.index += 1;
            return Some(self.object.field(self.index - 1).resolved());
        };
        if entry.1 == 0 {
            *entry = self.object.entry(self.index);
            self.index += 1;
        }
        entry.1 -= 1;
        Some(entry.0)
    }

    fn nth(&mut self, skipped: usize) -> Option<Value> {
        let skipped = skipped.min(self.left);
        if self.repeating.is_some() {
            self.take(skipped).for_each(drop);
        } else {
            (self.left, self.index) = (self.left - skipped, self.index + skipped);
        }
        self.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl ExactSizeIterator for Arguments {}
