//! The Steps lens: a reduction that can be walked through.
//!
//! No step is stored. An engine takes the same steps each time, so a page of them is made by running it again.

use std::fmt::Write;
use std::ops::ControlFlow;
use std::sync::Arc;

use lrr_core::resolve::{Place, Unit};
use lrr_core::{Cancel, Graph, Limit, Limits, Outcome};
use lrr_engine::internal::watch::{Cause, Class, Step};
use lrr_engine::internal::{Choice, Engine, Loaded, PrintedCycle, follow};
use serde::Serialize;

use super::View;
use super::evaluate::Request;
use super::lens::looping;
use crate::lab::{Describer, Picture, StepText, Table, stand_in_note};
use crate::words::{count, grouped, sentence};

pub struct Trace {
    pub summary: Summary,
    /// As it was at the start, whatever has been edited since.
    unit: Arc<Unit>,
    request: Request,
    choice: Choice,
    memory: usize,
}

#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    pub term: String,
    engine: String,
    /// Why it is not the engine of the settings.
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    /// All steps.
    length: u64,
    /// Those that apply a rule.
    steps: u64,
    outcome: &'static str,
    /// How it ends, in a sentence.
    message: String,
    /// The term as it is given.
    start: Picture,
}

#[derive(Debug, Serialize)]
pub struct Frame {
    #[serde(flatten)]
    text: StepText,
    before: Picture,
    after: Picture,
    #[serde(skip_serializing_if = "Option::is_none")]
    table: Option<Table>,
    /// Where the rule is written.
    #[serde(skip)]
    pub place: Option<Place>,
}

pub const USUAL_NODES: usize = 32;
/// The rule applications of one trace. Each step that is shown costs the size of a term that they may have built.
const MOST_STEPS: u64 = 100_000;
const STEPS_IN_TEXT: u64 = 500;
const RESULT_BYTES: usize = 400;

impl Trace {
    /// Runs the term once, for the length and the end. `None` if that is cancelled.
    pub fn new(view: &View, request: Request) -> Option<Trace> {
        let (settings, program) = (&view.snapshot.settings, &view.unit.rules(request.module).program);
        let choice = settings.choice.able_to_run(program).watchable(program);
        let refusal = settings.choice.check(program).err().map(|refusal| refusal.to_string());
        let note = refusal.or_else(|| stand_in_note(settings.choice, choice)).map(|note| sentence(&note));

        let limits = Limits { steps: Some(MOST_STEPS), ..settings.laboratory_limits(&view.cancel) };
        let Ok(Loaded::Lab(mut engine)) = choice.load(program) else { unreachable!("it is able and watchable") };
        let term = request.query.term.root();
        let (evaluation, length) = follow(&mut *engine, term, &limits, u64::MAX, &mut |_| ControlFlow::Continue(()));
        let (describer, cost) =
            (Describer::new(&view.unit, request.module, &request.query), count(evaluation.steps, "rule application"));
        let (outcome, message) = match &evaluation.outcome {
            Outcome::Limit(Limit::Cancelled) => return None,
            Outcome::Limit(limit) => ("limit", format!("No normal form after {cost}: {limit}.")),
            Outcome::Loop => {
                let cycle = engine.cycle().map(|cycle| PrintedCycle::new(&cycle, describer.printer));
                ("loop", format!("After {cost}, {}", looping(cycle.as_ref())))
            }
            Outcome::Normal(result) => {
                let result = describer.printer.shortened(result, result.root(), RESULT_BYTES).text;
                ("normal", format!("Normal form, after {cost}: {result}"))
            }
        };
        let start = describer.picture(&Graph::from(term), USUAL_NODES);
        let (term, engine, steps) = (request.term.clone(), choice.to_string(), evaluation.steps);
        let summary = Summary { term, engine, note, length, steps, outcome, message, start };
        Some(Trace { summary, unit: view.unit.clone(), request, choice, memory: limits.memory })
    }

    /// Shows `visit` the steps from the one numbered `first`, each in about `nodes` nodes, until it breaks off.
    pub fn replay(&self, first: u64, nodes: usize, cancel: &Cancel, mut visit: impl FnMut(Frame) -> ControlFlow<()>) {
        let Request { module, query, .. } = &self.request;
        let (rules, describer) = (self.unit.rules(*module), Describer::new(&self.unit, *module, query));
        let (Ok(Loaded::Lab(mut engine)), true) = (self.choice.load(&rules.program), first <= self.summary.length)
        else {
            return;
        };
        // The step before the first tells which classes the first has changed.
        let skip = first.saturating_sub(if self.choice.engine() == Engine::Smaran { 2 } else { 1 });
        let (mut number, mut earlier) = (skip, None::<Vec<Class>>);
        let mut describe = |step: Step| {
            number += 1;
            if number >= first {
                let [before, after] = describer.pictures(&step, nodes);
                let table = step.classes.as_ref().map(|classes| describer.table(classes, earlier.as_deref()));
                let rule = if let Cause::Rule(rule) = step.cause { Some(rules.origins[rule.index()]) } else { None };
                let place = rule.map(|rule| self.unit.place(rule, self.unit.entry(rule).item.span));
                visit(Frame { text: describer.step(number, &step), before, after, table, place })?;
            }
            earlier = step.classes;
            if number < self.summary.length { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let limits = Limits { memory: self.memory, cancel: cancel.clone(), ..Limits::default() };
        follow(&mut *engine, query.term.root(), &limits, skip, &mut describe);
    }

    /// For a client without the view.
    pub fn text(&self, cancel: &Cancel) -> String {
        let Summary { term, engine, note, length, message, .. } = &self.summary;
        let mut text = format!("Steps of {term}, by {engine}\n");
        text.extend(note.iter().map(|note| format!("{note}\n")));
        self.replay(1, USUAL_NODES, cancel, |frame| {
            _ = write!(text, "\n{}", frame.text);
            text.extend(frame.table.map(|table| format!("\n      {table}")));
            if frame.text.step < STEPS_IN_TEXT { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        if *length > STEPS_IN_TEXT {
            _ = write!(text, "\n\nAnd {} more, which `lrr run --trace` prints.", grouped(length - STEPS_IN_TEXT));
        }
        format!("{}\n\n{message}\n", text.trim_end())
    }
}
