//! The default engine: a compiler for rules, with call-by-need evaluation on a heap of its own.
//!
//! | part | job |
//! |---|---|
//! | `analysis` | demand, sharing and priority, from the rules alone |
//! | `compile` | rules to the intermediate form, `ir` |
//! | `interpreter`, `native` | its two executors |
//! | `runtime`, `heap` | what both call on: limits, primitives, memory |
//! | `fair` | the strategy that runs beside them when they might miss a normal form |
//!
//! This file chooses between them.

mod analysis;
mod compile;
mod fair;
mod heap;
mod interpreter;
mod ir;
#[cfg(native_code)]
mod native;
mod runtime;

use std::sync::Arc;
use std::time::Instant;

use compile::{Code, Template};
use fair::{Fair, Rival};
use heap::Heap;
use interpreter::Interpreter;
use ir::ProcedureId;
use lrr_core::axioms::{flatten, with_collapses};
use lrr_core::{Evaluation, Limit, Limits, Meter, Normalizer, Outcome, Program, Subterm, Term};
use runtime::{Progress, Runtime, Stop};

/// A term that takes this many steps, a millisecond or two, is started again in native code.
const STEPS_BEFORE_NATIVE: u64 = 60_000;
/// Not so if primitives take the time: they are no faster there.
const MOST_PRIMITIVE_WORK_PER_STEP: u64 = 16;

/// Creating one is cheap. It compiles what its terms reach, and keeps that for later terms.
pub struct Machine {
    program: Arc<Program>,
    options: Options,
    code: Option<Code>,
    memory: Option<Memory>,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub executor: Executor,
    /// The least size of the nursery. A tiny one makes the collector run at every chance.
    pub nursery_bytes: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { executor: Executor::Adaptive, nursery_bytes: 1 << 20 }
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

/// Native code holds the heap's addresses, so the two live and die together.
struct Memory {
    limit: usize,
    heap: Heap,
    #[cfg(native_code)]
    native: Option<native::Native>,
}

impl Machine {
    /// Whether this build has a native back end.
    pub const HAS_NATIVE_CODE: bool = cfg!(native_code);

    pub fn new(program: Arc<Program>) -> Self {
        Self::with_options(program, Options::default())
    }

    pub fn with_options(program: Arc<Program>, options: Options) -> Self {
        Self { program, options, code: None, memory: None }
    }

    fn evaluate(&mut self, term: Subterm<'_>, meter: &Meter) -> (Outcome, u64) {
        if self.code.is_none() {
            self.program = with_collapses(&self.program);
        }
        let program = self.program.clone();
        let code = self.code.get_or_insert_with(|| Code::new(program.clone()));
        let flat = code.has_axioms().then(|| flatten(program.signature(), term));
        let term = flat.as_ref().map_or(term, Term::root);
        if self.options.executor != Executor::Fair
            && let Some((template, entry)) = code.prepare(term)
        {
            let mut rival = Rival::new(&program, term, meter);
            let job = Job { template, entry, has_variables: !term.is_ground(), meter };
            let (outcome, steps) = self.run_compiled(&job, &mut rival);
            if let Some((graph, steps)) = rival.into_result() {
                return (Outcome::Normal(graph), steps);
            }
            let outcome = outcome.expect("only a rival that has won interrupts the last executor");
            let may_miss = self.code.as_ref().is_some_and(Code::may_miss_normal_form);
            if !may_miss || matches!(outcome, Outcome::Normal(_) | Outcome::Limit(Limit::Time | Limit::Cancelled)) {
                return (outcome, steps);
            }
        }
        let mut fair = Fair::new(program, term, meter.clone());
        (fair.run().map_or_else(Outcome::Limit, Outcome::Normal), fair.steps)
    }

    fn run_compiled(&mut self, job: &Job<'_>, rival: &mut Rival<'_>) -> (Option<Outcome>, u64) {
        let limit = job.meter.limits().memory;
        self.memory.take_if(|memory| memory.limit != limit);
        let memory = match &mut self.memory {
            Some(memory) => memory,
            vacant => match Memory::new(limit, self.options.nursery_bytes) {
                Ok(memory) => vacant.insert(memory),
                Err(limit) => return (Some(Outcome::Limit(limit)), 0),
            },
        };
        let code = self.code.as_mut().expect("the job was prepared");
        let mut interpreter = Interpreter::default();
        if Self::HAS_NATIVE_CODE && self.options.executor != Executor::Interpreter {
            if self.options.executor == Executor::Adaptive {
                let mut supervisor = |progress: Progress| {
                    rival.keep_pace(progress)?;
                    let pays = progress.primitive_work <= progress.steps * MOST_PRIMITIVE_WORK_PER_STEP;
                    if progress.steps >= STEPS_BEFORE_NATIVE && pays { Err(Stop::Interrupted) } else { Ok(()) }
                };
                let ended = job.interpret(&mut memory.heap, code, &mut interpreter, &mut supervisor);
                if ended.0.is_some() || rival.has_won() {
                    return ended;
                }
            }
            #[cfg(native_code)]
            if let Some(ended) = memory.run_native(job, code, &interpreter, &mut |progress| rival.keep_pace(progress)) {
                return ended;
            }
        }
        job.interpret(&mut memory.heap, code, &mut Interpreter::default(), &mut |progress| rival.keep_pace(progress))
    }
}

impl Normalizer for Machine {
    fn normalize(&mut self, term: Subterm<'_>, limits: &Limits) -> Evaluation {
        let start = Instant::now();
        let (outcome, steps) = self.evaluate(term, &limits.start());
        Evaluation { outcome, steps, elapsed: start.elapsed() }
    }
}

impl Memory {
    fn new(limit: usize, nursery_bytes: usize) -> Result<Self, Limit> {
        Ok(Self {
            limit,
            heap: Heap::new(limit, nursery_bytes)?,
            #[cfg(native_code)]
            native: None,
        })
    }

    /// `None` if the system refuses native code.
    #[cfg(native_code)]
    fn run_native(
        &mut self,
        job: &Job<'_>,
        code: &mut Code,
        profile: &Interpreter,
        supervisor: Supervisor<'_>,
    ) -> Option<(Option<Outcome>, u64)> {
        /// Procedures that the interpreter entered this often are translated together, and call each other directly.
        const HOT: u32 = 16;
        let mut native = self.native.take().or_else(|| native::Native::new(&self.heap))?;
        native.translate(code, &self.heap, profile.hot_procedures(HOT).collect())?;
        let ended = job.run(&mut self.heap, code, supervisor, |runtime, term| native.run(runtime, job.entry, term));
        let is_sound = !native.has_failed();
        self.native = is_sound.then_some(native);
        is_sound.then_some(ended)
    }
}

type Supervisor<'a> = &'a mut dyn FnMut(Progress) -> Result<(), Stop>;

/// One term, ready for either executor. Rewriting is pure, so it can be started any number of times.
struct Job<'a> {
    template: Template,
    entry: ProcedureId,
    has_variables: bool,
    meter: &'a Meter,
}

impl Job<'_> {
    fn interpret(
        &self,
        heap: &mut Heap,
        code: &mut Code,
        interpreter: &mut Interpreter,
        supervisor: Supervisor<'_>,
    ) -> (Option<Outcome>, u64) {
        self.run(heap, code, supervisor, |runtime, term| interpreter.run(runtime, self.entry, term))
    }

    fn run(
        &self,
        heap: &mut Heap,
        code: &mut Code,
        supervisor: Supervisor<'_>,
        execute: impl FnOnce(&mut Runtime, heap::Value) -> Result<heap::Value, Stop>,
    ) -> (Option<Outcome>, u64) {
        let mut runtime = Runtime::new(heap, code, self.has_variables, self.meter.clone(), supervisor);
        let term = runtime.instantiate(&self.template, &[]).map_err(Stop::from);
        let result = term.and_then(|term| execute(&mut runtime, term));
        runtime.finish(result)
    }
}
