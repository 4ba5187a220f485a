//! When a run looks at its limits, and when it collects garbage. In between, a step costs one comparison.

use lrr_core::Limit;

use super::Heap;
use super::collect::Collector;
use crate::ledger::Ledger;
use crate::watch::Cause;

const STEPS_BETWEEN_CHECKPOINTS: u64 = 1 << 10;
const WORDS_BETWEEN_CHECKPOINTS: usize = 1 << 13;
/// Small enough for the processor's cache.
const LEAST_BYTES_BETWEEN_COLLECTIONS: usize = 1 << 18;

#[derive(Clone)]
pub(super) struct Schedule {
    /// The length of the heap at which the limits get a look.
    pub checkpoint: usize,
    /// The count of steps at which the step limit and the watcher do.
    pause: u64,
    /// The bytes at which garbage is collected.
    collection: usize,
}

impl Schedule {
    pub const START: Self = Self { checkpoint: 0, pause: 0, collection: LEAST_BYTES_BETWEEN_COLLECTIONS };
}

impl Ledger<'_> {
    /// Counts a step that is about to be taken. `true` asks the engine to [report](Self::report) it.
    #[inline(always)]
    pub fn announce(&mut self, cause: Cause, heap: &mut Heap) -> Result<bool, Limit> {
        let Cause::Rule(rule) = cause else { return Ok(self.wants_step()) };
        let is_wanted = self.steps >= heap.schedule.pause && self.pause(&mut heap.schedule)?;
        self.count_allowed_step(rule);
        Ok(is_wanted)
    }

    #[cold]
    fn pause(&mut self, schedule: &mut Schedule) -> Result<bool, Limit> {
        if self.steps >= self.most_steps {
            return Err(Limit::Steps);
        }
        if self.steps.is_multiple_of(STEPS_BETWEEN_CHECKPOINTS) {
            schedule.checkpoint = 0;
        }
        let between = if self.watcher.is_some() { 1 } else { STEPS_BETWEEN_CHECKPOINTS };
        schedule.pause = self.most_steps.min(self.steps + between);
        Ok(self.wants_step())
    }
}

impl Heap {
    /// Whether the engine should call [`Self::checkpoint`].
    #[inline]
    pub fn is_at_checkpoint(&self) -> bool {
        self.words.len() >= self.schedule.checkpoint
    }

    /// Looks at the limits, and tells whether it has collected garbage. `other_bytes` are those of stacks and tables.
    pub fn checkpoint(
        &mut self,
        ledger: &mut Ledger<'_>,
        other_bytes: usize,
        roots: impl FnOnce(&mut Collector<'_>),
    ) -> Result<bool, Limit> {
        ledger.meter.check()?;
        ledger.note_memory(self.bytes() + other_bytes);
        // A collection copies, so the heap gets half of what is left.
        let room = (ledger.meter.limits().memory.saturating_sub(other_bytes) / 2).min(4 * Self::MOST_WORDS);
        let is_due = self.bytes() >= self.schedule.collection.min(room);
        if is_due {
            self.collect(roots);
            // Any closer to the limit, collections would take all the time.
            if self.bytes() >= room - room / 8 {
                return Err(Limit::Memory);
            }
            self.schedule.collection = 4 * self.bytes() + other_bytes + LEAST_BYTES_BETWEEN_COLLECTIONS;
            self.spare.clear();
            self.spare.shrink_to(self.schedule.collection.min(room) / 2);
        }
        self.schedule.checkpoint = self.words.len() + WORDS_BETWEEN_CHECKPOINTS;
        Ok(is_due)
    }
}
