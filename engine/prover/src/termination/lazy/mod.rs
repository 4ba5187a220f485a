//! Loops that the default call-by-need engine really follows.
//!
//! A rule's left side is evaluated as far as its head, and only where the result is sure to be needed. If that needs
//! the same call again, or an instance of it for which the same rules would be chosen, the call has no normal form.

mod run;
mod start;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use lrr_core::{Limit, Limits, Program, Rule, RuleId, SymbolId};

use self::run::{Run, Stop};
use self::start::Start;
use crate::budget::Budget;
use crate::rules::rule_ids;
use crate::theories::Theories;

const WORK_PER_START: u64 = 40_000;
const WORK_PER_PROGRAM: u64 = 20_000_000;
const MAX_LOOPS: usize = 100;
const MAX_STARTS: usize = 8;
/// Where variables leave a test undecided, each of these is tried in their place.
const SAMPLES: [i64; 4] = [1, 2, 0, -1];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EngineLoop {
    /// The first rule of the loop.
    pub rule: RuleId,
    /// The other rules that it goes through.
    pub others: Vec<RuleId>,
    pub message: String,
}

#[derive(Clone, Debug)]
pub struct EngineLoops {
    pub loops: Vec<EngineLoop>,
    /// Whether every rule was looked at.
    pub is_complete: bool,
}

/// The loops that start at a `wanted` rule, each once, as far as a fixed amount of work finds them.
pub fn engine_loops(program: &Program, wanted: &dyn Fn(RuleId) -> bool, limits: &Limits) -> EngineLoops {
    let (mut found, mut budget) = (Vec::<EngineLoop>::new(), Budget::new(limits));
    let theories = Theories::of(program);
    for rule in recursive_rules(program).filter(|&rule| wanted(rule) && !theories.is_entangled(program.rule(rule))) {
        if found.len() == MAX_LOOPS || budget.spent() > WORK_PER_PROGRAM {
            return EngineLoops { loops: found, is_complete: false };
        }
        match find_loop(program, rule, &mut budget) {
            Ok(Some(new)) => {
                let is_known = |old: &EngineLoop| old.others.contains(&rule) && new.others.contains(&old.rule);
                found.extend((!found.iter().any(is_known)).then_some(new));
            }
            Ok(None) => {}
            Err(_) => return EngineLoops { loops: found, is_complete: false },
        }
    }
    EngineLoops { loops: found, is_complete: true }
}

/// Starts from the rule's left side, and then from instances of it.
fn find_loop(program: &Program, rule: RuleId, budget: &mut Budget) -> Result<Option<EngineLoop>, Limit> {
    let Rule { left, variables, .. } = &**program.rule(rule);
    let mut starts = VecDeque::from([Start { term: left.clone(), names: variables.clone() }]);
    for tried in 0..MAX_STARTS {
        let Some(start) = starts.pop_front() else { break };
        let mut run = Run::new(program, rule, &start);
        match budget.attempt(WORK_PER_START, |budget| Ok(run.head(start.term.clone(), 0, budget).err()))?.flatten() {
            Some(Stop::Loop(again)) => return Ok(Some(run.finding(&again))),
            Some(Stop::Limit(limit @ (Limit::Time | Limit::Cancelled))) => return Err(limit),
            _ => {}
        }
        if tried == 0 && run.met_test && !left.root().is_ground() {
            starts.extend(SAMPLES.map(|value| start.with_variables_as(value)));
        }
        starts.extend(run.narrower);
    }
    Ok(None)
}

/// Those that mention a function which leads back to their own.
fn recursive_rules(program: &Program) -> impl Iterator<Item = RuleId> {
    let calls = |rule: &Rule| -> Vec<usize> {
        let symbols = rule.body().flat_map(|term| term.root().symbols());
        symbols.filter(|&symbol| program.is_defined(symbol)).map(SymbolId::index).collect()
    };
    let callees = |symbol| program.rules_for(symbol).iter().flat_map(|&id| calls(program.rule(id))).collect();
    let components = lrr_core::components(&program.signature().ids().map(callees).collect::<Vec<_>>());
    rule_ids(program).filter(move |&id| {
        let rule = program.rule(id);
        let is_recursive =
            |root: SymbolId| calls(rule).iter().any(|&callee| components[callee] == components[root.index()]);
        rule.left.root().symbol().is_some_and(is_recursive)
    })
}
