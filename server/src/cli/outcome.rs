//! The limits of an evaluation, and how `lrr run` and `lrr repl` say what became of it.

use std::time::Duration;

use lrr_core::{Graph, Limit, Limits, Outcome, Printer};
use lrr_engine::internal::{Evaluated, Observed};
use serde::Serialize;
use serde_json::{Value, json};

use super::input::seconds;
use crate::lab::Counts;
use crate::memory::{granted, shortfall};
use crate::words::{counted, milliseconds};

/// How much of a term a message quotes.
pub const QUOTED_BYTES: usize = 200;

/// How much of an expected result JSON holds.
const EXPECTED_BYTES: usize = 1 << 20;

#[derive(clap::Args)]
pub struct LimitFlags {
    /// Stop a term after this many rule applications
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Stop after this time: the whole of a run, or one term of the repl
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Stop a term that needs more memory
    #[arg(long, value_name = "MiB", default_value_t = (Limits::DEFAULT_MEMORY >> 20) as u32)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    max_memory: u32,
}

/// Why a term has no result.
pub struct Stop {
    pub outcome: &'static str,
    pub message: String,
}

/// The JSON for a term.
#[derive(Serialize)]
pub struct Row<'a, R> {
    outcome: &'a str,
    result: Option<R>,
    steps: u64,
    milliseconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    passed: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cycle: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub statistics: Option<&'a Counts>,
}

impl LimitFlags {
    pub fn limits(&self) -> Limits {
        Limits { steps: self.max_steps, time: self.timeout, memory: granted(self.wanted_memory()), ..Limits::default() }
    }

    fn wanted_memory(&self) -> usize {
        (self.max_memory as usize).saturating_mul(1 << 20)
    }

    pub fn stop(&self, observed: &Observed) -> Option<Stop> {
        let limited = |message| Some(Stop { outcome: "limit", message });
        let with_flag = |limit: &Limit| match limit {
            Limit::Steps => format!("{limit} (--max-steps {})", self.max_steps.unwrap_or_default()),
            Limit::Time => format!("{limit} (--timeout {})", self.timeout.unwrap_or_default().as_secs_f64()),
            Limit::Memory | Limit::IntegerSize if let Some(room) = shortfall(self.wanted_memory()) => {
                format!("{limit} ({room})")
            }
            Limit::Memory | Limit::IntegerSize => format!("{limit} (--max-memory {})", self.max_memory),
            Limit::Cancelled => limit.to_string(),
        };
        match (&observed.evaluated.evaluation.outcome, &observed.evaluated.expected) {
            (Outcome::Limit(limit), _) => limited(with_flag(limit)),
            (Outcome::Loop, _) => {
                let cycle = observed.cycle.as_ref().map(|cycle| format!(": {cycle}")).unwrap_or_default();
                let message = format!("it has no normal form, as its value depends on itself{cycle}");
                Some(Stop { outcome: "loop", message })
            }
            (_, Some(Outcome::Limit(limit))) => limited(format!("on the right of `==`, {}", with_flag(limit))),
            (Outcome::Normal(_), _) => None,
        }
    }
}

impl<'a, R> Row<'a, R> {
    pub fn new(printer: Printer<'_>, observed: &Observed, stop: Option<&'a Stop>, result: Option<R>) -> Self {
        let Evaluated { evaluation, expected, passed } = &observed.evaluated;
        let expected = expected.as_ref().and_then(normal_form);
        Row {
            outcome: stop.map_or("normal", |stop| stop.outcome),
            result,
            steps: evaluation.steps,
            milliseconds: milliseconds(evaluation.elapsed),
            expected: expected.map(|graph| printer.shortened(graph, graph.root(), EXPECTED_BYTES).text),
            passed: *passed,
            message: stop.map(|stop| &*stop.message),
            cycle: observed.cycle.as_ref().map(|cycle| match &cycle.around {
                None => json!({ "terms": cycle.terms, "length": cycle.length }),
                Some(around) => json!({ "terms": cycle.terms, "length": cycle.length, "around": around }),
            }),
            statistics: None,
        }
    }
}

pub fn normal_form(outcome: &Outcome) -> Option<&Graph> {
    if let Outcome::Normal(graph) = outcome { Some(graph) } else { None }
}

/// `6 steps in 0.012 ms`, and a line for each of the `counts`.
pub fn cost(evaluated: &Evaluated, counts: Option<&Counts>) -> String {
    let (steps, time) = (counted(evaluated.evaluation.steps, "step"), evaluated.evaluation.elapsed);
    let counts = counts.map(|counts| format!("\n{counts}")).unwrap_or_default();
    format!("{steps} in {:.3} ms{counts}", time.as_secs_f64() * 1e3)
}

pub fn mismatch(printer: Printer<'_>, term: &str, evaluated: &Evaluated) -> String {
    let show = |outcome: Option<&Outcome>| match outcome {
        Some(Outcome::Normal(graph)) => format!("`{}`", printer.shortened(graph, graph.root(), QUOTED_BYTES).text),
        _ => "a term without a normal form".to_owned(),
    };
    let (result, expected) = (show(Some(&evaluated.evaluation.outcome)), show(evaluated.expected.as_ref()));
    format!("`{term}` gives {result}, but {expected} was expected")
}
