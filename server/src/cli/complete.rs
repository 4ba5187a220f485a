//! `lrr complete`: reads the rules as equations, and writes a terminating and confluent system for them.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use lrr_engine::internal::complete;
use lrr_prover::NotCompleted;

use super::convert::module_with_rules;
use super::input::{Disk, seconds};
use super::progress;
use super::prove::{all_rules, start_search};
use super::status::{Failure, Status, say};
use crate::words::counted;

#[derive(clap::Args)]
pub struct Arguments {
    /// The rules: a module, or a file in another format
    file: PathBuf,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    timeout: Duration,
    #[command(flatten)]
    disk: Disk,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let meter = start_search(arguments.timeout);
    let unit = arguments.disk.load(&arguments.file)?;
    progress::show(|| format!("Completing, up to {} s", arguments.timeout.as_secs_f64()));
    let completed = complete(&*all_rules(&unit)?, &meter.remaining()).map_err(|cause| {
        let is_limit = matches!(cause, NotCompleted::Diverges | NotCompleted::Limit(_));
        Failure::new(if is_limit { Status::Limit } else { Status::Errors }, cause.to_string())
    })?;
    say(format_args!("{}, terminating by {}", counted(completed.rules.len(), "rule"), completed.order));
    io::stdout().write_all(module_with_rules(&unit, completed.rules).as_bytes())?;
    Ok(Status::Done)
}
