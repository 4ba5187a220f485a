//! The ACD engine against its paper, a brute-force definition of context rewriting, and the machine.

mod brute_force;
mod contexts;
mod language;
mod limits;
mod optimizations;
mod random;
mod watching;

use lrr_core::Limits;
use lrr_lab::Acd;
use lrr_lab::watch::Watchable;

use crate::System;

struct Done {
    /// The normal form, or else the outcome's name.
    text: String,
    steps: u64,
    attempts: u64,
}

impl System {
    fn acd_within(&self, term: &str, limits: &Limits) -> Done {
        let mut engine = Acd::new(self.program());
        let (text, steps) = self.run_within(&mut engine, term, limits);
        Done { text, steps, attempts: engine.statistics().match_attempts }
    }

    fn acd(&self, term: &str) -> Done {
        self.acd_within(term, &Limits { steps: Some(1_000_000), ..Limits::default() })
    }

    #[track_caller]
    fn gives(&self, cases: &[(&str, &str)]) {
        for (term, expected) in cases {
            assert_eq!(self.acd(term).text, *expected, "for {term}");
        }
    }

    #[track_caller]
    fn takes(&self, term: &str, expected: &str, steps: u64) {
        let done = self.acd(term);
        assert_eq!((done.text.as_str(), done.steps), (expected, steps), "for {term}");
    }
}
