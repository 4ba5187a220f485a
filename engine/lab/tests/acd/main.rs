//! The ACD engine against its paper, a brute-force definition of context rewriting, and the machine.

mod brute_force;
mod contexts;
mod language;
mod limits;
mod optimizations;
mod random;
mod watching;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lrr_core::Normalizer;
use lrr_core::resolve::{Sources, Unit};
use lrr_core::{Limits, Outcome, Printer};
use lrr_engine::internal::Files;
use lrr_lab::Acd;

struct System(Arc<Unit>);

struct Done {
    /// The normal form, or else the outcome's name.
    text: String,
    steps: u64,
    attempts: u64,
}

impl System {
    /// `sections` is a module without its first and last line.
    fn new(sections: &str) -> Self {
        let mut texts = HashMap::from([(PathBuf::from("m.m"), format!("module m {sections} end module m"))]);
        let mut files = Files::new(&mut texts);
        let unit = Unit::load(&files.source(Path::new("m.m")).unwrap(), &mut files, None);
        assert!(unit.errors().is_empty(), "{sections}\nhas the errors {:?}", unit.errors());
        Self(unit)
    }

    fn run_in(&self, engine: &mut dyn Normalizer, term: &str, limits: &Limits) -> (String, u64) {
        let query = self.0.parse_query(self.0.main_module(), term).unwrap();
        let evaluation = engine.normalize(query.term.root(), limits);
        let Outcome::Normal(result) = &evaluation.outcome else {
            return (format!("{:?}", evaluation.outcome), evaluation.steps);
        };
        let printer = Printer::new(self.0.signature(), &query.variables);
        (printer.shortened(result, result.root(), 1 << 16).text, evaluation.steps)
    }

    fn run_within(&self, term: &str, limits: &Limits) -> Done {
        let mut engine = Acd::new(&self.0.rules(self.0.main_module()).program);
        let (text, steps) = self.run_in(&mut engine, term, limits);
        Done { text, steps, attempts: engine.attempts() }
    }

    fn run(&self, term: &str) -> Done {
        self.run_within(term, &Limits { steps: Some(1_000_000), ..Limits::default() })
    }

    #[track_caller]
    fn gives(&self, cases: &[(&str, &str)]) {
        for (term, expected) in cases {
            assert_eq!(self.run(term).text, *expected, "for {term}");
        }
    }

    #[track_caller]
    fn takes(&self, term: &str, expected: &str, steps: u64) {
        let done = self.run(term);
        assert_eq!((done.text.as_str(), done.steps), (expected, steps), "for {term}");
    }
}
