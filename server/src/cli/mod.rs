//! The command line, one file a command. Results go to standard output, and all else to standard error.

mod check;
mod choice;
mod complete;
mod convert;
mod explain;
mod fmt;
mod generate;
mod host;
mod input;
mod outcome;
mod progress;
mod prove;
mod repl;
mod report;
mod run;
mod status;
mod walk;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use lrr_core::resolve::Source;

use status::{Failure, Status};

/// A workbench for term rewriting
#[derive(Parser)]
#[command(name = "lrr", version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
`lrr FILE TERMFILE` is short for `lrr run FILE TERMFILE`.
Files: LRR modules (.m, .lrr) and terms (.t), REC (.rec), ARI (.ari) and the older TRS form (.trs).

Exit status: 0 done; 1 errors in the input, or a failed expectation; 2 wrong usage, or an unreadable file;
3 a limit was reached, or a term has no normal form.";

#[derive(Subcommand)]
enum Command {
    /// Normalize terms, and print one result a line
    Run(run::Arguments),
    /// Evaluate, step and add rules, a line at a time
    Repl(repl::Arguments),
    /// Show every diagnostic that the editor shows
    Check(check::Arguments),
    /// Prove or refute confluence or termination
    Prove(prove::Arguments),
    /// Complete the rules to a terminating and confluent system
    Complete(complete::Arguments),
    /// Lay files out in the standard way
    Fmt(fmt::Arguments),
    /// Write a system in another format
    Convert(convert::Arguments),
    /// Explain a diagnostic code
    Explain(explain::Arguments),
    /// Print completions for a shell, or the man page
    Generate(generate::Arguments),
    /// Serve an editor on standard input and output
    Lsp {
        /// Some editors pass this; there is no other transport
        #[arg(long, hide = true)]
        stdio: bool,
    },
}

pub fn main() -> ExitCode {
    host::install();
    // With a handler, a write past `ulimit -f` fails as on a full disk, and `lrr fmt` can remove its copy.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    let command = match Arguments::try_parse_from(with_short_forms(std::env::args_os().collect())) {
        Ok(arguments) => arguments.command,
        Err(mistake) if mistake.use_stderr() => mistake.exit(),
        Err(help) => return help.print().map_or_else(|error| Failure::from(error).report(), |()| Status::Done).into(),
    };
    if !matches!(command, Command::Lsp { .. }) {
        crate::memory::exit_when_exhausted(Status::Limit as i32);
    }
    let done = match command {
        Command::Run(arguments) => run::run(&arguments),
        Command::Repl(arguments) => repl::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Prove(arguments) => prove::run(&arguments),
        Command::Complete(arguments) => complete::run(&arguments),
        Command::Fmt(arguments) => fmt::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Explain(arguments) => explain::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments, Arguments::command()),
        Command::Lsp { .. } => return crate::lsp::run(),
    };
    progress::hide();
    done.unwrap_or_else(Failure::report).into()
}

/// Spells out LRR 3.0's `lrr -help` and `lrr [OPTIONS] FILE TERMFILE`.
fn with_short_forms(mut words: Vec<OsString>) -> Vec<OsString> {
    let Some(first) = words.get(1) else { return words };
    if first == "-help" {
        words[1] = "--help".into();
        return words;
    }
    let is_command = first == "help" || Arguments::command().find_subcommand(first).is_some();
    let is_file = |path: &Path| Source::format_of(path).is_some() || path.is_file();
    // In `lrr chek a.m` the first word is a misspelled command, which clap explains best.
    let leads = first.as_encoded_bytes().starts_with(b"-") || is_file(Path::new(first));
    if !is_command && leads && words[1..].iter().map(Path::new).any(is_file) {
        words.insert(1, "run".into());
    }
    words
}
