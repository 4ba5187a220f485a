//! The techniques, cheapest first.

use lrr_core::Limit;

use super::orders::Shape::{Max, Mixed, Quadratic, Sum};
use super::orders::{self, Shape, Template};
use super::{measure, subterm};
use crate::budget::Budget;
use crate::termination::certificate::Step;
use crate::termination::check::Problem;

#[derive(Clone, Copy, Debug)]
pub enum Technique {
    Subterm,
    Innermost,
    Measure,
    Order(Template),
    /// Transforms pairs and solves what comes of them: see [`super::Attempt`].
    Transform,
}

/// Each with the round in which it is first tried.
pub type Schedule = &'static [(u32, Technique)];

/// So many techniques at the head of a schedule go before even the one that last succeeded.
pub const CHEAP: usize = 4;

pub const FOR_PAIRS: Schedule = &[
    (0, Technique::Subterm),
    (0, Technique::Innermost),
    (0, weights(Sum, 1, 1, (0, 1), 3)),
    (0, Technique::Measure),
    (0, weights(Max, 1, 1, (0, 2), 4)),
    (0, weights(Mixed, 1, 1, (-1, 2), 5)),
    (0, weights(Sum, 1, 2, (0, 2), 6)),
    (0, path(Sum, 0, 0, 0)),
    (0, weights(Sum, 2, 1, (0, 1), 3)),
    (0, Technique::Transform),
    (1, path(Mixed, 1, 2, 5)),
    (1, weights(Max, 1, 1, (-2, 5), 10)),
    (1, path(Max, 1, 3, 6)),
    (1, weights(Mixed, 1, 1, (-2, 5), 10)),
    (1, weights(Max, 2, 1, (-1, 1), 3)),
    (1, weights(Sum, 3, 1, (0, 1), 3)),
    (1, weights(Quadratic, 1, 2, (0, 3), 10)),
    (2, weights(Sum, 2, 2, (0, 2), 6)),
    (2, weights(Mixed, 2, 1, (-1, 1), 3)),
    (2, weights(Sum, 1, 4, (-2, 5), 20)),
    (2, path(Sum, 1, 2, 6)),
    (2, weights(Max, 3, 1, (0, 1), 3)),
    (2, weights(Sum, 4, 1, (0, 1), 3)),
    (2, path(Max, 1, 8, 16)),
    (3, weights(Sum, 3, 2, (0, 2), 8)),
    (3, weights(Max, 4, 1, (0, 2), 5)),
];

/// Dependency pair problems get easier with each rule that is gone.
pub const BEFORE_PAIRS: Schedule = &[(0, weights(Sum, 1, 2, (0, 2), 8))];

/// For rules whose pairs resist.
pub const DIRECT: Schedule = &[
    (1, weights(Sum, 2, 1, (0, 1), 4)),
    (1, weights(Quadratic, 1, 3, (0, 3), 24)),
    (2, path(Sum, 1, 3, 10)),
    (2, weights(Sum, 3, 1, (0, 1), 4)),
];

pub const RELATIVE: Schedule = &[
    (0, weights(Sum, 1, 2, (0, 3), 10)),
    (0, path(Sum, 0, 0, 0)),
    (0, weights(Quadratic, 1, 2, (0, 3), 12)),
    (0, weights(Sum, 2, 1, (0, 1), 4)),
    (1, path(Sum, 1, 3, 10)),
    (1, weights(Quadratic, 1, 4, (0, 5), 32)),
    (1, weights(Sum, 2, 2, (0, 2), 8)),
    (2, weights(Sum, 3, 1, (0, 1), 4)),
];

const fn weights(shape: Shape, dimension: usize, factor: i32, constants: (i32, i32), range: i32) -> Technique {
    Technique::Order(Template { shape, dimension, factor, constants, range, has_path: false })
}

const fn path(shape: Shape, dimension: usize, constant: i32, range: i32) -> Technique {
    Technique::Order(Template { shape, dimension, factor: 1, constants: (0, constant), range, has_path: true })
}

impl Technique {
    /// A step to put before the checker.
    pub fn propose(self, problem: &Problem, budget: &mut Budget) -> Result<Option<Step>, Limit> {
        Ok(match (self, problem) {
            (Self::Order(template), Problem::Rules(rules)) if rules.program.is_none() => {
                orders::for_rules(rules, template, budget)?.map(Step::RemoveRules)
            }
            (Self::Order(template), Problem::Pairs(pairs)) => {
                orders::for_pairs(pairs, template, budget)?.map(Step::RemovePairs)
            }
            (Self::Subterm, Problem::Pairs(pairs)) => subterm::find(pairs, budget)?,
            (Self::Measure, Problem::Pairs(pairs)) => measure::find(pairs, budget)?,
            (Self::Innermost, Problem::Pairs(_)) => Some(Step::Innermost),
            _ => None,
        })
    }
}
