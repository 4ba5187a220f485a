//! The DS-list: the subterms with a defined symbol at their root, visited in turn.
//!
//! Its three optimizations: a normal form leaves the list after one failed attempt; a long list is searched in both
//! directions; and a link is deleted when a pointer comes to it, so no step searches the list. Deletion is complete:
//! the terms count their references, so what a step erases, at any depth, is never tried.

use rustc_hash::FxHashSet;

use super::ring::{Entry, Ring};
use super::{Next, Order, Pruning, Walk};
use crate::classic::Strategy;
use crate::classic::run::{Run, Verdict};
use crate::classic::terms::{Id, Mark, Terms};

/// A longer list is searched with two pointers.
const TWO_POINTERS_FROM: usize = 16;

pub struct DsList {
    root: Id,
    ring: Ring,
    pruning: Pruning,
    was_backward: bool,
    /// Links that the forward pointer has tried since the last change.
    idle: usize,
    queue: Queue,
    /// Finishes what the list cannot see: don't-reduce marks, axioms, and the rules that wait for those.
    walk: Option<Walk>,
    /// What was born before this list began, for the list of the term around its condition.
    carried: Vec<Mark>,
}

/// The evaluation queue: built-ins whose operands were not yet there when they were built.
#[derive(Default)]
struct Queue {
    waiting: Vec<Entry>,
    /// Those that the present check has yet to try, the oldest last.
    checking: Vec<Entry>,
    pruning: Pruning,
    /// Whether it was checked after the last step. What one check leaves is left to the walk, which is linear.
    is_checked: bool,
    attempts_until_check: usize,
}

impl DsList {
    fn add<S: Terms>(&mut self, run: &Run<'_, '_, S>, entry: Entry) {
        let function = run.rules.function(run.terms.code(entry.mark.id));
        // A constructor that was there before is tried once, for its don't-reduce mark. Otherwise each of the
        // conditions that nest over one term would traverse all of it.
        if function.builtin.is_some() || entry.is_old && !function.is_active {
            self.queue.waiting.push(entry);
        } else if !function.rules.is_empty() {
            self.ring.insert(entry);
        }
    }

    /// Brings the list up to date after an attempt, whoever proposed it.
    pub fn note<S: Terms>(&mut self, run: &mut Run<'_, '_, S>, last: Verdict<'_>) {
        if let Verdict::Rewritten(_) = last {
            (self.walk, self.queue.is_checked) = (None, false);
        }
        if let Verdict::Rewritten(_) | Verdict::Simplified = last {
            self.idle = 0;
            self.ring.turn_back();
        }
        // Terms are born bottom-up. The list wants parents first, and the queue wants them last.
        let queued = self.queue.waiting.len();
        while let Some(mark) = run.terms.births().pop() {
            if run.terms.holds(mark) {
                self.add(run, Entry { mark, is_old: false });
            }
        }
        self.queue.waiting[queued..].reverse();
        self.queue.pruning.prune(&mut self.queue.waiting, |entry| run.terms.holds(entry.mark));
        if self.pruning.is_due(self.ring.len()) {
            self.ring.retain(|mark| run.terms.holds(mark));
            self.pruning = Pruning(self.ring.len());
        }
    }
}

impl Order for DsList {
    fn begin<S: Terms>(_: Strategy, run: &mut Run<'_, '_, S>, root: Id) -> Self {
        let (ring, carried) = (Ring::new(), std::mem::take(run.terms.births()));
        let (pruning, queue) = Default::default();
        let mut list = Self { root, ring, pruning, was_backward: true, idle: 0, queue, walk: None, carried };
        let (mut pending, mut seen) = (vec![root], FxHashSet::default());
        while let Some(id) = pending.pop() {
            if let Some(mark) = run.terms.mark(id).filter(|mark| seen.insert(mark.id)) {
                run.until_check -= 1;
                list.add(run, Entry { mark, is_old: true });
                pending.extend(run.terms.arguments(mark.id).iter().rev());
            }
        }
        list.queue.waiting.reverse();
        list
    }

    fn next<'a, S: Terms>(&mut self, run: &mut Run<'a, '_, S>, last: Verdict<'a>) -> Next {
        self.note(run, last);
        if let Some(walk) = &mut self.walk {
            return walk.next(run, last);
        }
        if run.terms.is_normal(run.terms.find(self.root)) {
            return Next::Done(None);
        }
        loop {
            let queue = &mut self.queue;
            while let Some(entry) = queue.checking.pop() {
                if run.terms.holds(entry.mark) {
                    if run.rules.function(run.terms.code(entry.mark.id)).is_active {
                        queue.waiting.push(entry);
                    }
                    return Next::at(entry.mark.id);
                }
            }
            let is_stalled = self.idle >= self.ring.len();
            if is_stalled && queue.is_checked {
                return self.walk.insert(Walk::new(Strategy::Original, run, self.root)).next(run, Verdict::Begun);
            }
            // A list that never stalls must not keep the built-ins waiting for ever.
            if is_stalled || queue.attempts_until_check == 0 {
                queue.checking.extend(queue.waiting.drain(..).rev());
                (queue.is_checked, queue.attempts_until_check) = (true, queue.checking.len() + self.ring.len());
                continue;
            }
            self.was_backward = !self.was_backward && self.ring.len() > TWO_POINTERS_FROM;
            if let Some(mark) = self.ring.advance(self.was_backward, |mark| run.terms.holds(mark)) {
                self.idle += usize::from(!self.was_backward);
                queue.attempts_until_check -= 1;
                return Next::at(mark.id);
            }
        }
    }

    /// A condition shares subterms with the term around it, so what was born in it may outlive it.
    fn end<S: Terms>(self, run: &mut Run<'_, '_, S>) {
        let entries = self.ring.entries().chain(self.queue.waiting).chain(self.queue.checking);
        let marks = entries.filter(|entry| !entry.is_old).map(|entry| entry.mark).chain(self.carried);
        let alive: Vec<_> = marks.filter(|&mark| run.terms.holds(mark)).collect();
        run.terms.births().extend(alive);
    }

    fn bytes(&self) -> usize {
        let queue = (self.queue.waiting.capacity() + self.queue.checking.capacity()) * size_of::<Entry>();
        self.ring.bytes() + queue + size_of_val(&self.carried[..]) + self.walk.as_ref().map_or(0, Walk::bytes)
    }
}
