//! One step in words: its rule, position and substitution.

use std::fmt;

use lrr_core::{Graph, NodeId, TermView};
use lrr_engine::internal::watch::{Cause, Step};
use serde::Serialize;

use super::Describer;

#[derive(Clone, Debug, Serialize)]
pub struct StepText {
    /// From 1. Built-ins and the other causes are counted too.
    pub step: u64,
    cause: &'static str,
    /// From 1, among the rules in force.
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<u32>,
    by: String,
    depth: usize,
    /// Argument numbers, from 1.
    position: Vec<u32>,
    substitution: Vec<Binding>,
    redex: String,
    replacement: String,
    term: String,
}

#[derive(Clone, Debug, Serialize)]
struct Binding {
    variable: String,
    value: String,
}

const TERM_BYTES: usize = 1000;
const PART_BYTES: usize = 200;
/// How much of a longer position the text has at each end.
const POSITION_ENDS: usize = 8;
const MOST_INDENTED: usize = 10;

impl Describer<'_> {
    pub fn step(&self, number: u64, step: &Step) -> StepText {
        let (cause, rule, by) = match step.cause {
            Cause::Rule(rule) => ("rule", Some(rule.0 + 1), self.rule(rule)),
            Cause::Builtin(builtin) => ("builtin", None, format!("built-in {}", builtin.name())),
            Cause::Axioms => ("axioms", None, "the axioms".to_owned()),
            Cause::History => ("history", None, "a remembered result".to_owned()),
        };
        let part = |node| self.term(&step.graph, node, PART_BYTES);
        let bindings = self.bindings(step).map(|(name, node)| Binding { variable: name.to_owned(), value: part(node) });
        StepText {
            step: number,
            cause,
            rule,
            by,
            depth: step.depth,
            position: step.position.iter().map(|index| index + 1).collect(),
            substitution: bindings.collect(),
            redex: part(subterm(&step.graph, step.before, &step.position)),
            replacement: part(subterm(&step.graph, step.after, &step.position)),
            term: self.term(&step.graph, step.after, TERM_BYTES),
        }
    }

    fn bindings(&self, step: &Step) -> impl Iterator<Item = (&str, NodeId)> {
        let names = if let Cause::Rule(rule) = step.cause { &self.rules.program.rule(rule).variables[..] } else { &[] };
        names.iter().map(|name| &**name).zip(step.substitution.iter().copied())
    }
}

/// The nodes from `root` to a position. A collapse of an associative term can end the way early.
pub(super) fn way(graph: &Graph, root: NodeId, position: &[u32]) -> impl Iterator<Item = NodeId> {
    let mut indices = position.iter();
    std::iter::successors(Some(root), move |&node| graph.arguments_of(node).nth(*indices.next()? as usize))
}

pub(super) fn subterm(graph: &Graph, root: NodeId, position: &[u32]) -> NodeId {
    way(graph, root, position).last().unwrap_or(root)
}

/// Two lines: what was done, and the term that it gave. Steps in a condition are set in.
impl fmt::Display for StepText {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dotted = |part: &[u32]| part.iter().map(u32::to_string).collect::<Vec<_>>().join(".");
        let position = match self.position.len() {
            0 => "the root".to_owned(),
            length if length <= 3 * POSITION_ENDS => dotted(&self.position),
            length => {
                let (start, end) = (&self.position[..POSITION_ENDS], &self.position[length - POSITION_ENDS..]);
                format!("{}…{} ({length} deep)", dotted(start), dotted(end))
            }
        };
        let indentation = "| ".repeat(self.depth.min(MOST_INDENTED));
        write!(out, "{:>4}. {indentation}{}  at {position}", self.step, self.by)?;
        // A condition is shown nowhere before its first step, and a built-in has no variables to show its arguments.
        if self.depth > 0 && self.cause == "builtin" {
            write!(out, "  on {}", self.redex)?;
        }
        for (index, Binding { variable, value }) in self.substitution.iter().enumerate() {
            write!(out, "{} {variable} = {value}", if index == 0 { "  with" } else { "," })?;
        }
        write!(out, "\n      {indentation}→ {}", self.term)
    }
}
