//! Whether all that a module says is in its rules, so that a verdict on them is one on the module.

use std::sync::Arc;

use super::{ItemId, ModuleId, Unit};
use crate::Program;

impl Unit {
    /// The [rules as written](Self::rules_as_written) of a module and its imports. `None` if an error may hide a rule
    /// or change what one means, as any may but one in a term to evaluate.
    pub fn every_rule(&self, module: ModuleId) -> Option<Arc<Program>> {
        let is_term = |id| self.is_term(id);
        let mut are_all_in_force = true;
        for module in self.closure(module) {
            let tree = &self.module(module).source().tree;
            if !self
                .syntax_errors(module)
                .all(|error| is_term(ItemId { module, entry: tree.entry_at(error.span.start) }))
            {
                return None;
            }
            for (_, problem) in self.problems(module).filter(|(id, problem)| problem.kind.is_error() && !is_term(*id)) {
                if !problem.kind.leaves_rule_whole() {
                    return None;
                }
                are_all_in_force = false;
            }
        }
        Some(if are_all_in_force { self.rules(module).program.clone() } else { self.rules_as_written(module).program })
    }
}
