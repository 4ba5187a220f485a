//! What the laboratory's engines tell, made ready for people and programs. `lrr run`, `lrr repl` and the editor
//! share it.
//!
//! Each type here is its own JSON form, and most have a text form too.

mod classes;
mod marks;
mod picture;
mod statistics;
mod step;

use lrr_core::resolve::{ItemId, ModuleId, Query, Rules, Unit};
use lrr_core::{Graph, Head, NodeId, Printer, RuleId, SymbolId, Term};
use lrr_engine::internal::Choice;

pub use classes::Table;
pub use picture::Picture;
pub use statistics::Counts;
pub use step::StepText;

use crate::words::one_line;

const RULE_BYTES: usize = 200;
const SYMBOL_BYTES: usize = 24;

/// Knows the names for the evaluation of one term.
#[derive(Clone, Copy)]
pub struct Describer<'a> {
    unit: &'a Unit,
    rules: &'a Rules,
    pub printer: Printer<'a>,
}

impl<'a> Describer<'a> {
    pub fn new(unit: &'a Unit, module: ModuleId, query: &'a Query) -> Self {
        Self::with_rules(unit, unit.rules(module), query)
    }

    pub fn with_rules(unit: &'a Unit, rules: &'a Rules, query: &'a Query) -> Self {
        Self { unit, rules, printer: Printer::new(unit.signature(), &query.variables) }
    }

    pub fn rule(&self, rule: RuleId) -> String {
        rule_text(self.unit, self.rules.origins[rule.index()])
    }

    fn term(&self, graph: &Graph, node: NodeId, max_bytes: usize) -> String {
        self.printer.shortened(graph, node, max_bytes).text
    }

    fn symbol(&self, head: &Head) -> String {
        match head {
            Head::Symbol(SymbolId::SET) => "{}".to_owned(),
            _ => self.printer.shortened(&Term::leaf(head.clone()).root(), 0, SYMBOL_BYTES).text,
        }
    }
}

/// A rule as it is written, on one line.
pub fn rule_text(unit: &Unit, rule: ItemId) -> String {
    let item = &unit.entry(rule).item;
    one_line(item, item.span, RULE_BYTES).trim_end_matches(';').trim_end().to_owned()
}

/// Says why the steps are those of another engine than the one that was asked for.
pub fn stand_in_note(asked: Choice, watched: Choice) -> Option<String> {
    (asked != watched).then(|| format!("the default engine cannot be watched, so these are the steps of {watched}"))
}
