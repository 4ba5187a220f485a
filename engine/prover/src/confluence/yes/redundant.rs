//! Changes the rules without changing what is convertible or adding to what is reachable, and tries again.
//!
//! A rule whose sides the others join can go, and a rule that abbreviates several steps can come (Nagele,
//! Felgenhauer and Middeldorp).

use std::sync::Arc;

use lrr_core::{Limit, Program, RuleId};

use super::extension::Extension;
use super::prove_other;
use crate::budget::Budget;
use crate::confluence::certificate::{Confluent, Conversion, Part};
use crate::confluence::paths::valley;
use crate::confluence::search::{Found, Search};
use crate::confluence::system::System;
use crate::reach::{Reach, Redex, meet};
use crate::rules::{rule_ids, subsystem};
use crate::terms::is_linear;

type Addition = fn(&System, &mut Extension, &mut Search) -> Result<(), Limit>;

const MAX_RULES: usize = 100;

pub fn prove(system: &System, search: &mut Search) -> Found<Confluent> {
    if system.program.rules().len() > MAX_RULES {
        return Ok(None);
    }
    if let Some(proof) = remove(&system.program, true, search)? {
        return Ok(Some(proof));
    }
    let additions: &[Addition] = if system.is_left_linear { &[add_joins, add_reducts] } else { &[] };
    for add in additions {
        let mut extension = Extension::new(&system.program);
        add(system, &mut extension, search)?;
        if !extension.has_grown() || extension.program.rules().len() > MAX_RULES {
            continue;
        }
        if let Some(proof) = prove_other(&extension.program, false, search)? {
            return Ok(Some(extension.conclude(proof)));
        }
        if let Some(proof) = remove(&extension.program, false, search)? {
            return Ok(Some(extension.conclude(proof)));
        }
    }
    Ok(None)
}

/// Drops rules one by one: those that are not left-linear first, then those that grow a term most.
fn remove(program: &Arc<Program>, all: bool, search: &mut Search) -> Found<Confluent> {
    let mut candidates: Vec<_> = rule_ids(program).collect();
    candidates.sort_by_key(|&id| {
        let rule = program.rule(id);
        (rule.is_left_linear(), rule.left.root().size() as isize - rule.right.root().size() as isize)
    });
    let (mut kept, count): (Vec<_>, _) = (rule_ids(program).collect(), search.scaled(60));
    for id in candidates {
        let others: Vec<_> = kept.iter().copied().filter(|&other| other != id).collect();
        if search.attempt(300_000, |budget| conversions(program, &others, count, budget))?.is_some() {
            kept = others;
        }
    }
    if kept.len() == program.rules().len() {
        return Ok(None);
    }
    let Some(proof) = prove_other(&subsystem(program, &kept), all, search)? else { return Ok(None) };
    let conversions = search.attempt(300_000, |budget| conversions(program, &kept, count, budget))?;
    Ok(conversions.map(|conversions| Confluent::Removed(Box::new(Part { rules: kept, proof }), conversions)))
}

/// Joins the sides of every rule that is not `kept`.
fn conversions(
    program: &Program,
    kept: &[RuleId],
    count: usize,
    budget: &mut Budget,
) -> Found<Vec<(RuleId, Conversion)>> {
    let (smaller, mut found) = (subsystem(program, kept), Vec::new());
    for id in rule_ids(program).filter(|id| !kept.contains(id)) {
        let sides = [&program.rule(id).left, &program.rule(id).right];
        let Some(meeting) = meet(&smaller, sides, &|_| true, count, budget)? else { return Ok(None) };
        found.push((id, valley(&smaller, sides, &meeting.paths, budget)?));
    }
    Ok(Some(found))
}

/// For each critical peak, a rule from either side to where they meet.
fn add_joins(system: &System, extension: &mut Extension, search: &mut Search) -> Result<(), Limit> {
    for (fork, diagram) in system.forks.iter().zip(system.joins(search)?.unwrap_or_default()) {
        for (side, path) in fork.sides.iter().zip(diagram.paths).filter(|(_, path)| path.len() > 1) {
            if extension.program.rules().len() <= MAX_RULES && is_linear(side.root()) {
                extension.add(side, path.concat(), &mut search.budget)?;
            }
        }
    }
    Ok(())
}

/// For each rule, rules from its left side to the nearest reducts of its right side.
fn add_reducts(system: &System, extension: &mut Extension, search: &mut Search) -> Result<(), Limit> {
    for id in rule_ids(&system.program) {
        let rule = system.program.rule(id);
        let reach = Reach::explore(&system.program, &rule.right, 2, &mut search.budget)?;
        for number in 1..reach.len().min(5) {
            let path = [vec![Redex { position: 0, rule: id }], reach.path(number)].concat();
            extension.add(&rule.left, path, &mut search.budget)?;
        }
    }
    Ok(())
}
