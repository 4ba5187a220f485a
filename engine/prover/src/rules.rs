//! Going through a program's rules, and making a program of others.

use std::sync::Arc;

use lrr_core::{Program, Rule, RuleId, SymbolId};

pub fn with_rules(program: &Program, rules: impl IntoIterator<Item = Arc<Rule>>) -> Arc<Program> {
    Arc::new(Program::new(program.signature().clone(), rules.into_iter().collect()))
}

pub fn subsystem(program: &Program, rules: &[RuleId]) -> Arc<Program> {
    with_rules(program, rules.iter().map(|&id| program.rule(id).clone()))
}

pub fn rule_ids(program: &Program) -> impl DoubleEndedIterator<Item = RuleId> + use<> {
    (0..program.rules().len() as u32).map(RuleId)
}

/// Every occurrence of a symbol in the right side, the conditions and the left side.
pub fn symbols_of(rule: &Rule) -> impl Iterator<Item = SymbolId> {
    rule.body().chain([&rule.left]).flat_map(|term| term.root().symbols())
}
