//! What a run says on standard error of the terms that were stopped, and of the tests that failed.

use lrr_core::resolve::{Findings, Place, Unit};
use lrr_core::{Limit, Outcome};
use lrr_syntax::{Code, Diagnostic};

use crate::cli::report::{Reporter, printable};
use crate::cli::status::{Status, say};

pub struct Complaints<'a> {
    pub status: Status,
    reporter: Reporter<'a>,
    failed: usize,
    has_advised: bool,
}

impl<'a> Complaints<'a> {
    pub fn new(unit: &'a Unit) -> Self {
        Self { status: Status::Done, reporter: Reporter::new(unit), failed: 0, has_advised: false }
    }

    /// A term of the command line has no `place`.
    pub fn stopped(&mut self, place: Option<Place>, message: &str, outcome: &Outcome) {
        self.status = self.status.max(Status::Limit);
        self.say(place, message);
        if matches!(outcome, Outcome::Limit(Limit::Memory)) && !std::mem::replace(&mut self.has_advised, true) {
            say("help: if a recursion does not end, `--trace --max-steps 20` shows how it begins");
        }
    }

    /// Only the first get an excerpt and `help`: drawing one takes time in the number of its line.
    pub fn failed(&mut self, place: Option<Place>, message: String, help: impl FnOnce() -> Option<String>) {
        self.status = self.status.max(Status::Errors);
        self.failed += 1;
        match place {
            _ if self.failed > Findings::CAP => self.say(place, &message),
            Some(Place { file, span }) => {
                let mut diagnostic = Diagnostic::new(Code::FailedExpectation, span, message);
                diagnostic.help = help();
                self.reporter.say(file, &diagnostic);
            }
            None => {
                self.say(None, &message);
                help().into_iter().for_each(|help| say(format_args!("help: {}", printable(&help))));
            }
        }
    }

    fn say(&mut self, place: Option<Place>, message: &str) {
        let place = place.map(|Place { file, span }| self.reporter.place(file, span.start) + ": ");
        say(format_args!("error: {}{}", place.unwrap_or_default(), printable(message)));
    }
}
