//! Tree, TGR and Smaran against their papers, the language, and a naive rewriter.

#[path = "../common/mod.rs"]
mod common;
mod history;
mod language;
mod limits;
mod papers;
mod random;
mod strategies;

use common::{Recorder, System, naive};
use lrr_lab::watch::Watchable;
use lrr_lab::{Smaran, Strategy, Tgr};

const FIBONACCI: &str = "var x ; func fib(1), f(2) ;
    rule fib(x) => f(>(x, 1), x) ; f(true, x) => +(fib(-(x, 1)), fib(-(x, 2))) ; f(false, x) => 1 ;";

impl System {
    fn tgr(&self, strategy: Strategy) -> Tgr {
        Tgr::new(self.program(), strategy)
    }

    fn smaran(&self, strategy: Strategy) -> Smaran {
        Smaran::new(self.program(), strategy)
    }

    /// Every pair that exists, with its name.
    fn engines(&self) -> Vec<(String, Box<dyn Watchable>)> {
        let mut engines: Vec<(_, Box<dyn Watchable>)> = vec![("tree".into(), Box::new(Tgr::tree(self.program())))];
        for strategy in Strategy::ALL {
            engines.push((format!("smaran {}", strategy.name()), Box::new(self.smaran(strategy))));
            if strategy != Strategy::Hybrid {
                engines.push((format!("tgr {}", strategy.name()), Box::new(self.tgr(strategy))));
            }
        }
        engines
    }

    #[track_caller]
    fn always_gives(&self, cases: &[(&str, &str)]) {
        for (name, mut engine) in self.engines() {
            for (term, expected) in cases {
                assert_eq!(self.run(&mut *engine, term).0, *expected, "{term} in {name}");
            }
        }
    }
}
