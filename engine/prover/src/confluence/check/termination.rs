//! A termination proof as a premise.

use std::sync::Arc;

use lrr_core::{Limits, Program, Rule, Term};
use rustc_hash::FxHashSet;

use crate::rules::with_rules;
use crate::{Answer, Verdict, termination};

/// The termination prover's own checked `Yes` for certain rules. It cannot be made in another way.
#[derive(Clone)]
pub struct Termination(Arc<Proved>);

struct Proved {
    strict: FxHashSet<Sides>,
    weak: FxHashSet<Sides>,
    answer: Answer,
}

type Sides = (Term, Term, Vec<Term>, bool);

fn sides(rule: &Rule) -> Sides {
    (rule.left.clone(), rule.right.clone(), rule.conditions.clone(), rule.otherwise)
}

impl Termination {
    /// That no sequence of steps uses `strict` rules for ever, with any `weak` steps between. `program` gives the names.
    pub fn prove(
        program: &Program,
        strict: &[Arc<Rule>],
        weak: &[Arc<Rule>],
        limits: &Limits,
    ) -> Result<Self, Verdict> {
        let answer = match weak {
            [] => termination::prove(&with_rules(program, strict.iter().cloned()), limits),
            _ => termination::prove_relative(program.signature(), strict, weak, limits),
        };
        if answer.verdict != Verdict::Yes {
            return Err(answer.verdict);
        }
        let [strict, weak] = [strict, weak].map(|rules| rules.iter().map(|rule| sides(rule)).collect());
        Ok(Self(Arc::new(Proved { strict, weak, answer })))
    }

    pub fn answer(&self) -> &Answer {
        &self.0.answer
    }

    /// Whether it proves at least that, with no assumption.
    pub fn covers(&self, strict: &[Arc<Rule>], weak: &[Arc<Rule>]) -> bool {
        self.0.answer.assumption.is_none()
            && strict.iter().all(|rule| self.is_strict(rule))
            && weak.iter().all(|rule| self.is_weak(rule) || self.is_strict(rule))
    }

    pub fn is_strict(&self, rule: &Rule) -> bool {
        self.0.strict.contains(&sides(rule))
    }

    pub fn is_weak(&self, rule: &Rule) -> bool {
        self.0.weak.contains(&sides(rule))
    }
}
