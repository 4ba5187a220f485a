//! The limits of one run, its counts, and whoever watches it.

use std::time::Instant;

use lrr_core::{Evaluation, Graph, Limit, Limits, Meter, Outcome};

use super::collect::Collector;
use super::{Heap, Rewrite, Rules};
use crate::watch::{Cause, Statistics, Watcher};

const STEPS_BETWEEN_CHECKPOINTS: u64 = 1 << 10;
const WORDS_BETWEEN_CHECKPOINTS: usize = 1 << 13;
/// Small enough for the processor's cache.
const LEAST_BYTES_BETWEEN_COLLECTIONS: usize = 1 << 18;

pub struct Ledger<'a> {
    pub meter: Meter,
    pub statistics: Statistics,
    start: Instant,
    steps: u64,
    /// The count of steps at which the limits and the watcher get a look. So a step costs one comparison for all.
    next_pause: u64,
    next_collection: usize,
    spare: Vec<u32>,
    watcher: Option<&'a mut dyn Watcher>,
}

impl<'a> Ledger<'a> {
    pub fn new(rules: &Rules, limits: &Limits, watcher: Option<&'a mut dyn Watcher>) -> Self {
        Self {
            meter: limits.start(),
            statistics: Statistics { steps_by_rule: vec![0; rules.program.rules().len()], ..Statistics::default() },
            start: Instant::now(),
            steps: 0,
            next_pause: 0,
            next_collection: LEAST_BYTES_BETWEEN_COLLECTIONS,
            spare: Vec::new(),
            watcher,
        }
    }

    /// Counts a step that is about to be taken. `true` asks the engine to [report](Self::report) it.
    #[inline(always)]
    pub fn step(&mut self, cause: Cause, heap: &mut Heap) -> Result<bool, Limit> {
        let Cause::Rule(rule) = cause else { return Ok(self.is_wanted()) };
        let is_wanted = self.steps >= self.next_pause && self.pause(heap)?;
        self.steps += 1;
        self.statistics.steps_by_rule[rule.0 as usize] += 1;
        Ok(is_wanted)
    }

    #[cold]
    fn pause(&mut self, heap: &mut Heap) -> Result<bool, Limit> {
        let most = self.meter.limits().steps.unwrap_or(u64::MAX);
        if self.steps >= most {
            return Err(Limit::Steps);
        }
        if self.steps.is_multiple_of(STEPS_BETWEEN_CHECKPOINTS) {
            heap.checkpoint = 0;
        }
        self.next_pause = most.min(self.steps + if self.watcher.is_some() { 1 } else { STEPS_BETWEEN_CHECKPOINTS });
        Ok(self.is_wanted())
    }

    #[inline]
    fn is_wanted(&mut self) -> bool {
        self.watcher.as_mut().is_some_and(|watcher| watcher.wants_step())
    }

    pub fn report(&mut self, heap: &Heap, rewrite: Rewrite) -> Result<(), Limit> {
        let step = rewrite.describe(heap, &mut self.meter)?;
        let is_broken_off = self.watcher.as_mut().is_some_and(|watcher| watcher.step(step).is_break());
        if is_broken_off { Err(Limit::Cancelled) } else { Ok(()) }
    }

    /// Looks at the limits, and tells whether it has collected garbage. `other_bytes` are those of stacks and tables.
    pub fn checkpoint(
        &mut self,
        heap: &mut Heap,
        other_bytes: usize,
        roots: impl FnOnce(&mut Collector<'_>),
    ) -> Result<bool, Limit> {
        self.meter.check()?;
        self.statistics.memory = self.statistics.memory.max(heap.bytes() + other_bytes);
        // A collection copies, so the heap gets half of what is left.
        let room = (self.meter.limits().memory.saturating_sub(other_bytes) / 2).min(4 * Heap::MOST_WORDS);
        let is_due = heap.bytes() >= self.next_collection.min(room);
        if is_due {
            heap.collect(&mut self.spare, roots);
            // Any closer to the limit, collections would take all the time.
            if heap.bytes() >= room - room / 8 {
                return Err(Limit::Memory);
            }
            self.next_collection = 4 * heap.bytes() + other_bytes + LEAST_BYTES_BETWEEN_COLLECTIONS;
            self.spare.clear();
            self.spare.shrink_to(self.next_collection.min(room) / 2);
        }
        heap.checkpoint = heap.words.len() + WORDS_BETWEEN_CHECKPOINTS;
        Ok(is_due)
    }

    /// `bytes` is the memory in use at the end.
    pub fn close(mut self, result: Result<Graph, Limit>, bytes: usize) -> (Evaluation, Statistics) {
        self.statistics.matches = self.steps;
        self.statistics.memory = self.statistics.memory.max(bytes);
        let outcome = result.map_or_else(Outcome::Limit, Outcome::Normal);
        (Evaluation { outcome, steps: self.steps, elapsed: self.start.elapsed() }, self.statistics)
    }
}
