//! Finds an integer measure, by trying sums and differences of a few arguments for each function.

use std::collections::BTreeMap;

use lrr_core::{Limit, SymbolId};

use crate::budget::Budget;
use crate::termination::certificate::Step;
use crate::termination::check::integers::Counters;
use crate::termination::check::{PairProblem, accepted};

pub fn find(problem: &PairProblem, budget: &mut Budget) -> Result<Option<Step>, Limit> {
    let Some(counters) = accepted(Counters::new(problem, budget))? else { return Ok(None) };
    // In the order of calls, so that a wrong choice shows early.
    let mut functions: Vec<(SymbolId, Vec<Vec<i64>>)> = Vec::new();
    for (root, side) in problem.rewrites().flat_map(|pair| pair.roots().into_iter().zip(pair.sides())) {
        budget.spend(functions.len())?;
        if functions.iter().all(|known| known.0 != root) {
            let integers: Vec<_> =
                (0..side.arity()).filter(|&index| counters.arguments.contains(&(root, index))).collect();
            functions.push((root, candidates(side.arity(), &integers, budget)?));
        }
    }
    let mut tried = vec![0];
    while let Some(&choice) = tried.last() {
        if choice == functions[tried.len() - 1].1.len() {
            tried.pop();
        } else {
            let chosen = functions.iter().zip(&tried).map(|((root, all), &choice)| (*root, all[choice].clone()));
            let measure: BTreeMap<_, _> = chosen.collect();
            match progress(problem, &counters, &measure, budget)? {
                Some(true) if tried.len() == functions.len() => return Ok(Some(Step::Measure(measure))),
                Some(_) if tried.len() < functions.len() => {
                    tried.push(0);
                    continue;
                }
                _ => {}
            }
        }
        tried.last_mut().into_iter().for_each(|choice| *choice += 1);
    }
    Ok(None)
}

/// Whether some pair lowers the measure and some pair bounds it, unless a pair raises it.
fn progress(
    problem: &PairProblem,
    counters: &Counters,
    measure: &BTreeMap<SymbolId, Vec<i64>>,
    budget: &mut Budget,
) -> Result<Option<bool>, Limit> {
    let (mut lowers, mut bounds) = (false, false);
    budget.spend(20 * (measure.len() + problem.pairs.len()))?;
    for (index, pair) in problem.rewrites().enumerate() {
        if let [Some(from), Some(to)] = pair.roots().map(|root| measure.get(&root)) {
            let Some(effect) = counters.effect(index, [from, to], budget)? else { return Ok(None) };
            (lowers, bounds) = (lowers || effect.lowers, bounds || effect.bounds);
        }
    }
    Ok(Some(lowers && bounds))
}

/// Factors of 1 and -1 for one, two or three of the integer arguments, and then for none.
fn candidates(arity: usize, integers: &[usize], budget: &mut Budget) -> Result<Vec<Vec<i64>>, Limit> {
    let mut all = vec![vec![0; arity]];
    let used = |factors: &Vec<i64>| factors.iter().filter(|&&factor| factor != 0).count();
    for &index in integers {
        budget.spend(24 * all.len() * arity)?;
        for known in 0..all.len() {
            for factor in [1, -1].into_iter().take(if used(&all[known]) < 3 { 2 } else { 0 }) {
                all.push(all[known].clone());
                all.last_mut().into_iter().for_each(|factors| factors[index] = factor);
            }
        }
    }
    all.sort_by_key(used);
    all.rotate_left(1);
    Ok(all)
}
