//! A module in a string, and ways to run its terms.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lrr_core::resolve::{Query, Sources, Unit};
use lrr_core::{Evaluation, Graph, Limits, NodeId, Normalizer, Outcome, Printer, Program};
use lrr_engine::internal::{Choice, Files, Loaded};
use lrr_lab::watch::{Step, Watchable, Watcher};
use proptest::test_runner::{RngAlgorithm, TestRng};

/// So many generators, or as many as `LRR_RANDOM_SYSTEMS` says.
pub fn seeded(count: u64) -> impl Iterator<Item = TestRng> {
    let count = std::env::var("LRR_RANDOM_SYSTEMS").map_or(count, |count| count.parse().unwrap());
    (0..count).map(|seed| TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_be_bytes().repeat(4)))
}

/// Runs on a stack that a few thousand native calls would overflow.
pub fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(192 << 10).spawn(test).unwrap().join().unwrap();
}

pub struct System(pub Arc<Unit>);

/// Each with its name, such as `tgr (alu)`.
pub type Engines = Vec<(String, Box<dyn Watchable>)>;

/// Wants so many steps, and then breaks off.
pub struct Recorder(pub Vec<Step>, pub usize);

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
    pub fn new(sections: &str) -> Self {
        let path = PathBuf::from("test.m");
        let mut texts = HashMap::from([(path, format!("module test\n{sections}\nend module test"))]);
        let mut files = Files::new(&mut texts);
        let source = files.source(Path::new("test.m")).unwrap();
        let system = Self(Unit::load(&source, &mut files, None));
        assert!(system.0.errors().is_empty(), "{:?} in\n{sections}", system.0.errors());
        system
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.0.rules(self.0.main_module()).program
    }

    /// Every engine of the papers, with each of its strategies.
    pub fn engines(&self) -> Engines {
        let load = |choice: Choice| match choice.load(self.program()).unwrap() {
            Loaded::Lab(engine) => Some((choice.to_string(), engine)),
            Loaded::Plain(_) => None,
        };
        Choice::all().filter_map(load).collect()
    }

    #[track_caller]
    pub fn always_gives(&self, cases: &[(&str, &str)]) {
        self.each_gives(self.engines(), cases);
    }

    /// One engine takes all the terms, so that it meets its own history.
    #[track_caller]
    pub fn each_gives(&self, engines: Engines, cases: &[(&str, &str)]) {
        for (name, mut engine) in engines {
            for (term, expected) in cases {
                assert_eq!(self.run(&mut *engine, term).0, *expected, "{term} in {name}");
            }
        }
    }

    pub fn query(&self, term: &str) -> Arc<Query> {
        self.0.parse_query(self.0.main_module(), term).unwrap()
    }

    pub fn show(&self, query: &Query, graph: &Graph, node: NodeId) -> String {
        Printer::new(self.0.signature(), &query.variables).shortened(graph, node, 1 << 16).text
    }

    /// The normal form, or else the outcome's name; and the steps.
    pub fn describe(&self, query: &Query, Evaluation { outcome, steps, .. }: Evaluation) -> (String, u64) {
        match outcome {
            Outcome::Normal(result) => (self.show(query, &result, result.root()), steps),
            other => (format!("{other:?}"), steps),
        }
    }

    pub fn run_within(&self, engine: &mut dyn Normalizer, term: &str, limits: &Limits) -> (String, u64) {
        let query = self.query(term);
        self.describe(&query, engine.normalize(query.term.root(), limits))
    }

    pub fn run(&self, engine: &mut dyn Normalizer, term: &str) -> (String, u64) {
        self.run_within(engine, term, &Limits { steps: Some(100_000), memory: 64 << 20, ..Limits::default() })
    }

    pub fn steps(&self, engine: &mut dyn Watchable, term: &str, most: usize) -> Vec<Step> {
        let mut recorder = Recorder(Vec::new(), most);
        engine.watch(self.query(term).term.root(), &Limits::default(), &mut recorder);
        recorder.0
    }

    /// The term after each step.
    pub fn trace(&self, engine: &mut dyn Watchable, term: &str) -> Vec<String> {
        let query = self.query(term);
        self.steps(engine, term, 1000).iter().map(|step| self.show(&query, &step.graph, step.after)).collect()
    }
}
