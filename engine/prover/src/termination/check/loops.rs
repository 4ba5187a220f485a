//! Replays a loop with the program's own rules.

use std::sync::Arc;

use lrr_core::{Rule, Term};

use super::{Checked, Fault, require};
use crate::budget::Budget;
use crate::termination::certificate::Loop;
use crate::terms::{instance, instance_size, is_plain};

/// The term after each step.
pub fn replay(rules: &[Arc<Rule>], witness: &Loop, budget: &mut Budget) -> Checked<Vec<Term>> {
    let mut terms: Vec<Term> = Vec::new();
    for &(position, rule) in &witness.steps {
        let rule = rules.get(rule).ok_or(Fault::Rejected)?;
        terms.push(step(terms.last().unwrap_or(&witness.start), position, rule, budget)?);
    }
    let last = terms.last().ok_or(Fault::Rejected)?.root();
    require(
        witness.position < last.size() && witness.start.root().matches(last.at(witness.position), &mut Vec::new()),
    )?;
    Ok(terms)
}

pub fn step(term: &Term, position: usize, rule: &Rule, budget: &mut Budget) -> Checked<Term> {
    let (term, mut bindings) = (term.root(), Vec::new());
    require(is_plain(rule) && position < term.size() && rule.left.root().matches(term.at(position), &mut bindings))?;
    budget.spend(24 * (term.size() + instance_size(rule.right.root(), &bindings)))?;
    Ok(term.replace(position, instance(rule.right.root(), &bindings).root()))
}
