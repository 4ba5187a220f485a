//! The interpreter against native code, with a nursery so small that nearly every allocation collects.
//!
//! Each byte of the input is one choice of the generator, so nearly every input is a correct module.

#[path = "../../engine/machine/tests/machine/generator.rs"]
mod generator;

use std::time::Duration;

use generator::Generator;
use lrr_core::resolve::{ModuleId, Unit};
use lrr_core::{Evaluation, Limit, Limits, Normalizer, Outcome, Printer};
use lrr_engine::internal::are_equal;
use lrr_machine::{Executor, Machine, Options};

use crate::engines::limits;
use crate::load::load_module;

const AXIOMS: [&str; 8] = [
    "",
    "",
    "ac p ;",
    "assoc p ;",
    "comm p, g ;",
    "ac p ; unit p(a) ;",
    "assoc p, h ; unit p(a) ;",
    "ac p, g ; comm h ;",
];

pub fn executors(bytes: &[u8]) {
    let text = module(bytes);
    let unit = load_module(&text);
    if unit.errors().is_empty() {
        assert_executors_agree(&unit, unit.main_module(), &text);
    }
}

/// `again` repeats a call, so that the heap has old objects, and associative terms grow into trees.
pub fn module(bytes: &[u8]) -> String {
    let mut bytes = bytes.iter();
    let mut generator = Generator(|count| bytes.next().map_or(0, |&byte| usize::from(byte) % count));
    let (axioms, rounds) = (generator.pick(&AXIOMS), generator.pick(&[1, 3, 30, 100]));
    let (open, closed, repeated) = (generator.query(&["x", "y"]), generator.query(&[]), generator.query(&["x", "y"]));
    let step = generator.pick(&["STEP", "p(y, STEP)", "p(p(s(x), y), STEP)"]).replace("STEP", &repeated);
    let system = generator.system(axioms).replacen("func ", "func again(2), ", 1);
    format!(
        "module input\n{system}again(0, y) => y ;\nagain(x, y) => again(dec(x), {step}) if >(x, 0) ;\n\
         eval {open} ;\n{closed} ;\nagain({rounds}, {closed}) ;\nend module input\n"
    )
}

pub fn assert_executors_agree(unit: &Unit, module: ModuleId, text: &str) {
    let program = &unit.rules(module).program;
    let new = |executor| Machine::with_options(program.clone(), Options { executor, nursery_bytes: 64 });
    let mut machines = [Executor::Interpreter, Executor::Native].map(new);
    for (_, query) in unit.queries().filter(|(id, _)| id.module == module) {
        let mut both = machines.each_mut().map(|machine| machine.normalize(query.term.root(), &limits()));
        if both.iter().filter(|it| depends_on_the_executor(it)).count() == 1 {
            // With ample room, one that still runs out alone has run away.
            let ample = Limits { time: Some(Duration::from_secs(10)), memory: 256 << 20, ..limits() };
            machines = [Executor::Interpreter, Executor::Native].map(new);
            both = machines.each_mut().map(|machine| machine.normalize(query.term.root(), &ample));
        }
        if both.iter().all(depends_on_the_executor) {
            // The two may now remember different things.
            return;
        }
        let [interpreted, native] = both;
        let printer = Printer::new(unit.signature(), &query.variables);
        let shown = |evaluation: &Evaluation| match &evaluation.outcome {
            Outcome::Normal(graph) => (printer.shortened(graph, graph.root(), 500).text, evaluation.steps),
            other => (format!("{other:?}"), 0),
        };
        let term = printer.term(query.term.root());
        assert_eq!(shown(&interpreted), shown(&native), "interpreted and native, for {term} in\n{text}");
        if let (Outcome::Normal(first), Outcome::Normal(second)) = (&interpreted.outcome, &native.outcome) {
            let are_equal = are_equal([first, second], unit.signature(), &mut Limits::default().start());
            assert_eq!(are_equal, Ok(true), "for {term} in\n{text}");
        }
    }
}

fn depends_on_the_executor(evaluation: &Evaluation) -> bool {
    matches!(evaluation.outcome, Outcome::Limit(Limit::Time | Limit::Memory))
}
