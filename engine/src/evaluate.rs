//! Normalizes a term to evaluate, and compares it with what was expected.

use lrr_core::resolve::{ModuleId, Query, Unit};
use lrr_core::{
    Evaluation, Graph, Head, Limit, Limits, Meter, NodeId, Normalizer, Outcome, Signature, TermView, compare,
};

use crate::choice::{Choice, Loaded};

#[derive(Clone, Debug)]
pub struct Evaluated {
    pub evaluation: Evaluation,
    /// What became of the right side of `==`. It is looked at only if the left side has a normal form.
    pub expected: Option<Outcome>,
    /// Whether the two sides of `==` have the same normal form; `None` without `==`, or if a limit was reached.
    pub passed: Option<bool>,
}

/// The default engine, for the terms of `module`.
pub fn engine_for(unit: &Unit, module: ModuleId) -> Loaded {
    Choice::default().load(&unit.group_of(module).rules().program).expect("`auto` takes every program")
}

/// Both sides of `==` share the time limit.
pub fn evaluate(engine: &mut dyn Normalizer, signature: &Signature, query: &Query, limits: &Limits) -> Evaluated {
    let meter = limits.start();
    let evaluation = engine.normalize(query.term.root(), limits);
    with_expectation(engine, signature, query, evaluation, meter)
}

/// Completes the `evaluation` of the left side.
pub fn with_expectation(
    engine: &mut dyn Normalizer,
    signature: &Signature,
    query: &Query,
    evaluation: Evaluation,
    mut meter: Meter,
) -> Evaluated {
    let (expected, passed) = match (&evaluation.outcome, &query.expected) {
        (_, None) | (Outcome::Limit(_), _) => (None, None),
        (Outcome::Loop, _) => (None, Some(false)),
        (Outcome::Normal(result), Some(expected)) => {
            match engine.normalize(expected.root(), &meter.remaining()).outcome {
                Outcome::Normal(expected) => match are_equal([result, &expected], signature, &mut meter) {
                    Ok(passed) => (Some(Outcome::Normal(expected)), Some(passed)),
                    Err(limit) => (Some(Outcome::Limit(limit)), None),
                },
                Outcome::Loop => (Some(Outcome::Loop), Some(false)),
                limit => (Some(limit), None),
            }
        }
    };
    Evaluated { evaluation, expected, passed }
}

pub fn are_equal(graphs: [&Graph; 2], signature: &Signature, meter: &mut Meter) -> Result<bool, Limit> {
    Ok(compare(&Both(graphs), signature, ((0, graphs[0].root()), (1, graphs[1].root())), meter)?.is_eq())
}

/// Two graphs as one store.
struct Both<'a>([&'a Graph; 2]);

impl TermView for Both<'_> {
    type Node = (usize, NodeId);

    fn head_of(&self, (side, node): Self::Node) -> Head {
        self.0[side].head_of(node)
    }

    fn arguments_of(&self, (side, node): Self::Node) -> impl ExactSizeIterator<Item = Self::Node> {
        self.0[side].arguments_of(node).map(move |argument| (side, argument))
    }
}
