//! `lrr run`

mod output;

use std::collections::hash_map::{Entry, HashMap};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use lrr_core::resolve::{ModuleId, Place, Query, Unit};
use lrr_core::{Limit, Limits, Outcome, Printer};
use lrr_engine::internal::{Evaluated, evaluate};
use lrr_syntax::{Code, Diagnostic};

use super::choice::ChoiceFlags;
use super::input::{Disk, refuse, seconds};
use super::report::Reporter;
use super::status::{Failure, Status, counted, say};
use output::Output;

/// A result that shares its parts can have more symbols than any disk holds.
const MAX_PRINTED_SYMBOLS: u64 = 1 << 32;

/// How much of a term a message quotes.
const QUOTED_BYTES: usize = 200;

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
    /// Stop a term after this many rule applications
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Stop the whole run after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Stop a term that needs more memory
    #[arg(long, value_name = "MiB", default_value_t = (Limits::DEFAULT_MEMORY >> 20) as u32)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    max_memory: u32,
    /// Print each term's steps and time on standard error
    #[arg(long)]
    stats: bool,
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

/// Why a term has no result.
struct Stop {
    outcome: &'static str,
    message: String,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let choice = arguments.choice.choice()?;
    let memory = (arguments.max_memory as usize).saturating_mul(1 << 20);
    let clock = Limits { steps: arguments.max_steps, time: arguments.timeout, memory, ..Limits::default() }.start();
    let unit = arguments.disk.load_with_terms(&arguments.file, arguments.terms.as_deref())?;
    refuse(&unit, &unit.errors())?;
    let tasks = tasks(&unit, arguments)?;

    let (mut reporter, mut output) = (Reporter::new(&unit), Output::new(arguments.json, clock.clone()));
    let (mut engines, mut status) = (HashMap::new(), Status::Done);
    for task in &tasks {
        let loaded = match engines.entry(task.module) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(choice.load(&unit.rules(task.module).program)?),
        };
        let evaluated = evaluate(loaded, unit.signature(), &task.query, &clock.remaining());
        let printer = Printer::new(unit.signature(), &task.query.variables);
        let stop = stop(&evaluated, arguments);
        output.write(printer, &evaluated, stop.as_ref())?;

        let term = || printer.shortened(&task.query.term.root(), 0, QUOTED_BYTES).text;
        if arguments.stats {
            let (steps, time) = (counted(evaluated.evaluation.steps, "step"), evaluated.evaluation.elapsed);
            say(format_args!("{}: {steps} in {:.3} ms", term(), time.as_secs_f64() * 1e3));
        }
        let (message, grade) = match (stop, evaluated.passed) {
            (Some(stop), _) => (format!("`{}`: {}", term(), stop.message), Status::Limit),
            (None, Some(false)) => (mismatch(printer, &term(), &evaluated), Status::Errors),
            (None, _) => continue,
        };
        status = status.max(grade);
        match task.place {
            Some(Place { file, span }) if grade == Status::Errors => {
                reporter.say(file, &Diagnostic::new(Code::FailedExpectation, span, message));
            }
            Some(Place { file, span }) => say(format_args!("error: {}: {message}", reporter.place(file, span.start))),
            None => say(format_args!("error: {message}")),
        }
    }
    Ok(status)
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

fn stop(evaluated: &Evaluated, arguments: &Arguments) -> Option<Stop> {
    let limited = |message| Some(Stop { outcome: "limit", message });
    let with_flag = |limit: &Limit| match limit {
        Limit::Steps => format!("{limit} (--max-steps {})", arguments.max_steps.unwrap_or_default()),
        Limit::Time => format!("{limit} (--timeout {})", arguments.timeout.unwrap_or_default().as_secs_f64()),
        Limit::Memory | Limit::IntegerSize => format!("{limit} (--max-memory {})", arguments.max_memory),
        Limit::Cancelled => limit.to_string(),
    };
    match (&evaluated.evaluation.outcome, &evaluated.expected) {
        (Outcome::Limit(limit), _) => limited(with_flag(limit)),
        (Outcome::Loop, _) => {
            Some(Stop { outcome: "loop", message: "it has no normal form, as its value depends on itself".into() })
        }
        (_, Some(Outcome::Limit(limit))) => limited(format!("on the right of `==`, {}", with_flag(limit))),
        (Outcome::Normal(result), _) if result.tree_size() > MAX_PRINTED_SYMBOLS => {
            limited(format!("its normal form has more than {MAX_PRINTED_SYMBOLS} symbols, too many to print"))
        }
        (Outcome::Normal(_), _) => None,
    }
}

fn mismatch(printer: Printer<'_>, term: &str, evaluated: &Evaluated) -> String {
    let show = |outcome: Option<&Outcome>| match outcome {
        Some(Outcome::Normal(graph)) => format!("`{}`", printer.shortened(graph, graph.root(), QUOTED_BYTES).text),
        _ => "a term without a normal form".to_owned(),
    };
    let (result, expected) = (show(Some(&evaluated.evaluation.outcome)), show(evaluated.expected.as_ref()));
    format!("`{term}` gives {result}, but {expected} was expected")
}
