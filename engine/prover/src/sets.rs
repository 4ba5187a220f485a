//! Left sides with their sets in order, so that comparing them as written finds `{1, 2}` equal to `{2, 1}`.

use std::sync::Arc;

use lrr_core::axioms::flat_forms;
use lrr_core::{Program, Rule, Signature, Subterm};

use crate::theories::is_syntactic;

/// The rules keep their ids. `None` if every set is in order already.
pub fn with_ordered_sets(program: &Program) -> Option<Arc<Program>> {
    let (signature, rules) = (program.signature(), program.rules());
    rules.iter().find_map(|rule| reordered(signature, rule))?;
    let rules = rules.iter().map(|rule| reordered(signature, rule).unwrap_or_else(|| rule.clone()));
    Some(Arc::new(Program::new(signature.clone(), rules.collect())))
}

/// `None` if the rule stays as it is. One with axioms does: it is put in order when it is flattened.
pub fn reordered(signature: &Arc<Signature>, rule: &Rule) -> Option<Arc<Rule>> {
    if !rule.left.root().subterms().any(Subterm::is_set_former) || !is_syntactic(signature, rule) {
        return None;
    }
    let left = flat_forms(signature, rule).next()?.left;
    (left != rule.left).then(|| Arc::new(Rule { left, ..rule.clone() }))
}
