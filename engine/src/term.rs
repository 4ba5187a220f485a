//! Terms to evaluate, and what becomes of them.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use lrr_core::resolve::{ModuleId, Query, Unit};
use lrr_core::{Graph, Printer};

use crate::evaluate::{engine_for, evaluate};
use crate::{Limit, Limits};

/// A term over the names of a [`System`](crate::System). It is displayed as `f(a,b)`, without any `== expected`.
#[derive(Clone)]
pub struct Term {
    pub(crate) unit: Arc<Unit>,
    pub(crate) module: ModuleId,
    pub(crate) query: Arc<Query>,
}

/// What [`Term::normalize`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// The normal form, or why there is none.
    pub outcome: Outcome,
    /// Rule applications. Built-ins are not counted.
    pub steps: u64,
    /// The time that they took.
    pub elapsed: Duration,
    /// For `term == expected`, whether the two normal forms are equal, unless a limit was reached.
    pub passed: Option<bool>,
}

/// How an evaluation ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// No rule and no built-in applies any more.
    Normal(NormalForm),
    /// It was stopped.
    Limit(Limit),
    /// The term has no normal form: its value depends on itself.
    Loop,
}

/// A result. Its equal parts may be shared, so its text can be exponentially longer than the memory that it takes.
#[derive(Clone)]
pub struct NormalForm {
    origin: Term,
    graph: Arc<Graph>,
}

impl Term {
    /// Rewrites the term with the default engine. Variables stand for themselves.
    pub fn normalize(&self, limits: &Limits) -> Evaluation {
        let done = evaluate(&mut engine_for(&self.unit, self.module), self.unit.signature(), &self.query, &limits.0);
        let outcome = match done.evaluation.outcome {
            lrr_core::Outcome::Normal(graph) => {
                Outcome::Normal(NormalForm { origin: self.clone(), graph: graph.into() })
            }
            lrr_core::Outcome::Limit(limit) => Outcome::Limit(Limit::new(limit)),
            lrr_core::Outcome::Loop => Outcome::Loop,
        };
        Evaluation { outcome, steps: done.evaluation.steps, elapsed: done.evaluation.elapsed, passed: done.passed }
    }

    fn printer(&self) -> Printer<'_> {
        Printer::new(self.unit.signature(), &self.query.variables)
    }
}

impl NormalForm {
    /// The text, readable again as a term, unless it is longer than `max_bytes`.
    pub fn text(&self, max_bytes: usize) -> Option<String> {
        let printed = self.origin.printer().shortened(&*self.graph, self.graph.root(), max_bytes);
        (!printed.truncated).then_some(printed.text)
    }

    /// At most `max_bytes` of the text, and `…` if there is more.
    pub fn preview(&self, max_bytes: usize) -> String {
        self.origin.printer().shortened(&*self.graph, self.graph.root(), max_bytes).text
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.printer().term(self.query.term.root()))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl fmt::Debug for NormalForm {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.preview(200))
    }
}
