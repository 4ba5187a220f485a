//! Knuth and Bendix's criterion for rules that need be neither left-linear nor terminating (Klein and Hirokawa):
//! the rules that loop are set aside as a confluent part, and the others need only terminate relative to it.

use lrr_core::{Limit, Program, RuleId};

use super::{may_loop, prove_part};
use crate::budget::Budget;
use crate::confluence::certificate::{Confluent, Criterion};
use crate::confluence::check::peaks::touches;
use crate::confluence::search::{Found, Search};
use crate::confluence::system::System;
use crate::partition::Partition;
use crate::rules::{rule_ids, subsystem};

pub fn prove(system: &System, search: &mut Search) -> Found<Confluent> {
    if system.is_left_linear {
        return Ok(None);
    }
    let program = &system.program;
    for aside in search.attempt(2_000_000, |budget| parts_to_set_aside(program, budget).map(Some))?.unwrap_or_default()
    {
        let others: Vec<_> = rule_ids(program).filter(|id| aside.binary_search(id).is_err()).collect();
        let (strict, weak) = (subsystem(program, &others), subsystem(program, &aside));
        let Some(diagrams) = system.joins(search)? else { break };
        let termination = search.termination(program, strict.rules(), weak.rules())?;
        if let Some(termination) = termination.filter(|proof| proof.covers(strict.rules(), weak.rules()))
            && let Some(part) = prove_part(program, aside, true, search)?
        {
            return Ok(Some(Confluent::Peaks(Criterion::Relative(termination, Box::new(part)), diagrams)));
        }
    }
    Ok(None)
}

/// The rules that were seen to loop, or else all but those that repeat a variable; in both cases with all they touch.
fn parts_to_set_aside(program: &Program, budget: &mut Budget) -> Result<Vec<Vec<RuleId>>, Limit> {
    let (touches, mut partition) = (touches(program, budget)?, Partition::default());
    touches.iter().for_each(|touch| partition.merge(touch.outer, touch.inner));
    let (mut looping, mut repeating) = (Vec::new(), Vec::new());
    for id in rule_ids(program) {
        let (rule, class) = (program.rule(id), partition.class(id));
        looping.extend(may_loop(program, &rule.left, &rule.right, budget)?.then_some(class));
        repeating.extend((!rule.is_left_linear()).then_some(class));
    }
    let cyclic = touches.iter().filter(|touch| touch.is_cyclic);
    let cyclic: Vec<_> = cyclic.map(|touch| partition.class(touch.outer)).collect();
    let mut part = |wanted: &dyn Fn(&usize) -> bool| -> Vec<_> {
        let is_aside = |class| wanted(&class) || cyclic.contains(&class);
        rule_ids(program).filter(|&id| is_aside(partition.class(id))).collect()
    };
    let mut parts = vec![part(&|class| looping.contains(class)), part(&|class| !repeating.contains(class))];
    parts.dedup();
    parts.retain(|part| !part.is_empty() && part.len() < program.rules().len());
    Ok(parts)
}
