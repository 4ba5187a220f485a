//! Every executor against expected values, against the others, and against a naive rewriter.

mod axioms;
mod constants;
mod evaluation;
mod executors;
mod generator;
mod limits;
mod random;
mod reference;
mod sizes;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lrr_core::resolve::{Query, Source, Sources, Unit};
use lrr_core::{Evaluation, Limits, Normalizer, Outcome, Printer, Program};
use lrr_machine::{Executor, Machine, Options};
use lrr_syntax::{File, FileId, Format};

/// Both executors, with a nursery so small that nearly every allocation collects.
const STRESSED: [Options; 2] = [
    Options { executor: Executor::Interpreter, nursery_bytes: 64 },
    Options { executor: Executor::Native, nursery_bytes: 64 },
];
const FAIR: Options = Options { executor: Executor::Fair, nursery_bytes: 0 };

fn compiled() -> [Options; 2] {
    STRESSED.map(|options| Options { executor: options.executor, ..Options::default() })
}

struct Module(Arc<Unit>);

impl Module {
    /// `sections` is a module without its first and last line.
    fn new(sections: &str) -> Self {
        let file = File::parse(&format!("module test\n{sections}\nend module test\n"), Format::Module);
        let unit = Unit::load(&Source::new(FileId(0), Path::new("test.m").into(), file), &mut NoImports, None);
        assert!(unit.errors().is_empty(), "{:?} in\n{sections:.2000}", unit.errors());
        Self(unit)
    }

    fn program(&self) -> Arc<Program> {
        self.0.rules(self.0.main_module()).program.clone()
    }

    fn query(&self, term: &str) -> Arc<Query> {
        self.0.parse_query(self.0.main_module(), term).unwrap()
    }

    fn machine(&self, options: Options) -> Machine {
        Machine::with_options(self.program(), options)
    }

    /// The normal form, or else the outcome's name, and the steps.
    fn run(&self, machine: &mut Machine, term: &str, limits: &Limits) -> (String, u64) {
        let query = self.query(term);
        let Evaluation { outcome, steps, .. } = machine.normalize(query.term.root(), limits);
        let text = match outcome {
            Outcome::Normal(graph) => {
                Printer::new(self.0.signature(), &query.variables).shortened(&graph, graph.root(), 1 << 20).text
            }
            other => format!("{other:?}"),
        };
        (text, steps)
    }

    #[track_caller]
    fn check_with(&self, options: &[Options], cases: &[(&str, &str)]) {
        let limits = Limits { steps: Some(20_000_000), ..Limits::default() };
        for &options in options {
            let mut machine = self.machine(options);
            for (term, expected) in cases {
                assert_eq!(self.run(&mut machine, term, &limits).0, *expected, "{term:.200} with {options:?}");
            }
        }
    }

    #[track_caller]
    fn check(&self, cases: &[(&str, &str)]) {
        self.check_with(&[STRESSED[0], STRESSED[1], FAIR], cases);
    }
}

struct NoImports;

impl Sources for NoImports {
    fn source(&mut self, _: &Path) -> io::Result<Arc<Source>> {
        Err(io::ErrorKind::NotFound.into())
    }

    fn list(&mut self, _: &Path) -> Vec<PathBuf> {
        Vec::new()
    }

    fn import_folders(&self) -> Vec<PathBuf> {
        Vec::new()
    }
}
