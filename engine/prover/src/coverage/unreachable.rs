//! Rules that evaluation never uses.
//!
//! Terms have no types, so several rules together never hide a more general one: only a single rule can.

use lrr_core::{Limit, Program, Rule, RuleId, SymbolId, TermIndex};

use crate::budget::Budget;
use crate::conditional::{Rules, exclusive};
use crate::terms::{instance, instance_size};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unreachable {
    pub rule: RuleId,
    /// The rule that always wins. Without one, the rule's own conditions never hold.
    pub hidden_by: Option<RuleId>,
}

/// Fewer rules than this are compared pairwise.
const WORTH_AN_INDEX: usize = 16;

impl Unreachable {
    /// `other` says where the rule that hides it stands, as in "line 4".
    pub fn message(&self, other: &str) -> String {
        match self.hidden_by {
            Some(_) => {
                format!("This rule is never used: the rule at {other} applies to all that it does, and comes first.")
            }
            None => "This rule is never used: its conditions cannot all hold.".to_owned(),
        }
    }
}

pub fn find(
    program: &Program,
    function: SymbolId,
    wanted: &dyn Fn(RuleId) -> bool,
    found: &mut Vec<Unreachable>,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let rules = program.rules_for(function);
    let index = (rules.len() >= WORTH_AN_INDEX).then(|| {
        let mut index = TermIndex::default();
        rules.iter().for_each(|&id| index.insert(program.rule(id).left.root(), id));
        index
    });
    let turn = |id: RuleId| (program.rule(id).otherwise, id);
    for &id in rules.iter().filter(|&&id| wanted(id)) {
        let rule = program.rule(id);
        let candidates: Vec<_> = index
            .as_ref()
            .map_or_else(|| rules.to_vec(), |index| index.generalizations(rule.left.root()).copied().collect());
        budget.spend(candidates.len() * rule.left.root().size())?;
        let hidden_by =
            candidates.into_iter().filter(|&other| turn(other) < turn(id) && hides(program.rule(other), rule)).min();
        if hidden_by.is_some()
            || !rule.conditions.is_empty() && exclusive(program, &rule.conditions, Rules::Unconditional, budget)?
        {
            found.push(Unreachable { rule: id, hidden_by });
        }
    }
    Ok(())
}

fn hides(general: &Rule, special: &Rule) -> bool {
    let mut bindings = Vec::new();
    general.left.root().matches(special.left.root(), &mut bindings)
        && general.conditions.iter().all(|asked| {
            let size = instance_size(asked.root(), &bindings);
            special
                .conditions
                .iter()
                .any(|given| given.root().size() == size && *given == instance(asked.root(), &bindings))
        })
}
