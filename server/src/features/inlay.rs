//! Inlay hints: the normal form after each term to evaluate, for those who turn them on.

use lrr_engine::internal::Value;
use lrr_syntax::{ItemKind, Span};

use super::View;
use super::evaluate::{automatic, known, query};

#[derive(Debug, PartialEq, Eq)]
pub struct Hint {
    pub offset: u32,
    pub label: String,
}

const RESULT_BYTES: usize = 60;
/// A request evaluates for this many times the budget of one term; after that it shows only what is known.
const TERMS_OF_TIME: u32 = 4;

/// An expectation that holds gets no hint: its result is already written.
pub fn hints(view: &View, span: Span) -> Vec<Hint> {
    let settings = &view.snapshot.settings;
    if !settings.inlay_results {
        return Vec::new();
    }
    let mut limits = settings.automatic_limits(&view.cancel);
    limits.time = limits.time.map(|time| time.saturating_mul(TERMS_OF_TIME));
    let meter = limits.start();
    let hints = view.items_in(span).filter_map(|id| {
        let (entry, query) = (view.entry(id), query(view, id)?);
        let ItemKind::Eval(eval) = &entry.item.kind else { return None };
        let answer =
            if meter.check().is_ok() { automatic(view, id.module, query) } else { known(view, id.module, query)? };
        let Value::Normal(result) = answer.value.shortened(RESULT_BYTES) else { return None };
        let hint = Hint { offset: entry.start + eval.term.span().end, label: format!("⇒ {}", result.text) };
        (answer.passed != Some(true)).then_some(hint)
    });
    hints.collect()
}
