//! The default engine: a compiler for rules, with call-by-need evaluation on a heap of its own.
//!
//! | part | job |
//! |---|---|
//! | `analysis` | calls, demand and sharing, from the rules alone |
//! | `compile` | rules to the intermediate form, `ir` |
//! | `interpreter`, `native` | its two executors, between which `executors` chooses |
//! | `runtime`, `heap` | what both call on: limits, primitives, memory |
//! | `fair` | the strategy that runs beside them when they might miss a normal form |

mod analysis;
mod compile;
mod executors;
mod fair;
mod heap;
mod host;
mod interpreter;
mod ir;
#[cfg(native_code)]
mod native;
mod runtime;

use std::sync::Arc;
use std::time::Instant;

use compile::Code;
use executors::{Executors, Job};
use fair::{Fair, Rival};
pub use host::Host;

use lrr_core::axioms::{flatten, with_collapses};
use lrr_core::{Evaluation, Limit, Limits, Meter, Normalizer, Outcome, Program, Subterm, Term};

/// Creating one is cheap. It compiles what its terms reach, and keeps that for later terms.
pub struct Machine {
    program: Arc<Program>,
    options: Options,
    code: Option<Code>,
    executors: Option<Executors>,
    fair_rules: fair::Rules,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub executor: Executor,
    /// The least size of the nursery. A tiny one makes the collector run at every chance.
    pub nursery_bytes: usize,
}

impl Default for Options {
    fn default() -> Self {
        let executor = if Host::current().forbids_native_code { Executor::Interpreter } else { Executor::Adaptive };
        Self { executor, nursery_bytes: 1 << 20 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Executor {
    /// The interpreter, and native code for a term that keeps it busy.
    Adaptive,
    Interpreter,
    /// Native code from the first step, where there is any.
    Native,
    /// No compiled code: only the fair strategy.
    Fair,
}

impl Machine {
    pub fn new(program: Arc<Program>) -> Self {
        Self::with_options(program, Options::default())
    }

    pub fn with_options(program: Arc<Program>, options: Options) -> Self {
        Self { program, options, code: None, executors: None, fair_rules: fair::Rules::default() }
    }

    /// Whether a rule that it has met makes it turn to the fair strategy, also for later terms that never reach that rule.
    pub fn is_wary(&self) -> bool {
        self.code.as_ref().is_some_and(Code::may_miss_normal_form)
    }

    fn evaluate(&mut self, term: Subterm<'_>, meter: &Meter) -> (Outcome, u64) {
        if self.code.is_none() {
            self.program = with_collapses(&self.program);
        }
        let program = &self.program;
        let code = self.code.get_or_insert_with(|| Code::new(program.clone()));
        let flat = code.has_axioms().then(|| flatten(program.signature(), term));
        let term = flat.as_ref().map_or(term, Term::root);
        if self.options.executor != Executor::Fair
            && let Some((template, entry)) = code.prepare(term)
        {
            let mut rival = Rival::new(program, &mut self.fair_rules, term, meter);
            let job = Job { template, entry, has_variables: !term.is_ground(), meter };
            let (outcome, steps) = match Executors::with_limit(&mut self.executors, meter.limits().memory, self.options)
            {
                Ok(executors) => executors.run(&job, code, &mut rival),
                Err(limit) => (Some(Outcome::Limit(limit)), 0),
            };
            if let Some((graph, steps)) = rival.into_result() {
                return (Outcome::Normal(graph), steps);
            }
            let outcome = outcome.expect("only a rival that has won interrupts the last executor");
            let is_final = matches!(outcome, Outcome::Normal(_) | Outcome::Limit(Limit::Time | Limit::Cancelled));
            if is_final || !code.may_miss_normal_form() {
                return (outcome, steps);
            }
        }
        let mut fair = Fair::new(program.clone(), &mut self.fair_rules, term, meter.clone());
        (fair.run().map_or_else(Outcome::Limit, Outcome::Normal), fair.steps)
    }
}

impl Normalizer for Machine {
    fn normalize(&mut self, term: Subterm<'_>, limits: &Limits) -> Evaluation {
        let start = Instant::now();
        let (outcome, steps) = self.evaluate(term, &limits.start());
        Evaluation { outcome, steps, elapsed: start.elapsed() }
    }
}
