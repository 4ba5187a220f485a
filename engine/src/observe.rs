//! Evaluation for those who want more than the result: counts, the cycle of a loop, and each step.

use std::ops::ControlFlow;

use lrr_core::resolve::Query;
use lrr_core::{Evaluation, Graph, Limit, Limits, Meter, Normalizer, Outcome, Printer, Signature, Subterm};
use lrr_lab::watch::{Cycle, Statistics, Step, Watchable, Watcher};

use crate::choice::Loaded;
use crate::evaluate::{Evaluated, with_expectation};

/// All but the verdict on `==` is about the left side.
#[derive(Clone, Debug)]
pub struct Observed {
    pub evaluated: Evaluated,
    /// `None` for the machine.
    pub statistics: Option<Statistics>,
    pub cycle: Option<PrintedCycle>,
}

/// A [`Cycle`] as text.
#[derive(Clone, Debug)]
pub struct PrintedCycle {
    pub terms: Vec<String>,
    pub length: u64,
    pub around: Option<String>,
}

/// Takes each step, and may end the run as cancelled.
pub type Visit<'a> = &'a mut dyn FnMut(Step) -> ControlFlow<()>;

const CYCLE_TERM_BYTES: usize = 120;

/// Normalizes both sides of `query`. The machine shows `visit` nothing, and Smaran not its classes.
pub fn observe(
    engine: &mut Loaded,
    signature: &Signature,
    query: &Query,
    limits: &Limits,
    visit: Option<Visit<'_>>,
) -> Observed {
    let (meter, term) = (limits.start(), query.term.root());
    let evaluation = match (engine.watchable(), visit) {
        (Some(engine), Some(visit)) => Follower::new(limits, visit).run(engine, term, limits).0,
        _ => engine.normalize(term, limits),
    };
    let statistics = engine.watchable().map(|engine| engine.statistics());
    let looped = engine.watchable().filter(|_| matches!(evaluation.outcome, Outcome::Loop));
    let cycle = looped.and_then(|engine| engine.cycle());
    let cycle = cycle.map(|cycle| PrintedCycle::new(&cycle, Printer::new(signature, &query.variables)));
    Observed { evaluated: with_expectation(engine, signature, query, evaluation, meter), statistics, cycle }
}

/// Shows `visit` the steps after the first `skip`. Also gives the number of all, those of built-ins included.
pub fn follow(
    engine: &mut dyn Watchable,
    term: Subterm<'_>,
    limits: &Limits,
    skip: u64,
    visit: Visit<'_>,
) -> (Evaluation, u64) {
    Follower { skip, wants_classes: true, ..Follower::new(limits, visit) }.run(engine, term, limits)
}

struct Follower<'a> {
    skip: u64,
    seen: u64,
    wants_classes: bool,
    visit: Visit<'a>,
    /// An engine looks at the clock too seldom for steps that each cost the size of the term.
    meter: Meter,
    limit: Option<Limit>,
}

impl<'a> Follower<'a> {
    fn new(limits: &Limits, visit: Visit<'a>) -> Self {
        Self { skip: 0, seen: 0, wants_classes: false, visit, meter: limits.start(), limit: None }
    }

    fn run(mut self, engine: &mut dyn Watchable, term: Subterm<'_>, limits: &Limits) -> (Evaluation, u64) {
        let mut evaluation = engine.watch(term, limits, &mut self);
        if let Some(limit) = self.limit {
            evaluation.outcome = Outcome::Limit(limit);
        }
        (evaluation, self.seen)
    }
}

impl Watcher for Follower<'_> {
    fn wants_classes(&self) -> bool {
        self.wants_classes
    }

    fn wants_step(&mut self) -> bool {
        self.seen += 1;
        self.seen > self.skip
    }

    fn step(&mut self, step: Step) -> ControlFlow<()> {
        (self.visit)(step)?;
        self.limit = self.meter.check().err();
        if self.limit.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl PrintedCycle {
    pub fn new(cycle: &Cycle, printer: Printer<'_>) -> Self {
        let print = |term: &Graph| printer.shortened(term, term.root(), CYCLE_TERM_BYTES).text;
        Self {
            terms: cycle.terms.iter().map(print).collect(),
            length: cycle.length,
            around: cycle.around.as_ref().map(print),
        }
    }
}

/// `ping → pong → ping`
impl std::fmt::Display for PrintedCycle {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.terms.iter().try_for_each(|term| write!(out, "{term} → "))?;
        match self.length.saturating_sub(self.terms.len() as u64) {
            0 => {}
            more => write!(out, "… {more} more … → ")?,
        }
        out.write_str(self.around.as_ref().or(self.terms.first()).map_or("", String::as_str))
    }
}
