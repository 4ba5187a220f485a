//! The limits of one run, its counts, and whoever watches it.

use std::time::Instant;

use lrr_core::{Evaluation, Limit, Limits, Meter, Outcome, Program, RuleId};

use crate::watch::{Statistics, Step, Watcher};

pub struct Ledger<'a> {
    pub meter: Meter,
    pub statistics: Statistics,
    pub steps: u64,
    pub most_steps: u64,
    pub watcher: Option<&'a mut dyn Watcher>,
    start: Instant,
}

impl<'a> Ledger<'a> {
    /// Starts the clock.
    pub fn new(program: &Program, limits: &Limits, watcher: Option<&'a mut (dyn Watcher + '_)>) -> Self {
        Self {
            meter: limits.start(),
            statistics: Statistics { steps_by_rule: vec![0; program.rules().len()], ..Statistics::default() },
            steps: 0,
            most_steps: limits.steps.unwrap_or(u64::MAX),
            watcher: watcher.map(|watcher| watcher as _),
            start: Instant::now(),
        }
    }

    /// Counts the step that a rule is about to take, if the limit allows it.
    #[inline]
    pub fn count_step(&mut self, rule: RuleId) -> Result<(), Limit> {
        if self.steps == self.most_steps {
            return Err(Limit::Steps);
        }
        self.count_allowed_step(rule);
        Ok(())
    }

    #[inline(always)]
    pub fn count_allowed_step(&mut self, rule: RuleId) {
        self.steps += 1;
        self.statistics.steps_by_rule[rule.index()] += 1;
    }

    /// Whether the next step is to be [shown](Self::show). Ask once for each.
    #[inline]
    pub fn wants_step(&mut self) -> bool {
        self.watcher.as_mut().is_some_and(|watcher| watcher.wants_step())
    }

    pub fn show(&mut self, step: Step) -> Result<(), Limit> {
        let is_broken_off = self.watcher.as_mut().is_some_and(|watcher| watcher.step(step).is_break());
        if is_broken_off { Err(Limit::Cancelled) } else { Ok(()) }
    }

    pub fn note_memory(&mut self, bytes: usize) {
        self.statistics.memory = self.statistics.memory.max(bytes);
    }

    /// `bytes` is the memory in use at the end.
    pub fn close(mut self, outcome: Outcome, bytes: usize) -> (Evaluation, Statistics) {
        self.note_memory(bytes);
        // An attempt applies at most one rule, and every step comes from one.
        self.statistics.matches = self.steps;
        (Evaluation { outcome, steps: self.steps, elapsed: self.start.elapsed() }, self.statistics)
    }
}
