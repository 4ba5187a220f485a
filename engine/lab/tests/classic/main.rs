//! Tree, TGR and Smaran against their papers, the language, and a naive rewriter.

mod history;
mod language;
mod limits;
mod naive;
mod papers;
mod random;
mod strategies;

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lrr_core::resolve::{Query, Sources, Unit};
use lrr_core::{Evaluation, Graph, Limits, NodeId, Outcome, Printer, Program};
use lrr_engine::internal::Files;
use lrr_lab::watch::{Step, Watchable, Watcher};
use lrr_lab::{Smaran, Strategy, Tgr};

const FIBONACCI: &str = "var x ; func fib(1), f(2) ;
    rule fib(x) => f(>(x, 1), x) ; f(true, x) => +(fib(-(x, 1)), fib(-(x, 2))) ; f(false, x) => 1 ;";

struct System(Arc<Unit>);

/// Wants so many steps, and then breaks off.
struct Recorder(Vec<Step>, usize);

impl Watcher for Recorder {
    fn wants_step(&mut self) -> bool {
        true
    }

    fn step(&mut self, step: Step) -> ControlFlow<()> {
        self.0.push(step);
        if self.0.len() < self.1 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

impl System {
    fn new(sections: &str) -> Self {
        let path = PathBuf::from("classic.m");
        let mut texts = HashMap::from([(path, format!("module classic\n{sections}\nend module classic"))]);
        let mut files = Files::new(&mut texts);
        let source = files.source(Path::new("classic.m")).unwrap();
        let system = Self(Unit::load(&source, &mut files, None));
        assert!(system.0.errors().is_empty(), "{:?} in\n{sections}", system.0.errors());
        system
    }

    fn program(&self) -> &Arc<Program> {
        &self.0.rules(self.0.main_module()).program
    }

    fn query(&self, term: &str) -> Arc<Query> {
        self.0.parse_query(self.0.main_module(), term).unwrap()
    }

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

    fn show(&self, query: &Query, graph: &Graph, node: NodeId) -> String {
        Printer::new(self.0.signature(), &query.variables).shortened(graph, node, 1 << 16).text
    }

    /// The normal form, or else the outcome's name; and the steps.
    fn describe(&self, query: &Query, Evaluation { outcome, steps, .. }: Evaluation) -> (String, u64) {
        match outcome {
            Outcome::Normal(result) => (self.show(query, &result, result.root()), steps),
            other => (format!("{other:?}"), steps),
        }
    }

    fn run_within(&self, engine: &mut dyn Watchable, term: &str, limits: &Limits) -> (String, u64) {
        let query = self.query(term);
        self.describe(&query, engine.normalize(query.term.root(), limits))
    }

    fn run(&self, engine: &mut dyn Watchable, term: &str) -> (String, u64) {
        self.run_within(engine, term, &Limits { steps: Some(100_000), memory: 64 << 20, ..Limits::default() })
    }

    fn steps(&self, engine: &mut dyn Watchable, term: &str, most: usize) -> Vec<Step> {
        let mut recorder = Recorder(Vec::new(), most);
        engine.watch(self.query(term).term.root(), &Limits::default(), &mut recorder);
        recorder.0
    }

    /// The term after each step.
    fn trace(&self, engine: &mut dyn Watchable, term: &str) -> Vec<String> {
        let query = self.query(term);
        self.steps(engine, term, 1000).iter().map(|step| self.show(&query, &step.graph, step.after)).collect()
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
