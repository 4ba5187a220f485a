//! What an engine has counted.

use std::cmp::Reverse;
use std::fmt;

use lrr_core::RuleId;
use lrr_engine::internal::watch::Statistics;
use lrr_engine::internal::{Choice, Strategy};
use serde::Serialize;

use super::Describer;
use crate::words::{bytes, grouped, percentage};

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Counts {
    engine: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    strategy: Option<&'static str>,
    pub match_attempts: u64,
    pub matches: u64,
    pub symbols_inspected: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    classes: Option<u64>,
    /// Bytes.
    pub memory: usize,
    /// Those that were applied, the busiest first.
    rules: Vec<RuleCount>,
}

#[derive(Clone, Debug, Serialize)]
struct RuleCount {
    rule: u32,
    text: String,
    steps: u64,
}

impl Describer<'_> {
    pub fn counts(&self, choice: Choice, statistics: &Statistics) -> Counts {
        let applied = (0..).zip(&statistics.steps_by_rule).filter(|&(_, &steps)| steps > 0);
        let mut rules: Vec<_> =
            applied.map(|(id, &steps)| RuleCount { rule: id + 1, text: self.rule(RuleId(id)), steps }).collect();
        rules.sort_by_key(|rule| Reverse(rule.steps));
        Counts {
            engine: choice.engine().name(),
            strategy: choice.strategy().map(Strategy::name),
            match_attempts: statistics.match_attempts,
            matches: statistics.matches,
            symbols_inspected: statistics.symbols_inspected,
            classes: statistics.classes,
            memory: statistics.memory,
            rules,
        }
    }
}

/// A line for each count.
impl fmt::Display for Counts {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let strategy = self.strategy.map(|strategy| format!(" ({strategy})")).unwrap_or_default();
        let rate = percentage(self.matches, self.match_attempts).map(|rate| format!(", {rate} successful"));
        write!(out, "  engine             {}{strategy}", self.engine)?;
        write!(out, "\n  match attempts     {}{}", grouped(self.match_attempts), rate.unwrap_or_default())?;
        write!(out, "\n  symbols inspected  {}", grouped(self.symbols_inspected))?;
        self.classes.iter().try_for_each(|&classes| write!(out, "\n  classes            {}", grouped(classes)))?;
        write!(out, "\n  memory             {}", bytes(self.memory))?;
        let width = self.rules.first().map_or(0, |busiest| grouped(busiest.steps).len());
        for (index, RuleCount { text, steps, .. }) in self.rules.iter().enumerate() {
            let title = if index == 0 { "steps by rule" } else { "" };
            write!(out, "\n  {title:19}{:>width$}  {text}", grouped(*steps))?;
        }
        Ok(())
    }
}
