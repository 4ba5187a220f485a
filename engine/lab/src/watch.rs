//! What an engine tells those who watch it work: each step as it is taken, and counts at the end.

use std::ops::ControlFlow;
use std::sync::Arc;

use lrr_core::{Builtin, Evaluation, Graph, Head, Limits, NodeId, Normalizer, Program, RuleId, Subterm};

/// An engine that can be watched. Watching changes none of its steps, so a second run repeats the first.
pub trait Watchable: Normalizer {
    /// As [`Normalizer::normalize`]. A watcher that breaks off ends the run as cancelled.
    fn watch(&mut self, term: Subterm<'_>, limits: &Limits, watcher: &mut dyn Watcher) -> Evaluation;

    /// Of the last term.
    fn statistics(&self) -> Statistics;

    /// Why the last term was a loop, if the engine can tell.
    fn cycle(&self) -> Option<Cycle> {
        None
    }

    /// Goes on with `program`, which has more rules or symbols, and keeps the history that still holds. `false` means
    /// that nothing was changed, and a new engine is needed.
    fn add_rules(&mut self, _program: &Arc<Program>) -> bool {
        false
    }
}

/// Terms of which each rewrites to the next, and the last to the first.
#[derive(Clone, Debug)]
pub struct Cycle {
    /// The first few of them.
    pub terms: Vec<Graph>,
    /// How many there are.
    pub length: u64,
    /// What the last rewrites to, if that only holds the first: `:(1, ones)` for `ones`.
    pub around: Option<Graph>,
}

pub trait Watcher {
    /// Asked once before each step. Describing a step costs the size of the term; passing over it costs nothing.
    fn wants_step(&mut self) -> bool;

    /// Whether a step is to hold Smaran's table, which costs the size of the whole history.
    fn wants_classes(&self) -> bool {
        true
    }

    fn step(&mut self, step: Step) -> ControlFlow<()>;
}

#[derive(Clone, Debug)]
pub struct Step {
    pub cause: Cause,
    /// How many conditions are being tested around it. Above 0, `before` and `after` are the innermost of them.
    pub depth: usize,
    /// Holds every node named here. A node that the engine shares, or that outlives the step, stands in it once.
    pub graph: Graph,
    /// The whole term on either side of the step. Every occurrence of a shared redex changes.
    pub before: NodeId,
    pub after: NodeId,
    /// The way from the root to the redex: argument numbers, from 0.
    pub position: Vec<u32>,
    /// The value of each of the rule's variables.
    pub substitution: Vec<NodeId>,
    /// Smaran's table after the step, if the watcher wants it.
    pub classes: Option<Vec<Class>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Rule(RuleId),
    Builtin(Builtin),
    /// Arguments were flattened or ordered, or a unit dropped.
    Axioms,
    /// The result was remembered from earlier steps.
    History,
}

/// Terms that are known to be equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Class {
    pub number: u32,
    /// Each is a head, and the classes of its arguments.
    pub signatures: Vec<(Head, Vec<u32>)>,
    /// Which of them no rule has been applied to.
    pub unreduced: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Statistics {
    /// How often the engine looked for a rule that matches at one place.
    pub match_attempts: u64,
    /// How many of those found one.
    pub matches: u64,
    pub symbols_inspected: u64,
    /// Smaran's classes at the end.
    pub classes: Option<u64>,
    /// The most bytes that terms and tables held.
    pub memory: usize,
    /// Indexed by [`RuleId`].
    pub steps_by_rule: Vec<u64>,
}
