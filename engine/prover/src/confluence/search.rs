//! What all techniques share within one proof attempt: the budget, the effort, and what is known of termination.

use std::sync::Arc;
use std::time::Duration;

use lrr_core::{Limit, Limits, Program, Rule};
use rustc_hash::FxHashMap;

use super::check::Termination;
use crate::Verdict;
use crate::budget::Budget;

/// `Ok(None)` says that a technique does not apply, or did not succeed with the present effort.
pub type Found<T> = Result<Option<T>, Limit>;

pub struct Search {
    pub budget: Budget,
    pub effort: u64,
    /// By strict and weak rules. A failure is kept with the greatest effort that would repeat it.
    terminations: FxHashMap<[Vec<Arc<Rule>>; 2], Result<Termination, u64>>,
}

const TERMINATION_TIME: Duration = Duration::from_millis(60);
/// About the most that a unit of work allocates.
const BYTES_PER_WORK: usize = 64;

impl Search {
    pub fn new(limits: &Limits) -> Self {
        Self { budget: Budget::new(limits), effort: 1, terminations: FxHashMap::default() }
    }

    /// Gives a technique `work` units for each unit of effort, as far as the memory limit allows.
    pub fn attempt<T>(&mut self, work: u64, technique: impl FnOnce(&mut Budget) -> Found<T>) -> Found<T> {
        let most = (self.budget.meter().limits().memory / BYTES_PER_WORK) as u64;
        Ok(self.budget.attempt((work * self.effort).min(most.max(work)), technique)?.flatten())
    }

    pub fn scaled(&self, count: usize) -> usize {
        count * self.effort as usize
    }

    pub fn termination(&mut self, program: &Program, strict: &[Arc<Rule>], weak: &[Arc<Rule>]) -> Found<Termination> {
        let key = [strict.to_vec(), weak.to_vec()];
        match self.terminations.get(&key) {
            Some(Ok(proof)) => return Ok(Some(proof.clone())),
            Some(&Err(effort)) if effort >= self.effort => return Ok(None),
            _ => {}
        }
        let (remaining, share) = (self.budget.meter().remaining(), TERMINATION_TIME * self.effort as u32);
        let limits = Limits { time: Some(remaining.time.map_or(share, |time| time.min(share))), ..remaining };
        let clock = limits.start();
        let result = Termination::prove(program, strict, weak, &limits).map_err(|verdict| {
            if verdict == Verdict::No || clock.check().is_ok() && self.effort > 4 { u64::MAX } else { self.effort }
        });
        self.budget.meter().check()?;
        self.terminations.insert(key, result.clone());
        Ok(result.ok())
    }
}
