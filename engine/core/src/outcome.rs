//! What an engine is asked, and what it answers.

use std::time::Duration;

use crate::{Graph, Limit, Limits, Subterm};

/// An engine, loaded with a program.
pub trait Normalizer {
    /// Variables in `term` stand for themselves.
    fn normalize(&mut self, term: Subterm<'_>, limits: &Limits) -> Evaluation;
}

impl Normalizer for Box<dyn Normalizer> {
    fn normalize(&mut self, term: Subterm<'_>, limits: &Limits) -> Evaluation {
        (**self).normalize(term, limits)
    }
}

#[derive(Clone, Debug)]
pub struct Evaluation {
    pub outcome: Outcome,
    /// Rule applications. Built-ins are not counted.
    pub steps: u64,
    pub elapsed: Duration,
}

#[derive(Clone, Debug)]
pub enum Outcome {
    Normal(Graph),
    Limit(Limit),
    /// The term has no normal form: its value depends on itself.
    Loop,
}
