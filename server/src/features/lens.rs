//! The lens above each term to evaluate: its normal form, or an offer to find it. Steps and Compare follow it.

use lrr_core::Limit;
use lrr_core::resolve::{ItemId, ModuleId};
use lrr_engine::internal::{Answer, Choice, PrintedCycle, Value};
use lrr_syntax::Span;

use super::View;
use super::evaluate::{automatic, is_term, known, query};
use crate::memory::granted;
use crate::words::{count, duration, shorten};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lens {
    /// The item that it is about.
    pub span: Span,
    pub kind: LensKind,
    /// `None` while it would take work: see [`resolve`].
    pub title: Option<String>,
}

/// What a click does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LensKind {
    Evaluate,
    Steps,
    Compare,
    /// Opens the proof: see [`summary`](super::summary).
    Summary,
}

const RESULT_BYTES: usize = 80;

/// The lenses of the items that touch `span`. Nothing is evaluated.
pub fn lenses(view: &View, span: Span) -> Vec<Lens> {
    let lens = |id: ItemId| {
        let title = match query(view, id) {
            Some(query) => known(view, id.module, query).map(|answer| title(view, id.module, &answer)),
            None => Some("no result: this term has an error".to_owned()),
        };
        Lens { span: view.entry(id).span(), kind: LensKind::Evaluate, title }
    };
    view.items_in(span).filter(|&id| is_term(view, id)).map(lens).collect()
}

/// The lenses that follow the one of a term without an error. They cost nothing until they are clicked.
pub fn laboratory(view: &View, lens: &Lens) -> impl Iterator<Item = Lens> + use<> {
    let (span, is_sound) = (lens.span, view.item_at(lens.span.start).and_then(|id| query(view, id)).is_some());
    let both = [(LensKind::Steps, "Steps"), (LensKind::Compare, "Compare")].into_iter().filter(move |_| is_sound);
    both.map(move |(kind, title)| Lens { span, kind, title: Some(title.to_owned()) })
}

/// The lens of the item at `span` with its title, found within the automatic budget.
pub fn resolve(view: &View, span: Span) -> Option<Lens> {
    let lens = lenses(view, span).into_iter().find(|lens| lens.span == span)?;
    let evaluated = || {
        let id = view.item_at(span.start)?;
        Some(title(view, id.module, &automatic(view, id.module, query(view, id)?)))
    };
    Some(Lens { title: Some(lens.title.or_else(evaluated)?), ..lens })
}

fn title(view: &View, module: ModuleId, answer: &Answer) -> String {
    let engine = chosen_engine(view, module).map(|engine| format!(" · {engine}"));
    verdict(view, answer) + &engine.unwrap_or_default()
}

/// The engine that evaluates in a module, unless the settings leave it at the default.
pub fn chosen_engine(view: &View, module: ModuleId) -> Option<String> {
    let chosen = Some(view.snapshot.settings.choice).filter(|&chosen| chosen != Choice::default())?;
    Some(match chosen.able_to_run(&view.rules(module).program) {
        able if able == chosen => chosen.to_string(),
        able => format!("{able}, as {} cannot apply context rules", chosen.engine().name()),
    })
}

fn verdict(view: &View, answer: &Answer) -> String {
    let cost = format!("in {}, {}", count(answer.steps, "step"), duration(answer.elapsed));
    let expected = answer.expected.as_ref().map(|expected| expected.shortened(RESULT_BYTES));
    match (answer.value.shortened(RESULT_BYTES), expected) {
        (Value::Limit(limit), _) | (_, Some(Value::Limit(limit))) => {
            format!("▶ Evaluate ({})", over_budget(view, limit))
        }
        (Value::Loop, _) => shorten(&looping(answer.cycle.as_ref()), 2 * RESULT_BYTES),
        (Value::Normal(result), None) => format!("⇒ {} {cost}", result.text),
        (Value::Normal(result), _) if answer.passed == Some(true) => format!("✓ {} {cost}", result.text),
        (Value::Normal(result), Some(Value::Normal(expected))) => format!("✗ {}, not {}", result.text, expected.text),
        (Value::Normal(result), Some(Value::Loop)) => format!("✗ {}, but the expected term loops", result.text),
    }
}

pub fn looping(cycle: Option<&PrintedCycle>) -> String {
    format!("no normal form: {}", cycle.map_or("its value depends on itself".to_owned(), ToString::to_string))
}

/// Why an automatic evaluation stopped.
pub fn over_budget(view: &View, limit: Limit) -> String {
    let budget = view.snapshot.settings.automatic;
    match limit {
        Limit::Steps => format!("takes more than {}", count(budget.steps, "step")),
        Limit::Time => format!("takes more than {}", duration(budget.time)),
        Limit::Memory => format!("takes more than {} MiB", granted(budget.memory) >> 20),
        Limit::IntegerSize => "takes a very large integer".to_owned(),
        Limit::Cancelled => "was interrupted".to_owned(),
    }
}
