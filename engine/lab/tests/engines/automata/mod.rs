//! Sabre and Sire against their paper, the language and the limits.

mod language;
mod limits;
mod paper;
mod strategies;

use lrr_lab::{Sabre, Sire};

use crate::System;
use crate::system::Engines;

impl System {
    fn sabre(&self) -> Sabre {
        Sabre::new(self.program())
    }

    fn sire(&self) -> Sire {
        Sire::new(self.program())
    }

    fn both(&self) -> Engines {
        vec![("sabre".into(), Box::new(self.sabre())), ("sire".into(), Box::new(self.sire()))]
    }

    #[track_caller]
    fn both_give(&self, cases: &[(&str, &str)]) {
        self.each_gives(self.both(), cases);
    }

    #[track_caller]
    fn both_take(&self, term: &str, expected: &str, steps: u64) {
        for (name, mut engine) in self.both() {
            assert_eq!(self.run(&mut *engine, term), (expected.into(), steps), "{term} in {name}");
        }
    }
}
