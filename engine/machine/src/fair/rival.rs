//! The fair strategy, run in slices beside compiled code. Both give the same normal form, so the first to finish wins.
//!
//! Compiled code is hundreds of times faster, and most systems that might need fairness never do. Slices are
//! measured in steps, not in time, so the same term always has the same winner.

use std::sync::Arc;

use lrr_core::{Graph, Meter, Program, Subterm};

use super::{Fair, Rules};
use crate::runtime::{Progress, Stop};

/// It visits one node for so many steps of compiled code, and for many more once it looks unlikely to be needed.
const STEPS_PER_EARLY_VISIT: u64 = 512;
const STEPS_PER_LATE_VISIT: u64 = 4096;
const EARLY_STEPS: u64 = 1 << 24;
/// Most terms are done before it starts.
const STEPS_BEFORE_START: u64 = 1 << 15;
/// It starts with enough to finish a small term.
const FIRST_VISITS: u64 = 8192;

pub struct Rival<'a> {
    program: &'a Arc<Program>,
    term: Subterm<'a>,
    meter: &'a Meter,
    state: State<'a>,
    visits: u64,
}

enum State<'a> {
    Waiting(&'a mut Rules),
    Running(Box<Fair<'a>>),
    Won(Graph, u64),
    GaveUp,
}

impl<'a> Rival<'a> {
    pub fn new(program: &'a Arc<Program>, rules: &'a mut Rules, term: Subterm<'a>, meter: &'a Meter) -> Self {
        Self { program, term, meter, state: State::Waiting(rules), visits: 0 }
    }

    /// Takes its share of the time. Interrupts the compiled code when it has won.
    pub fn keep_pace(&mut self, progress: Progress) -> Result<(), Stop> {
        if progress.may_miss_normal_form && progress.steps >= STEPS_BEFORE_START {
            self.state = match std::mem::replace(&mut self.state, State::GaveUp) {
                State::Waiting(rules) => {
                    State::Running(Box::new(Fair::new(self.program.clone(), rules, self.term, self.meter.clone())))
                }
                started => started,
            };
        }
        let State::Running(fair) = &mut self.state else { return Ok(()) };
        let earned = progress.steps.min(EARLY_STEPS) / STEPS_PER_EARLY_VISIT + progress.steps / STEPS_PER_LATE_VISIT;
        let due = (FIRST_VISITS + earned).saturating_sub(self.visits);
        self.visits += due;
        match fair.advance(due) {
            // It may use what the compiled code leaves free, with room for its collection.
            Ok(None) if 2 * fair.store.bytes() <= progress.room_left => {}
            Ok(Some(normal_form)) => self.state = State::Won(normal_form, fair.steps),
            Ok(None) | Err(_) => self.state = State::GaveUp,
        }
        if self.has_won() { Err(Stop::Interrupted) } else { Ok(()) }
    }

    pub fn has_won(&self) -> bool {
        matches!(self.state, State::Won(..))
    }

    /// The normal form and the steps to it, if it has won.
    pub fn into_result(self) -> Option<(Graph, u64)> {
        if let State::Won(normal_form, steps) = self.state { Some((normal_form, steps)) } else { None }
    }
}
