//! Union-find over any keys.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub struct Partition<K> {
    numbers: FxHashMap<K, usize>,
    parents: Vec<usize>,
}

impl<K> Default for Partition<K> {
    fn default() -> Self {
        Self { numbers: FxHashMap::default(), parents: Vec::new() }
    }
}

impl<K: Hash + Eq + Clone> Partition<K> {
    pub fn merge(&mut self, a: K, b: K) {
        let (a, b) = (self.class(a), self.class(b));
        self.parents[a.max(b)] = a.min(b);
    }

    /// A number that the keys of one class share, until the next merge.
    pub fn class(&mut self, key: K) -> usize {
        let number = *self.numbers.entry(key).or_insert(self.parents.len());
        if number == self.parents.len() {
            self.parents.push(number);
        }
        self.root(number)
    }

    /// `None` for a key that was never mentioned.
    pub fn known_class(&mut self, key: &K) -> Option<usize> {
        self.numbers.get(key).copied().map(|number| self.root(number))
    }

    pub fn classes(mut self) -> impl Iterator<Item = (K, usize)> {
        std::mem::take(&mut self.numbers).into_iter().map(move |(key, number)| (key, self.root(number)))
    }

    fn root(&mut self, mut number: usize) -> usize {
        while self.parents[number] != number {
            self.parents[number] = self.parents[self.parents[number]];
            number = self.parents[number];
        }
        number
    }
}
