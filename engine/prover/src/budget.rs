//! Counts work, so that a search gives the same answer on every machine unless the clock stops it.

use lrr_core::{Limit, Limits, Meter};

/// A unit of work is roughly one node of a term read or written.
#[derive(Debug)]
pub struct Budget {
    meter: Meter,
    spent: u64,
    cap: u64,
    next_check: u64,
}

const WORK_PER_CHECK: u64 = 20_000;

impl Budget {
    pub fn new(limits: &Limits) -> Self {
        Self { meter: limits.start(), spent: 0, cap: u64::MAX, next_check: 0 }
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Limit> {
        self.spent += work as u64;
        if self.spent > self.cap {
            return Err(Limit::Steps);
        }
        if self.spent >= self.next_check {
            self.meter.check()?;
            self.next_check = self.spent + WORK_PER_CHECK;
        }
        Ok(())
    }

    /// Runs a part with at most `work` units. It gives `None` if it meets a limit that is only its own.
    pub fn attempt<T>(
        &mut self,
        work: u64,
        part: impl FnOnce(&mut Self) -> Result<T, Limit>,
    ) -> Result<Option<T>, Limit> {
        let outer = self.cap;
        self.cap = outer.min(self.spent.saturating_add(work));
        let result = part(self);
        self.cap = outer;
        match result {
            Ok(value) => Ok(Some(value)),
            Err(_) if self.spent > outer => Err(Limit::Steps),
            Err(_) => self.meter.check().map(|()| None),
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}
