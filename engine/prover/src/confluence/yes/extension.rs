//! Adds rules that abbreviate steps, and keeps the steps for the checker.

use std::sync::Arc;

use lrr_core::{Program, RuleId, Term};

use crate::budget::Budget;
use crate::confluence::certificate::Confluent;
use crate::confluence::paths::follow;
use crate::confluence::search::Found;
use crate::reach::Redex;
use crate::rules::with_rules;
use crate::terms::plain_rule;

/// A system that grows by derived rules.
pub struct Extension {
    pub program: Arc<Program>,
    derived: Vec<(Term, Vec<Redex>)>,
}

impl Extension {
    pub fn new(program: &Arc<Program>) -> Self {
        Self { program: program.clone(), derived: Vec::new() }
    }

    /// The rule from `left` to where `path` leads, unless that is `left` itself.
    pub fn add(&mut self, left: &Term, path: Vec<Redex>, budget: &mut Budget) -> Found<RuleId> {
        let steps = follow(&self.program, left, &path, budget)?;
        let rule = plain_rule(self.program.signature(), left.root(), steps.end().root());
        let rules = self.program.rules();
        budget.spend(10 * rules.len() + self.program.signature().ids().len())?;
        let known = rules.iter().position(|old| old.left == rule.left && old.right == rule.right);
        let id = (rule.left != rule.right).then_some(RuleId(known.unwrap_or(rules.len()) as u32));
        if id.is_some() && known.is_none() {
            self.program = with_rules(&self.program, rules.iter().cloned().chain([Arc::new(rule)]));
            self.derived.push((left.clone(), path));
        }
        Ok(id)
    }

    pub fn has_grown(&self) -> bool {
        !self.derived.is_empty()
    }

    /// From the confluence of the grown system to that of the first.
    pub fn conclude(self, proof: Confluent) -> Confluent {
        if self.derived.is_empty() { proof } else { Confluent::Added(self.derived, Box::new(proof)) }
    }
}
