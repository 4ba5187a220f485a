//! Whether rules respect sorts, and which of them can apply within a term of one.

use std::sync::Arc;

use lrr_core::{Limit, Program, Rule, RuleId, Subterm};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::confluence::certificate::Sorts;

/// The sort of each rule, if both its sides are well sorted and have it.
pub fn rule_sorts(program: &Program, sorts: &Sorts) -> Option<Vec<usize>> {
    let at = |term: Subterm<'_>, place| sorts.get(&(term.head().clone(), place)).copied();
    let sort_of = |rule: &Arc<Rule>| {
        let (sort, mut variables) = (at(rule.left.root(), 0)?, FxHashMap::default());
        let mut pending = vec![(rule.left.root(), sort), (rule.right.root(), sort)];
        while let Some((term, expected)) = pending.pop() {
            let found = match term.variable() {
                Some(variable) => *variables.entry(variable).or_insert(expected),
                None => at(term, 0)?,
            };
            (found == expected).then_some(())?;
            for (argument, place) in term.arguments().zip(1..) {
                pending.push((argument, at(term, place)?));
            }
        }
        Some(sort)
    };
    program.rules().iter().map(sort_of).collect()
}

/// The rules that can apply somewhere in a term of `sort`.
pub fn rules_within(sort: usize, sorts: &Sorts, of_rules: &[usize], budget: &mut Budget) -> Result<Vec<RuleId>, Limit> {
    let mut within = FxHashSet::from_iter([sort]);
    loop {
        budget.spend(sorts.len() + of_rules.len())?;
        let before = within.len();
        for ((head, _), &argument) in sorts {
            if sorts.get(&(head.clone(), 0)).is_some_and(|result| within.contains(result)) {
                within.insert(argument);
            }
        }
        if within.len() == before {
            return Ok((0..)
                .map(RuleId)
                .zip(of_rules)
                .filter(|(_, of)| within.contains(of))
                .map(|(id, _)| id)
                .collect());
        }
    }
}
