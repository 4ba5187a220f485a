//! Judges the critical pairs at one place, comparing results modulo the axioms.
//!
//! Only the engine knows whether a term is a normal form modulo the axioms, so only its results make a witness.

use std::sync::Arc;

use lrr_core::axioms::Bank;
use lrr_core::{Limit, Program, Term};

use super::critical::critical_pairs;
use crate::budget::Budget;
use crate::conditional::{Evaluator, Rules, contradictory, is_normal};
use crate::critical::CriticalPair;
use crate::overlaps::classify::{WORK_PER_PART, is_unevaluated};
use crate::overlaps::finding::{Class, Doubt, Judgement};
use crate::overlaps::{Classifier, Place, instances};
use crate::terms::is_true;

pub struct Judge<'a> {
    /// Flat, with its collapses.
    pub program: &'a Program,
    pub classifier: Classifier<'a>,
}

#[derive(Default)]
pub struct Examined {
    pub gravest: Option<Arc<Judgement>>,
    /// Whether nothing graver can have been missed.
    pub is_whole: bool,
}

/// What a term rewrites to in every instance.
struct Reduct {
    term: Term,
    /// Whether it is a normal form as long as its variables stand for themselves.
    is_normal: bool,
}

const WORK_PER_PLACE: u64 = 8_000_000;
const WORK_FOR_INSTANCES: u64 = 200_000;
/// Of the pairs at one place that stay open, so many are searched for a ground witness.
const MOST_SEARCHES: usize = 6;

pub fn gravity(class: Class) -> u8 {
    match class {
        Class::Joinable => 0,
        Class::Unresolved(_) => 1,
        Class::NotConfluent => 2,
    }
}

impl Judge<'_> {
    /// `is_self` says that both forms are of one rule, whose two matches are no overlap where they agree.
    pub fn examine(&mut self, place: &Place, is_self: bool, budget: &mut Budget) -> Result<Examined, Limit> {
        let mut gravest = None;
        let is_whole = budget.attempt(WORK_PER_PLACE, |budget| self.judge_all(place, is_self, &mut gravest, budget))?;
        Ok(Examined { gravest: gravest.map(Arc::new), is_whole: is_whole == Some(true) })
    }

    fn judge_all(
        &mut self,
        place: &Place,
        is_self: bool,
        gravest: &mut Option<Judgement>,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let (outer, inner) = (self.program.rule(place.outer), self.program.rule(place.inner));
        // Whether an `otherwise` rule has its turn is not known, so it makes no witness.
        let can_refute = !outer.otherwise && !inner.otherwise;
        let (found, mut searches) = (critical_pairs(self.program, place, budget)?, 0);
        for pair in &found.pairs {
            if pair.by_outer == pair.by_inner && (is_self || gravest.is_some()) {
                continue;
            }
            let Some(mut judgement) = self.judge(pair, can_refute, budget)? else { continue };
            if matches!(judgement.class, Class::Unresolved(_)) && can_refute && searches < MOST_SEARCHES {
                searches += 1;
                judgement =
                    budget.attempt(WORK_FOR_INSTANCES, |b| self.refute(pair, b))?.flatten().unwrap_or(judgement);
            }
            let class = judgement.class;
            if gravest.as_ref().is_none_or(|old| gravity(old.class) < gravity(class)) {
                let variables = pair.variable_names(self.program.signature(), outer, inner);
                *gravest = Some(Judgement { variables, ..judgement });
            }
            if class == Class::NotConfluent {
                return Ok(true);
            }
        }
        Ok(found.is_whole)
    }

    /// `None` if the conditions rule the pair out.
    fn judge(
        &mut self,
        pair: &CriticalPair,
        can_refute: bool,
        budget: &mut Budget,
    ) -> Result<Option<Judgement>, Limit> {
        let (mut conditions, mut facts) = (Vec::new(), Vec::new());
        for condition in &pair.conditions {
            match self.reduce(condition, &[], budget)? {
                Some(result) if is_true(&result.term) => {}
                Some(result) if result.is_normal && result.term.root().is_ground() => return Ok(None),
                _ if conditions.contains(condition) => {}
                result => {
                    conditions.push(condition.clone());
                    facts.extend(result.map(|result| result.term).into_iter().chain([condition.clone()]));
                }
            }
        }
        if !facts.is_empty() && contradictory(self.program, &facts, budget)? {
            return Ok(None);
        }
        let (mut results, mut class) = ([pair.by_outer.clone(), pair.by_inner.clone()], Class::Joinable);
        match [self.reduce(&results[0], &conditions, budget)?, self.reduce(&results[1], &conditions, budget)?] {
            [Some(a), Some(b)] => {
                if !self.are_equal(&a.term, &b.term, budget)? {
                    class = match can_refute && conditions.is_empty() {
                        true if self.is_final(&a, pair) && self.is_final(&b, pair) => Class::NotConfluent,
                        true => Class::Unresolved(Doubt::Unevaluated),
                        false => Class::Unresolved(Doubt::Condition),
                    };
                }
                results = [a.term, b.term];
            }
            _ if results[0] == results[1] => {}
            _ => class = Class::Unresolved(Doubt::NoNormalForm),
        }
        Ok(Some(Judgement { class, term: pair.source.clone(), results, conditions, variables: Vec::new() }))
    }

    /// A ground instance with two normal forms.
    fn refute(&mut self, pair: &CriticalPair, budget: &mut Budget) -> Result<Option<Judgement>, Limit> {
        // A unit might collapse a left side in a way that no engine uses. The other ways have pairs of their own.
        let signature = self.program.signature();
        let units: Vec<_> = pair.source.root().symbols().filter_map(|function| signature[function].unit).collect();
        let is_unit = |value: &Term| value.root().symbol().is_some_and(|symbol| units.contains(&symbol));
        'instances: for values in instances::candidates(self.program, pair).filter(|it| !it.iter().any(is_unit)) {
            let ground = |term: &Term| term.root().substitute(|variable| Some(values.get(variable.index())?.root()));
            for condition in &pair.conditions {
                if !self.reduce(&ground(condition), &[], budget)?.is_some_and(|result| is_true(&result.term)) {
                    continue 'instances;
                }
            }
            if let Some(a) = self.reduce(&ground(&pair.by_outer), &[], budget)?.filter(|a| self.is_final(a, pair))
                && let Some(b) = self.reduce(&ground(&pair.by_inner), &[], budget)?.filter(|b| self.is_final(b, pair))
                && !self.are_equal(&a.term, &b.term, budget)?
            {
                let (class, term, results) = (Class::NotConfluent, ground(&pair.source), [a.term, b.term]);
                return Ok(Some(Judgement { class, term, results, conditions: Vec::new(), variables: Vec::new() }));
            }
        }
        Ok(None)
    }

    /// Where the engine might take an `otherwise` rule that an instance would not, only plain rules are applied, as
    /// they are written. `None` if it takes too long.
    fn reduce(&mut self, term: &Term, assumptions: &[Term], budget: &mut Budget) -> Result<Option<Reduct>, Limit> {
        let mut term = term.clone();
        if !assumptions.is_empty() || self.classifier.is_guarded(&term) {
            let mut evaluator = Evaluator::assuming(self.program, Rules::Unconditional, assumptions);
            term = budget.attempt(WORK_PER_PART, |budget| evaluator.reduce(&term, budget))?.unwrap_or(term);
        }
        if self.classifier.is_guarded(&term) {
            return Ok(Some(Reduct { term, is_normal: false }));
        }
        Ok(self.classifier.evaluate(&term, budget)?.map(|term| Reduct { term, is_normal: true }))
    }

    /// Whether nothing in the result waits for a built-in or a condition. If the pair was ground, nothing can.
    fn is_final(&self, result: &Reduct, pair: &CriticalPair) -> bool {
        let term = result.term.root();
        let waits = term.subterms().any(is_unevaluated) || !is_normal(self.program, term);
        result.is_normal && (!waits || pair.source.root().is_ground())
    }

    fn are_equal(&self, a: &Term, b: &Term, budget: &mut Budget) -> Result<bool, Limit> {
        if a == b {
            return Ok(true);
        }
        let mut bank = Bank::new(self.program.signature().clone());
        let [a, b] = [a, b].map(|term| bank.instantiate(term.root(), |_| None, budget.meter()));
        Ok(a? == b?)
    }
}
