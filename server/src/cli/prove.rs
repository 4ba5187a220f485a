//! `lrr prove`: `YES`, `NO` or `MAYBE`, and why.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use lrr_core::resolve::Unit;
use lrr_core::{Limits, Meter, Program};
use lrr_engine::internal::prove;

use super::input::{Disk, errors_that_hide_rules, refuse, seconds};
use super::progress;
use super::status::{Failure, Status};
use crate::memory::granted;

#[derive(clap::Args)]
pub struct Arguments {
    /// What to prove or refute
    property: Property,
    /// The rules: a module, or a file in another format
    file: PathBuf,
    /// Answer MAYBE after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    timeout: Duration,
    #[command(flatten)]
    disk: Disk,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Property {
    /// Any two reducts of a term have a common reduct
    Confluence,
    /// No term can be rewritten for ever
    Termination,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let meter = start_search(arguments.timeout);
    let program = all_rules(&*arguments.disk.load(&arguments.file)?)?;
    let property = match arguments.property {
        Property::Confluence => lrr_engine::Property::Confluence,
        Property::Termination => lrr_engine::Property::Termination,
    };
    progress::show(|| format!("Looking for a proof, up to {} s", arguments.timeout.as_secs_f64()));
    let answer = prove(&program, property, &meter.remaining()).to_string();
    progress::hide();
    io::stdout().write_all(answer.as_bytes())?;
    Ok(Status::Done)
}

pub fn start_search(timeout: Duration) -> Meter {
    Limits { time: Some(timeout), memory: granted(Limits::DEFAULT_MEMORY), ..Limits::default() }.start()
}

/// The main module's rules, also those that no engine can run.
pub fn all_rules(unit: &Unit) -> Result<Arc<Program>, Failure> {
    refuse(unit, &errors_that_hide_rules(unit))?;
    Ok(unit.rules_as_written(unit.main_module()).program)
}
