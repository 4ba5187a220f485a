//! Sabre and Sire against their paper, the language and the limits.

#[path = "../common/mod.rs"]
mod common;
mod language;
mod limits;
mod paper;
mod strategies;

use common::System;
use lrr_lab::watch::Watchable;
use lrr_lab::{Sabre, Sire};

impl System {
    fn sabre(&self) -> Sabre {
        Sabre::new(self.program())
    }

    fn sire(&self) -> Sire {
        Sire::new(self.program())
    }

    fn both(&self) -> [(&str, Box<dyn Watchable>); 2] {
        [("sabre", Box::new(self.sabre())), ("sire", Box::new(self.sire()))]
    }

    #[track_caller]
    fn both_give(&self, cases: &[(&str, &str)]) {
        for (name, mut engine) in self.both() {
            for (term, expected) in cases {
                assert_eq!(self.run(&mut *engine, term).0, *expected, "{term} in {name}");
            }
        }
    }

    #[track_caller]
    fn both_take(&self, term: &str, expected: &str, steps: u64) {
        for (name, mut engine) in self.both() {
            assert_eq!(self.run(&mut *engine, term), (expected.into(), steps), "{term} in {name}");
        }
    }
}
