//! `lrr repl`
//!
//! The `console` turns lines into `request`s and writes replies, for a person or as JSON. The `session` answers them
//! with the engines that it keeps, a step at a time through the `stepper`.
//! The `program` is the loaded file with what has been added to it.

mod console;
mod program;
mod request;
mod session;
mod stepper;

use std::path::PathBuf;

use super::choice::ChoiceFlags;
use super::input::Disk;
use super::outcome::LimitFlags;
use super::status::{Failure, Status};
use console::Console;
use program::Program;
use session::Session;

#[derive(clap::Args)]
pub struct Arguments {
    /// The rules to start with
    file: Option<PathBuf>,
    #[command(flatten)]
    choice: ChoiceFlags,
    #[command(flatten)]
    limits: LimitFlags,
    /// Read a request and write a reply as one line of JSON each
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    disk: Disk,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let choice = arguments.choice.choice()?;
    let program = Program::load(&arguments.disk, arguments.file.as_deref()).map_err(|fault| fault.report())?;
    choice.check(&program.rules().program)?;
    Session::new(arguments, program, choice).serve(&mut Console::open(arguments.json)?)?;
    Ok(Status::Done)
}
