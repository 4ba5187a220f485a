//! How a command ends.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use lrr_core::resolve::cause;

use super::progress;
use super::report::printable;

/// The exit status. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done = 0,
    /// Errors in the input, or a failed expectation.
    Errors = 1,
    /// Wrong usage, or a file that cannot be read or written.
    Usage = 2,
    /// A limit was reached, or a term has no normal form.
    Limit = 3,
}

/// What stops a command early.
#[derive(Debug)]
pub struct Failure {
    status: Status,
    message: Option<String>,
}

impl Failure {
    pub fn new(status: Status, message: impl Into<String>) -> Failure {
        Failure { status, message: Some(message.into()) }
    }

    /// `action` is a verb such as "read".
    pub fn of_file(action: &str, path: &Path, error: &io::Error) -> Failure {
        Failure::new(Status::Usage, format!("cannot {action} {}: {}", path.display(), cause(error)))
    }

    pub fn with_hint(self, hint: &str) -> Failure {
        Failure { message: self.message.map(|message| format!("{message}; {hint}")), ..self }
    }

    /// The cause has been shown already.
    pub fn silent(status: Status) -> Failure {
        Failure { status, message: None }
    }

    pub fn report(self) -> Status {
        if let Some(message) = self.message {
            say(format_args!("error: {}", printable(&message)));
        }
        self.status
    }
}

/// An error of writing to standard output. A reader that stops early, as `head` does, has all that it wants.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::silent(Status::Done),
            _ => Failure::new(Status::Usage, format!("cannot write the output: {}", cause(&error))),
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(status as u8)
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic when that is closed.
pub fn say(line: impl Display) {
    progress::hide();
    _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}
