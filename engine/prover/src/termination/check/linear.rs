//! Linear inequalities over the integers, refuted by Fourier-Motzkin elimination.

use std::collections::BTreeMap;

use lrr_core::Limit;

use crate::budget::Budget;

/// A sum of multiples of unknowns and a constant. As a fact, it says that the sum is not negative.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Linear {
    /// None is zero.
    factors: BTreeMap<u32, i128>,
    constant: i128,
}

const MAX_FACTS: usize = 400;

impl Linear {
    pub fn constant(constant: i128) -> Self {
        Self { factors: BTreeMap::new(), constant }
    }

    pub fn unknown(number: u32) -> Self {
        Self { factors: BTreeMap::from([(number, 1)]), constant: 0 }
    }

    pub fn as_constant(&self) -> Option<i128> {
        self.factors.is_empty().then_some(self.constant)
    }

    /// `constant` plus the multiples, unless that overflows.
    pub fn sum<'a>(constant: i128, multiples: impl IntoIterator<Item = (i128, &'a Self)>) -> Option<Self> {
        let mut sum = Self::constant(constant);
        for (multiple, part) in multiples {
            sum.constant = sum.constant.checked_add(part.constant.checked_mul(multiple)?)?;
            for (&unknown, factor) in &part.factors {
                let total = sum.factors.entry(unknown).or_default();
                *total = total.checked_add(factor.checked_mul(multiple)?).filter(|&total| total != i128::MIN)?;
            }
        }
        sum.factors.retain(|_, factor| *factor != 0);
        Some(sum)
    }

    /// Divides a fact by the common divisor of its factors. Rounding its constant down loses no integer solution.
    fn tighten(mut self) -> Self {
        let divisor = self.factors.values().fold(0, |mut a, factor| {
            let mut b = factor.abs();
            while b != 0 {
                (a, b) = (b, a % b);
            }
            a
        });
        if divisor > 1 {
            self.factors.values_mut().for_each(|factor| *factor /= divisor);
            self.constant = self.constant.div_euclid(divisor);
        }
        self
    }
}

/// Whether `goal` is at least `bound` wherever the facts hold. Dropping a fact, as on overflow, errs towards no.
pub fn entails(facts: &[Linear], goal: &Linear, bound: i128, budget: &mut Budget) -> Result<bool, Limit> {
    let negation = Linear::sum(bound - 1, [(-1, goal)]);
    let mut facts: Vec<_> = facts.iter().cloned().chain(negation).map(Linear::tighten).collect();
    loop {
        if facts.iter().any(|fact| fact.as_constant().is_some_and(|constant| constant < 0)) {
            return Ok(true);
        }
        let Some(&unknown) = facts.iter().find_map(|fact| fact.factors.keys().next_back()) else { return Ok(false) };
        let (bounds, mut rest): (Vec<_>, Vec<_>) =
            facts.into_iter().partition(|fact| fact.factors.contains_key(&unknown));
        budget.spend(20 * (bounds.len() * bounds.len() + rest.len()))?;
        for lower in bounds.iter().filter(|fact| fact.factors[&unknown] > 0) {
            for upper in bounds.iter().filter(|fact| fact.factors[&unknown] < 0) {
                let multiples = [(-upper.factors[&unknown], lower), (lower.factors[&unknown], upper)];
                rest.extend(Linear::sum(0, multiples).map(Linear::tighten));
            }
        }
        rest.sort();
        rest.dedup();
        rest.truncate(MAX_FACTS);
        facts = rest;
    }
}
