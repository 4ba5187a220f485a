//! The state of one run, and the services that both executors share: limits, collection and primitives.

mod export;
mod flat;
mod memo;
mod normalize;
mod primitives;
mod record;

pub use flat::FRESH_AT_ONCE;
use lrr_core::{Graph, Limit, Meter, Outcome};
use memo::Memo;
use record::Tape;

use crate::compile::Code;
use crate::heap::{Heap, Value};

/// Rule applications between two looks at the clock and the cancel flag. They start few, and double.
const FUEL_PER_POLL: std::ops::RangeInclusive<u64> = 1 << 11..=1 << 15;
/// A collection also removes indirections, so code that allocates little gets one after so many steps.
const STEPS_PER_COLLECTION: u64 = 1 << 21;
const PROCEDURES_PER_CHECK: u64 = 64;

pub struct Runtime<'a> {
    pub heap: &'a mut Heap,
    pub code: &'a mut Code,
    /// Each step takes one. When it is negative at the entry of a procedure, the executor calls [`Self::poll`].
    pub fuel: i64,
    /// The steps taken when the fuel reaches zero.
    steps_granted: u64,
    /// The words that primitives have produced. Native code does not make this part of the work faster.
    primitive_work: u64,
    new_procedures: u64,
    has_variables: bool,
    memo: Memo,
    tape: Tape,
    meter: Meter,
    supervisor: &'a mut dyn FnMut(Progress) -> Result<(), Stop>,
    steps_at_collection: u64,
}

/// What the supervisor of a run is told at each poll.
#[derive(Clone, Copy)]
pub struct Progress {
    pub steps: u64,
    pub primitive_work: u64,
    /// See [`Runtime::note_new_procedure`].
    pub new_procedures: u64,
    /// The bytes of the memory limit that the run does not use.
    pub room_left: usize,
    /// See [`Code::may_miss_normal_form`].
    pub may_miss_normal_form: bool,
}

/// Why a run ends without a normal form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Limit(Limit),
    Loop,
    /// The supervisor has another plan.
    Interrupted,
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl<'a> Runtime<'a> {
    pub fn new(
        heap: &'a mut Heap,
        code: &'a mut Code,
        has_variables: bool,
        meter: Meter,
        supervisor: &'a mut dyn FnMut(Progress) -> Result<(), Stop>,
    ) -> Self {
        let mut runtime = Self {
            heap,
            code,
            fuel: 0,
            steps_granted: 0,
            primitive_work: 0,
            new_procedures: 0,
            has_variables,
            memo: Memo::default(),
            tape: Tape::default(),
            meter,
            supervisor,
            steps_at_collection: 0,
        };
        runtime.refuel();
        runtime
    }

    pub fn steps(&self) -> u64 {
        self.steps_granted.wrapping_add_signed(-self.fuel)
    }

    /// Checks the limits, and grants more fuel. Room in the nursery that code has reserved must stay its own.
    pub fn poll(&mut self, has_reserved_room: bool) -> Result<(), Stop> {
        self.check_steps()?;
        self.meter.check()?;
        let (steps, may_miss_normal_form) = (self.steps(), self.code.may_miss_normal_form());
        let (room_left, primitive_work, new_procedures) =
            (self.heap.room_left(), self.primitive_work, self.new_procedures);
        (self.supervisor)(Progress { steps, primitive_work, new_procedures, room_left, may_miss_normal_form })?;
        let is_collection_due =
            steps - self.steps_at_collection > STEPS_PER_COLLECTION + 4 * self.heap.stack_bytes() as u64;
        if is_collection_due && !has_reserved_room {
            self.heap.exhaust_nursery();
        }
        self.refuel();
        Ok(())
    }

    /// Counts a procedure that the executor has to get ready, which takes as long as thousands of steps.
    pub fn note_new_procedure(&mut self) -> Result<(), Limit> {
        self.new_procedures += 1;
        if self.new_procedures.is_multiple_of(PROCEDURES_PER_CHECK) { self.meter.check() } else { Ok(()) }
    }

    /// Collects garbage, and leaves room for `words`.
    pub fn collect(&mut self, words: usize) -> Result<(), Stop> {
        self.meter.check()?;
        self.steps_at_collection = self.steps();
        Ok(self.heap.collect(words)?)
    }

    /// The outcome of the run, or `None` if it was interrupted, and its steps.
    pub fn finish(mut self, result: Result<Value, Stop>) -> (Option<Outcome>, u64) {
        let graph: Result<Graph, Stop> = self.check_steps().and(result).and_then(|value| Ok(self.export(value)?));
        let outcome = match graph {
            Ok(graph) => Some(Outcome::Normal(graph)),
            Err(Stop::Limit(limit)) => Some(Outcome::Limit(limit)),
            Err(Stop::Loop) => Some(Outcome::Loop),
            Err(Stop::Interrupted) => None,
        };
        self.heap.clear();
        (outcome, self.steps().min(self.max_steps()))
    }

    /// Code can run a few steps past the limit before it polls. Those never yield a result.
    fn check_steps(&self) -> Result<(), Stop> {
        if self.steps() > self.max_steps() { Err(Limit::Steps.into()) } else { Ok(()) }
    }

    fn max_steps(&self) -> u64 {
        self.meter.limits().steps.unwrap_or(u64::MAX)
    }

    fn refuel(&mut self) {
        let steps = self.steps();
        let fuel = steps.clamp(*FUEL_PER_POLL.start(), *FUEL_PER_POLL.end()).min(self.max_steps() - steps);
        (self.steps_granted, self.fuel) = (steps + fuel, fuel as i64);
    }
}
