//! Evaluates terms in an interpretation, exactly, and compares the results for all values of the variables.

use lrr_core::{Subterm, SymbolId};

use super::{Checked, Fault};
use crate::budget::Budget;
use crate::termination::certificate::{Interpretation, Monomial, Polynomial};

/// For each component, polynomials of which it is the greatest. One of them is never negative.
pub type Weight = Vec<Vec<Polynomial>>;

impl Interpretation {
    /// Whether every function is weakly monotone, and products can be multiplied out under `max`.
    pub(super) fn is_valid(&self) -> bool {
        let entries = || self.functions.values().flatten().flatten().flatten();
        let is_linear = entries().all(|(monomial, _)| monomial.len() <= 1);
        self.functions.values().all(|function| function.len() == self.dimension)
            && self.functions.values().flatten().flatten().all(|sum| sum.is_sorted_by(|a, b| a.0 < b.0))
            && entries().all(|(monomial, factor)| *factor >= 0 || (is_linear && monomial.is_empty()))
    }

    pub(super) fn regards(&self, symbol: SymbolId, argument: usize) -> bool {
        let entries = self.functions.get(&symbol).into_iter().flatten().flatten().flatten();
        entries.flat_map(|(monomial, _)| monomial).any(|&unknown| unknown as usize / self.dimension == argument)
    }

    /// Whether a term weighs at least as much as this argument.
    pub(super) fn is_simple(&self, symbol: SymbolId, argument: usize) -> bool {
        (0..self.dimension).all(|component| {
            let unknown = self.unknown(argument, component);
            self.functions
                .get(&symbol)
                .is_some_and(|function| function[component].iter().any(|sum| covers(sum, &unknown, 0)))
        })
    }

    /// Whether a term gets heavier whenever this argument does.
    pub(super) fn is_monotone(&self, symbol: SymbolId, argument: usize) -> bool {
        let first = self.functions.get(&symbol).and_then(|function| function.first());
        first.is_some_and(|sums| matches!(&sums[..], [sum] if covers(sum, &self.unknown(argument, 0), 0)))
    }

    /// The weight at each position.
    pub(super) fn weigh(&self, term: Subterm<'_>, budget: &mut Budget) -> Checked<Vec<Weight>> {
        let mut weights = vec![Weight::new(); term.size()];
        for (position, part) in term.subterms().enumerate().rev() {
            let arguments = part.arguments().flat_map(|argument| &weights[term.position_of(argument)]);
            let unknowns: Vec<_> = arguments.collect();
            let function = part.symbol().and_then(|symbol| self.functions.get(&symbol));
            let component = |component| match (part.variable(), function) {
                (Some(variable), _) => Ok(vec![self.unknown(variable.index(), component)]),
                (None, Some(function)) => substitute(&function[component], &unknowns, budget),
                (None, None) => Ok(vec![Polynomial::new()]),
            };
            weights[position] = (0..self.dimension).map(component).collect::<Checked<_>>()?;
        }
        Ok(weights)
    }

    fn unknown(&self, number: usize, component: usize) -> Polynomial {
        vec![(Monomial::from_elem((number * self.dimension + component) as u32, 1), 1)]
    }
}

/// Whether `left` is always at least `right`, or with `strictly` greater.
pub fn outweighs(left: &Weight, right: &Weight, strictly: bool) -> bool {
    let component = |(index, (left, right)): (usize, (&Vec<Polynomial>, &Vec<Polynomial>))| {
        right.iter().all(|low| left.iter().any(|high| covers(high, low, i64::from(strictly && index == 0))))
    };
    !(strictly && left.is_empty()) && left.iter().zip(right).enumerate().all(component)
}

/// Whether `high - low - gap` has no negative coefficient.
fn covers(high: &Polynomial, low: &Polynomial, gap: i64) -> bool {
    let factor = |sum: &Polynomial, monomial: &[u32]| {
        sum.binary_search_by(|entry| entry.0[..].cmp(monomial)).map_or(0, |index| i128::from(sum[index].1))
    };
    factor(high, &[]) >= factor(low, &[]) + i128::from(gap)
        && low.iter().all(|(monomial, low)| factor(high, monomial) >= i128::from(*low))
}

fn substitute(sums: &[Polynomial], unknowns: &[&Vec<Polynomial>], budget: &mut Budget) -> Checked<Vec<Polynomial>> {
    let mut greatest = vec![Polynomial::new()];
    for sum in sums {
        let mut totals = vec![Polynomial::new()];
        for (monomial, factor) in sum {
            let mut products = vec![vec![(Monomial::new(), *factor)]];
            for &unknown in monomial {
                products =
                    combine(&products, unknowns.get(unknown as usize).ok_or(Fault::Rejected)?, multiply, budget)?;
            }
            totals = combine(&totals, &products, |a, b| collect([&a[..], b].concat()), budget)?;
        }
        totals.into_iter().for_each(|total| insert(&mut greatest, total));
    }
    Ok(greatest)
}

fn combine(
    left: &[Polynomial],
    right: &[Polynomial],
    operation: impl Fn(&Polynomial, &Polynomial) -> Option<Polynomial>,
    budget: &mut Budget,
) -> Checked<Vec<Polynomial>> {
    let mut greatest = Vec::new();
    for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
        budget.spend(8 + (1 + a.len()) * (1 + b.len()) * (1 + greatest.len()))?;
        insert(&mut greatest, operation(a, b).ok_or(Fault::Rejected)?);
    }
    Ok(greatest)
}

fn insert(greatest: &mut Vec<Polynomial>, new: Polynomial) {
    if !greatest.iter().any(|old| covers(old, &new, 0)) {
        greatest.retain(|old| !covers(&new, old, 0));
        greatest.push(new);
    }
}

fn multiply(a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
    let products = a.iter().flat_map(|a| b.iter().map(move |b| (a, b))).map(|(a, b)| {
        let mut monomial: Monomial = a.0.iter().chain(&b.0).copied().collect();
        monomial.sort_unstable();
        Some((monomial, a.1.checked_mul(b.1)?))
    });
    collect(products.collect::<Option<_>>()?)
}

/// Sorts, and adds up like monomials. `None` on overflow.
fn collect(mut entries: Polynomial) -> Option<Polynomial> {
    entries.sort_by(|a, b| a.0.cmp(&b.0));
    let mut sum = Polynomial::with_capacity(entries.len());
    for (monomial, factor) in entries {
        match sum.last_mut() {
            Some(last) if last.0 == monomial => last.1 = last.1.checked_add(factor)?,
            _ => sum.push((monomial, factor)),
        }
    }
    Some(sum)
}
