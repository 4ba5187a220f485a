//! Runs a term in the interpreter, and again in native code if it keeps the interpreter busy.

use lrr_core::{Limit, Meter, Outcome};

use crate::compile::{Code, Template};
use crate::fair::Rival;
use crate::heap::{Heap, Value};
use crate::interpreter::Interpreter;
use crate::ir::ProcedureId;
#[cfg(native_code)]
use crate::native::Native;
use crate::runtime::{Progress, Runtime, Stop};
use crate::{Executor, Options};

/// A term that takes this many steps, a millisecond or two, is started again in native code.
const STEPS_BEFORE_NATIVE: u64 = 60_000;
/// Once a term has, later ones that are not done at once follow it, since their code is mostly there.
const STEPS_BEFORE_NATIVE_AGAIN: u64 = 2_000;
/// Not so if primitives take the time: they are no faster there.
const MOST_PRIMITIVE_WORK_PER_STEP: u64 = 16;
/// Nor if the steps are spread over much code: each new procedure beyond a few must first earn its translation.
const STEPS_PER_NEW_PROCEDURE: u64 = 500;
const FEW_PROCEDURES: u64 = 512;

/// Native code holds the heap's addresses, so the two live and die together.
pub struct Executors {
    memory_limit: usize,
    heap: Heap,
    /// It becomes `Interpreter` once native code has been refused.
    choice: Executor,
    interpreter: Interpreter,
    steps_before_native: u64,
    #[cfg(native_code)]
    native: Option<Native>,
}

/// One term, ready for either executor. Rewriting is pure, so it can be started any number of times.
pub struct Job<'a> {
    pub template: Template,
    pub entry: ProcedureId,
    pub has_variables: bool,
    pub meter: &'a Meter,
}

/// The outcome, unless the run was interrupted, and the steps.
type Ended = (Option<Outcome>, u64);

type Supervisor<'a> = &'a mut dyn FnMut(Progress) -> Result<(), Stop>;

impl Executors {
    /// Those in `kept` if they have this limit, and else new ones in their place.
    pub fn with_limit(kept: &mut Option<Self>, memory_limit: usize, options: Options) -> Result<&mut Self, Limit> {
        kept.take_if(|executors| executors.memory_limit != memory_limit);
        match kept {
            Some(executors) => Ok(executors),
            vacant => Ok(vacant.insert(Self::new(memory_limit, options)?)),
        }
    }

    fn new(memory_limit: usize, options: Options) -> Result<Self, Limit> {
        Ok(Self {
            memory_limit,
            heap: Heap::new(memory_limit, options.nursery_bytes)?,
            choice: if cfg!(native_code) { options.executor } else { Executor::Interpreter },
            interpreter: Interpreter::default(),
            steps_before_native: STEPS_BEFORE_NATIVE,
            #[cfg(native_code)]
            native: None,
        })
    }

    /// Only a rival that has won interrupts it.
    pub fn run(&mut self, job: &Job<'_>, code: &mut Code, rival: &mut Rival<'_>) -> Ended {
        if self.choice == Executor::Adaptive {
            let patience = self.steps_before_native;
            let mut supervisor = |progress: Progress| {
                rival.keep_pace(progress)?;
                let pays = progress.primitive_work <= progress.steps * MOST_PRIMITIVE_WORK_PER_STEP;
                let for_code = progress.new_procedures.saturating_sub(FEW_PROCEDURES) * STEPS_PER_NEW_PROCEDURE;
                if progress.steps >= patience + for_code && pays { Err(Stop::Interrupted) } else { Ok(()) }
            };
            let ended = self.interpret(job, code, &mut supervisor);
            if ended.0.is_some() || rival.has_won() {
                return ended;
            }
            self.steps_before_native = STEPS_BEFORE_NATIVE_AGAIN;
        }
        let mut supervisor = |progress| rival.keep_pace(progress);
        #[cfg(native_code)]
        if self.choice != Executor::Interpreter {
            match self.run_native(job, code, &mut supervisor) {
                Some(ended) => return ended,
                None => self.choice = Executor::Interpreter,
            }
        }
        self.interpret(job, code, &mut supervisor)
    }

    fn interpret(&mut self, job: &Job<'_>, code: &mut Code, supervisor: Supervisor<'_>) -> Ended {
        execute(&mut self.heap, job, code, supervisor, |runtime, term| self.interpreter.run(runtime, job.entry, term))
    }

    /// `None` if native code is refused.
    #[cfg(native_code)]
    fn run_native(&mut self, job: &Job<'_>, code: &mut Code, supervisor: Supervisor<'_>) -> Option<Ended> {
        /// Procedures that the interpreter entered this often are translated together, and call each other directly.
        const HOT: u32 = 16;
        /// A batch cannot be interrupted. Further procedures are translated when they are called.
        const MOST_IN_BATCH: usize = 4096;
        let mut native = self.native.take().or_else(|| Native::new(&self.heap))?;
        native.translate(code, &self.heap, self.interpreter.hot_procedures(HOT).take(MOST_IN_BATCH).collect())?;
        let ended =
            execute(&mut self.heap, job, code, supervisor, |runtime, term| native.run(runtime, job.entry, term));
        self.native = Some(native).filter(|native| !native.has_failed());
        self.native.as_ref().map(|_| ended)
    }
}

fn execute(
    heap: &mut Heap,
    job: &Job<'_>,
    code: &mut Code,
    supervisor: Supervisor<'_>,
    executor: impl FnOnce(&mut Runtime, Value) -> Result<Value, Stop>,
) -> Ended {
    let mut runtime = Runtime::new(heap, code, job.has_variables, job.meter.clone(), supervisor);
    let term = runtime.instantiate(&job.template, &[]).map_err(Stop::from);
    let result = term.and_then(|term| executor(&mut runtime, term));
    runtime.finish(result)
}
