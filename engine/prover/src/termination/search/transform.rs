//! Chooses how to rewrite, narrow or instantiate the pairs of a problem that no order solves as it stands.

use std::collections::BTreeMap;

use lrr_core::Limit;

use crate::budget::Budget;
use crate::termination::certificate::{Step, Transformation};
use crate::termination::check::{PairProblem, accepted};

/// A problem is not made larger than this, and no pair gives way to more than a fourth of it.
const MAX_PAIRS: usize = 48;

/// For each pair, the change that leaves the fewest pairs in its place, none of them the pair itself.
pub fn find(problem: &PairProblem, budget: &mut Budget) -> Result<Option<Step>, Limit> {
    let (mut changes, mut count) = (BTreeMap::new(), problem.pairs.len());
    for (index, pair) in problem.rewrites().enumerate() {
        let narrowings = (0..pair.right.root().arity()).map(Transformation::Narrow);
        let others = [Transformation::Rewrite, Transformation::Instantiate, Transformation::InstantiateForward];
        let mut best: Option<(usize, Transformation)> = None;
        for change in others.into_iter().chain(narrowings) {
            let Some(mut new) = accepted(problem.replacements(index, change, budget))? else { continue };
            new.dedup_by(|a, b| a.has_sides_of(b));
            let is_progress = !new.iter().any(|new| pair.has_sides_of(new));
            if is_progress && new.len() <= MAX_PAIRS / 4 && best.is_none_or(|(fewest, _)| new.len() < fewest) {
                best = Some((new.len(), change));
            }
        }
        if let Some((added, change)) = best.filter(|&(added, _)| added <= 1 || count + added <= MAX_PAIRS) {
            count = count + added - 1;
            changes.insert(index, change);
        }
    }
    Ok((!changes.is_empty()).then_some(Step::Transform(changes)))
}
