//! The Compare lens: what one term costs in every engine and strategy, each from a fresh start.

use std::fmt;

use lrr_core::{Graph, Limit, Normalizer, Outcome};
use lrr_engine::internal::{Choice, Engine, Strategy, are_equal};
use serde::Serialize;

use super::View;
use super::evaluate::Request;
use crate::lab::{Counts, Describer};
use crate::words::{bytes, duration, grouped, milliseconds, percentage};

#[derive(Debug, Serialize)]
pub struct Comparison {
    pub term: String,
    /// The first normal form that was found.
    result: Option<String>,
    rows: Vec<Row>,
    notes: Vec<String>,
}

#[derive(Debug, Serialize)]
struct Row {
    engine: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    strategy: Option<&'static str>,
    outcome: &'static str,
    milliseconds: f64,
    steps: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    statistics: Option<Counts>,
    /// Why it has not given the result of the comparison.
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
}

const RESULT_BYTES: usize = 200;

/// `None` if it is cancelled.
pub fn compare(view: &View, request: Request) -> Option<Comparison> {
    let (program, limits) =
        (&view.unit.rules(request.module).program, view.snapshot.settings.laboratory_limits(&view.cancel));
    let describer = Describer::new(&view.unit, request.module, &request.query);
    let print = |result: &Graph| describer.printer.shortened(result, result.root(), RESULT_BYTES).text;
    let (mut first, mut rows) = (None::<Graph>, Vec::new());
    for choice in Choice::all().filter(|choice| choice.resolved(program) == *choice) {
        let Ok(mut engine) = choice.load(program) else { continue };
        let evaluation = engine.normalize(request.query.term.root(), &limits);
        let (outcome, message) = match (evaluation.outcome, &first) {
            (Outcome::Limit(Limit::Cancelled), _) => return None,
            (Outcome::Limit(limit), _) => ("limit", Some(limit.to_string())),
            (Outcome::Loop, _) => ("loop", Some("it found a loop".to_owned())),
            (Outcome::Normal(result), Some(first)) => {
                let differs = are_equal([first, &result], program.signature(), &mut limits.start()) == Ok(false);
                ("normal", differs.then(|| format!("another normal form: {}", print(&result))))
            }
            (Outcome::Normal(result), None) => {
                first = Some(result);
                ("normal", None)
            }
        };
        rows.push(Row {
            engine: choice.engine().name(),
            strategy: choice.strategy().map(Strategy::name),
            outcome,
            milliseconds: milliseconds(evaluation.elapsed),
            steps: evaluation.steps,
            statistics: engine.watchable().map(|engine| describer.counts(choice, &engine.statistics())),
            message,
        });
    }
    let time = duration(limits.time.unwrap_or_default());
    let mut notes = vec![format!("Each ran once, without history, for at most {time}. Steps are rule applications.")];
    notes.push(match program.has_context_rules() {
        true => format!("Only {} can apply context rules.", Engine::Acd.name()),
        false => format!("{} is compiled, and counts only its steps.", Engine::Auto.name()),
    });
    Some(Comparison { term: request.term, result: first.as_ref().map(print), rows, notes })
}

const TITLES: [&str; 9] =
    ["engine", "strategy", "ms", "steps", "match attempts", "successful", "symbols", "memory", ""];
/// The others hold words.
const NUMBERS: std::ops::Range<usize> = 2..8;

impl Row {
    fn cells(&self) -> [String; TITLES.len()] {
        let counted = |cell: fn(&Counts) -> Option<String>| self.statistics.as_ref().and_then(cell).unwrap_or_default();
        [
            self.engine.to_owned(),
            self.strategy.unwrap_or_default().to_owned(),
            format!("{:.3}", self.milliseconds),
            grouped(self.steps),
            counted(|counts| Some(grouped(counts.match_attempts))),
            counted(|counts| percentage(counts.matches, counts.match_attempts)),
            counted(|counts| Some(grouped(counts.symbols_inspected))),
            counted(|counts| Some(bytes(counts.memory))),
            self.message.clone().unwrap_or_default(),
        ]
    }
}

/// For a client without the view.
impl fmt::Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let result = self.result.as_ref().map(|result| format!(" ⇒ {result}")).unwrap_or_default();
        writeln!(out, "{}{result}\n", self.term)?;
        let lines: Vec<_> = std::iter::once(TITLES.map(String::from)).chain(self.rows.iter().map(Row::cells)).collect();
        for line in &lines {
            let cells = line.iter().enumerate().map(|(column, cell)| {
                let width = lines.iter().map(|line| line[column].len()).max().unwrap_or(0);
                if NUMBERS.contains(&column) { format!("{cell:>width$}") } else { format!("{cell:width$}") }
            });
            writeln!(out, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        writeln!(out, "\n{}", self.notes.join("\n"))
    }
}
