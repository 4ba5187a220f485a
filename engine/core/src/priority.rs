//! When reducing more of a term cannot change which rule applies to it.

use crate::axioms::has_axioms;
use crate::{Program, Rule, Subterm, Unifier};

/// Beyond this size two results count as different.
const MOST_NODES_COMPARED: usize = 1000;
/// For a function with more, an index of all left sides pays.
const MOST_RULES_SCANNED: usize = 256;

/// Whether `later`, once it matches, may fire while it is still open whether `earlier` will match too.
pub fn may_overtake(program: &Program, later: &Rule, earlier: &Rule) -> bool {
    let is_opaque = |rule: &Rule| defies_unification(program, rule.left.root());
    if later.otherwise && !earlier.otherwise || is_opaque(later) || is_opaque(earlier) {
        return false;
    }
    let Some(unifier) = Unifier::new(earlier.left.root(), later.left.root(), earlier.variables.len() as u32) else {
        return true;
    };
    let result = unifier.apply_left(earlier.right.root(), MOST_NODES_COMPARED);
    earlier.conditions.is_empty()
        && later.conditions.is_empty()
        && result.is_some()
        && result == unifier.apply_right(later.right.root(), MOST_NODES_COMPARED)
}

/// Whether no instance of this part of `rule`'s left side can ever be rewritten at its root.
pub fn is_inert(program: &Program, rule: &Rule, pattern: Subterm<'_>) -> bool {
    let unifies = |&id| Unifier::new(pattern, program.rule(id).left.root(), rule.variables.len() as u32).is_some();
    let Some(symbol) = pattern.symbol() else { return false };
    symbol.builtin().is_none()
        && !defies_unification(program, pattern)
        && !program.traits(symbol).defies_unification
        && !match program.rules_for(symbol) {
            few if few.len() <= MOST_RULES_SCANNED => few.iter().any(unifies),
            _ => program.left_sides().unifiable(pattern).any(unifies),
        }
}

/// Unification does not know axioms, nor that the order of a set's elements is free.
pub(crate) fn defies_unification(program: &Program, term: Subterm<'_>) -> bool {
    term.subterms().any(|part| part.is_set_former() || has_axioms(program.signature(), part))
}
