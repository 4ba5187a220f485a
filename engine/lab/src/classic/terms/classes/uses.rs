//! Which classes are in the term that is being rewritten, so that the lists can drop those that a step erases.
//!
//! A class is used by the unreduced signatures of the classes in use. Normal classes are not counted.

use super::{Classes, Code, Id, Mark, Signature, Terms};

#[derive(Default)]
pub struct Uses {
    is_on: bool,
    counts: Vec<u32>,
    pending: Vec<Id>,
    pub births: Vec<Mark>,
}

impl Uses {
    pub fn new(is_on: bool) -> Self {
        Self { is_on, ..Self::default() }
    }

    pub fn of(&self, id: Id) -> u32 {
        self.counts.get(id.0 as usize).copied().unwrap_or(0)
    }

    fn set(&mut self, id: Id, count: u32) {
        self.counts.resize(self.counts.len().max(id.0 as usize + 1), 0);
        self.counts[id.0 as usize] = count;
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.counts[..]) + size_of_val(&self.births[..])
    }
}

impl Classes {
    /// After `old` has ceased to be the unreduced signature of `id`.
    #[inline]
    pub(super) fn note_reduction(&mut self, id: Id, old: Signature) {
        if self.uses.is_on && self.uses.of(id) > 0 {
            self.move_uses(id, old);
        }
    }

    fn move_uses(&mut self, id: Id, old: Signature) {
        let count = self.uses.of(id);
        self.uses.set(id, 0);
        self.add_uses(id, count);
        for place in 0..self.signatures.arguments(old).len() {
            self.drop_use(self.signatures.arguments(old)[place]);
        }
    }

    pub(super) fn add_uses(&mut self, id: Id, count: u32) {
        let mut next = self.uses.is_on.then_some((id, count));
        while let Some((id, count)) = next {
            let id = self.find(id);
            if !self.is_normal(id) {
                let before = self.uses.of(id);
                self.uses.set(id, before + count);
                if before == 0 {
                    self.uses.births.extend(self.mark(id));
                    self.push_arguments(id);
                }
            }
            next = self.uses.pending.pop().map(|argument| (argument, 1));
        }
    }

    pub(super) fn drop_use(&mut self, id: Id) {
        let mut next = self.uses.is_on.then_some(id);
        while let Some(id) = next {
            let id = self.find(id);
            if !self.is_normal(id) {
                let left = self.uses.of(id) - 1;
                self.uses.set(id, left);
                if left == 0 {
                    self.push_arguments(id);
                }
            }
            next = self.uses.pending.pop();
        }
    }

    fn push_arguments(&mut self, id: Id) {
        if self.code(id) != Code::EXHAUSTED {
            self.uses.pending.extend(self.signatures.arguments(self.unreduced(id)));
        }
    }
}
