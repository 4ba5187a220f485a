//! `lrr check`

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use lrr_core::Limits;
use lrr_engine::internal::{automatic_limits, check_within};
use lrr_syntax::Severity;
use serde::Serialize;

use super::input::Disk;
use super::report::{Position, Reporter, takes_color};
use super::status::{Failure, Status, say};
use super::{progress, walk};
use crate::memory::{computations_at_once, granted};
use crate::words::counted;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, or folders to search
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Print a line of JSON for each diagnostic
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    disk: Disk,
}

#[derive(Serialize)]
struct Row<'a> {
    file: &'a str,
    line: usize,
    column: usize,
    severity: &'a str,
    code: &'a str,
    message: &'a str,
}

struct Checked {
    output: String,
    severities: Vec<Severity>,
}

/// Files are checked on all cores, and reported in their order.
pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let (files, mut status) = walk::files(&arguments.paths);
    let (next, (sender, receiver)) = (AtomicUsize::new(0), mpsc::channel());
    let workers = thread::available_parallelism().map_or(1, usize::from).min(computations_at_once()).min(files.len());
    let mut severities = Vec::new();
    thread::scope(|scope| {
        for _ in 0..workers {
            let (sender, files, next) = (sender.clone(), &files, &next);
            scope.spawn(move || {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                let mut checked = indices.map_while(|index| Some((index, check_file(arguments, files.get(index)?))));
                // Sending fails once the output is closed, and then nothing more is wanted.
                _ = checked.try_for_each(|done| sender.send(done));
            });
        }
        drop(sender);
        let (mut waiting, mut turn) = (HashMap::new(), 0);
        let show_progress =
            |done: usize| progress::show(|| format!("Checking, {done} of {} done", counted(files.len(), "file")));
        show_progress(0);
        for (index, checked) in receiver {
            waiting.insert(index, checked);
            while let Some(checked) = waiting.remove(&turn) {
                turn += 1;
                match checked {
                    Ok(checked) => {
                        if !checked.output.is_empty() {
                            progress::hide();
                            io::stdout().write_all(checked.output.as_bytes())?;
                        }
                        severities.extend(checked.severities);
                    }
                    Err(failure) => status = status.max(failure.report()),
                }
            }
            show_progress(turn + waiting.len());
        }
        io::Result::Ok(())
    })?;
    if !arguments.json && status == Status::Done {
        say(summary(files.len(), &severities));
    }
    Ok(status.max(if severities.contains(&Severity::Error) { Status::Errors } else { Status::Done }))
}

fn check_file(arguments: &Arguments, path: &Path) -> Result<Checked, Failure> {
    let unit = arguments.disk.load(path)?;
    let budget = Limits { memory: granted(automatic_limits().memory), ..automatic_limits() };
    let (diagnostics, file) = (check_within(&unit, &budget).expect("nothing cancels it"), unit.root().id);
    let (mut reporter, colored) = (Reporter::new(&unit), takes_color(&io::stdout()));
    let output = diagnostics.iter().map(|diagnostic| {
        if !arguments.json {
            return reporter.render(file, diagnostic, colored);
        }
        let Position { line, column } = reporter.position(file, diagnostic.span.start);
        let (severity, code) = (diagnostic.severity().name(), diagnostic.code.name());
        let row = Row { file: &path.to_string_lossy(), line, column, severity, code, message: &diagnostic.message };
        serde_json::to_string(&row).expect("a row is strings and numbers") + "\n"
    });
    Ok(Checked { output: output.collect(), severities: diagnostics.iter().map(|found| found.severity()).collect() })
}

fn summary(files: usize, severities: &[Severity]) -> String {
    let nouns = [
        (Severity::Error, "error"),
        (Severity::Warning, "warning"),
        (Severity::Information, "note"),
        (Severity::Hint, "hint"),
    ];
    let counts = nouns.map(|(wanted, noun)| (severities.iter().filter(|&&severity| severity == wanted).count(), noun));
    let counts: Vec<_> =
        counts.into_iter().filter(|&(count, _)| count > 0).map(|(count, noun)| counted(count, noun)).collect();
    format!(
        "Checked {}: {}.",
        counted(files, "file"),
        if counts.is_empty() { "nothing to report".into() } else { counts.join(", ") }
    )
}
