//! Tree, TGR and Smaran against their papers.

mod history;
mod limits;
mod papers;
mod strategies;

use lrr_lab::{Smaran, Strategy, Tgr};

use crate::System;
use crate::system::Engines;

const FIBONACCI: &str = "var x ; func fib(1), f(2) ;
    rule fib(x) => f(>(x, 1), x) ; f(true, x) => +(fib(-(x, 1)), fib(-(x, 2))) ; f(false, x) => 1 ;";

impl System {
    fn tgr(&self, strategy: Strategy) -> Tgr {
        Tgr::new(self.program(), strategy)
    }

    fn smaran(&self, strategy: Strategy) -> Smaran {
        Smaran::new(self.program(), strategy)
    }

    fn classic(&self) -> Engines {
        let is_classic = |name: &str| ["tree", "tgr", "smaran"].iter().any(|engine| name.starts_with(engine));
        self.engines().into_iter().filter(|(name, _)| is_classic(name)).collect()
    }
}
