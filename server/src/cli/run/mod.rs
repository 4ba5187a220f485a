//! `lrr run`

mod complaints;
mod output;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use lrr_core::resolve::{Group, ModuleId, Place, Query, Rules, Unit};
use lrr_core::{Meter, Outcome};
use lrr_engine::internal::{Choice, Loaded, Observed, observe};
use lrr_syntax::Code;

use super::choice::ChoiceFlags;
use super::input::{Disk, refuse};
use super::outcome::{LimitFlags, QUOTED_BYTES, Stop, cost, mismatch, normal_form};
use super::progress;
use super::report::{Reporter, printable};
use super::status::{Failure, Status, say};
use crate::lab::{Describer, stand_in_note};
use complaints::Complaints;
use output::Output;

/// A result that shares its parts can have more symbols than any disk holds.
const MAX_PRINTED_SYMBOLS: u64 = 1 << 32;

#[derive(clap::Args)]
pub struct Arguments {
    /// The rules: a module, or a file in another format
    file: PathBuf,
    /// Terms to normalize, in place of the file's `eval` items
    #[arg(value_name = "TERMFILE")]
    terms: Option<PathBuf>,
    /// A term to normalize, in place of the file's `eval` items; may be repeated
    #[arg(short = 'e', value_name = "TERM", allow_hyphen_values = true)]
    expressions: Vec<String>,
    #[command(flatten)]
    choice: ChoiceFlags,
    #[command(flatten)]
    limits: LimitFlags,
    /// Print what each term cost on standard error: steps, time, and what else the engine counts
    #[arg(long)]
    stats: bool,
    /// Print each step on standard error, with its rule, position and substitution
    #[arg(long)]
    trace: bool,
    /// Print a line of JSON for each term
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    disk: Disk,
}

struct Task {
    module: ModuleId,
    query: Arc<Query>,
    /// `None` for a term of the command line.
    place: Option<Place>,
}

/// What lasts from one term to the next.
struct Run<'a> {
    arguments: &'a Arguments,
    unit: &'a Unit,
    clock: Meter,
    output: Output,
    complaints: Complaints<'a>,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let choice = arguments.choice.choice()?;
    let clock = arguments.limits.limits().start();
    progress::show(|| "Loading".to_owned());
    let unit = arguments.disk.load_with_terms(&arguments.file, arguments.terms.as_deref())?;
    refuse(&unit, &unit.errors())?;
    let tasks = tasks(&unit, arguments)?;
    progress::hide();

    let (output, complaints) = (Output::new(arguments.json, clock.clone()), Complaints::new(&unit));
    let mut run = Run { arguments, unit: &unit, clock, output, complaints };
    let (mut number, mut has_only_steps) = (0, false);
    // An engine may hold all the memory that is allowed, so only the one that many modules share outlasts its module.
    let mut shared = None;
    for of_module in tasks.chunk_by(|a, b| a.module == b.module) {
        // Traces and the laboratory's statistics number the rules of one module.
        let pool = Some(unit.group_of(of_module[0].module))
            .filter(|it| it.is_pool() && choice == Choice::default() && !arguments.trace);
        let rules = pool.map_or_else(|| unit.rules(of_module[0].module), Group::rules);
        let chosen = if arguments.trace { choice.watchable(&rules.program) } else { choice.resolved(&rules.program) };
        if let Some(note) = stand_in_note(choice, chosen).filter(|_| arguments.trace) {
            say(format_args!("note: {note}"));
        }
        let mut engine = pool.and_then(|_| shared.take()).map_or_else(|| chosen.load(&rules.program), Ok)?;
        has_only_steps |= matches!(engine, Loaded::Plain(_));
        for task in of_module {
            number += 1;
            if !arguments.trace {
                progress::show(|| format!("Evaluating term {number} of {}", tasks.len()));
            }
            run.term(task, rules, chosen, &mut engine)?;
        }
        if pool.is_some() && engine.can_change_module() {
            shared = Some(engine);
        }
    }
    if arguments.stats && has_only_steps {
        say("note: the default engine counts only steps; choose another with --engine for match attempts and more");
    }
    Ok(run.complaints.status)
}

impl Run<'_> {
    fn term(&mut self, task: &Task, rules: &Rules, choice: Choice, engine: &mut Loaded) -> Result<(), Failure> {
        let describer = Describer::with_rules(self.unit, rules, &task.query);
        let term = || describer.printer.shortened(&task.query.term.root(), 0, QUOTED_BYTES).text;
        let observed = if self.arguments.trace {
            self.output.begin_trace(&term())?;
            self.trace(&task.query, describer, engine)?
        } else {
            observe(engine, self.unit.signature(), &task.query, &self.clock.remaining(), None)
        };
        match self.output.is_file {
            true => progress::show(|| "Writing the result".to_owned()),
            false => progress::hide(),
        }

        let statistics = observed.statistics.as_ref().filter(|_| self.arguments.stats);
        let counts = statistics.map(|statistics| describer.counts(choice, statistics));
        let (evaluated, stop) = (&observed.evaluated, stop(&observed, self.arguments));
        self.output.write(describer.printer, &observed, stop.as_ref(), counts.as_ref())?;
        progress::hide();
        if self.arguments.stats {
            say(printable(&format!("{}: {}", term(), cost(evaluated, counts.as_ref()))));
        }
        let outcome = &evaluated.evaluation.outcome;
        if let Some(stop) = stop {
            self.complaints.stopped(task.place, &format!("`{}`: {}", term(), stop.message), outcome);
        } else if evaluated.passed == Some(false) {
            let stuck = || {
                let (result, limits) = (normal_form(outcome)?, self.clock.remaining());
                let stuck = lrr_prover::stuck(&rules.program, result, &task.query.variables, engine, &limits)?;
                let rule = describer.rule(stuck.rule);
                Some(format!("`{}` is stuck. The nearest rule is `{rule}`: {}.", stuck.call, stuck.reason))
            };
            self.complaints.failed(task.place, mismatch(describer.printer, &term(), evaluated), stuck);
        }
        Ok(())
    }

    fn trace(&mut self, query: &Query, describer: Describer<'_>, engine: &mut Loaded) -> Result<Observed, Failure> {
        let (mut number, mut written) = (0, Ok(()));
        let mut visit = |step| {
            number += 1;
            written = self.output.write_step(&describer.step(number, &step));
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let observed = observe(engine, self.unit.signature(), query, &self.clock.remaining(), Some(&mut visit));
        Ok(written.map(|()| observed)?)
    }
}

fn tasks(unit: &Unit, arguments: &Arguments) -> Result<Vec<Task>, Failure> {
    let mut tasks = Vec::new();
    if arguments.terms.is_some() || arguments.expressions.is_empty() {
        tasks.extend(unit.queries().map(|(id, query)| Task {
            module: id.module,
            query: query.clone(),
            place: Some(unit.place(id, unit.entry(id).item.span)),
        }));
        let notices = unit.root().tree.diagnostics().into_iter().filter(|found| found.code == Code::Notice);
        let mut reporter = Reporter::new(unit);
        notices.for_each(|notice| {
            say(format_args!("note: {}: {}", reporter.place(unit.root().id, notice.span.start), notice.message))
        });
    }
    let (module, mut is_refused) = (unit.main_module(), false);
    for text in &arguments.expressions {
        match unit.parse_query(module, text) {
            Ok(query) => tasks.push(Task { module, query, place: None }),
            Err(errors) => {
                let mut reporter = Reporter::with_text(Some(unit), "-e", text);
                errors.iter().for_each(|error| reporter.say(Reporter::LOOSE, error));
                is_refused = true;
            }
        }
    }
    if is_refused {
        return Err(Failure::silent(Status::Errors));
    }
    if tasks.is_empty() {
        say(format_args!("note: {} has no terms to evaluate; give one with -e TERM", unit.root().path.display()));
    }
    Ok(tasks)
}

fn stop(observed: &Observed, arguments: &Arguments) -> Option<Stop> {
    arguments.limits.stop(observed).or_else(|| {
        let outcome = &observed.evaluated.evaluation.outcome;
        let is_vast = matches!(outcome, Outcome::Normal(result) if result.tree_size() > MAX_PRINTED_SYMBOLS);
        let message = format!("its normal form has more than {MAX_PRINTED_SYMBOLS} symbols, too many to print");
        is_vast.then_some(Stop { outcome: "limit", message })
    })
}
