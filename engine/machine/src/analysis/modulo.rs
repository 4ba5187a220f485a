//! The parts of a left side that are left to the matcher modulo axioms.

use lrr_core::axioms::{Pattern, Role, has_axioms, roles, theory_of};
use lrr_core::{Program, Rule, Signature, Subterm, VarId};

pub struct Modulo {
    pub pattern: Pattern,
    /// The outermost parts headed by a function with axioms, from left to right.
    pub positions: Vec<usize>,
    /// The variables of those parts that the rest of the left side binds, ascending.
    pub given: Vec<VarId>,
}

impl Modulo {
    /// Looks at the left side from `position` on: 0 includes its root, 1 leaves that to the caller.
    pub fn new(program: &Program, rule: &Rule, mut position: usize) -> Option<Self> {
        let (signature, left, mut positions) = (&**program.signature(), rule.left.root(), Vec::new());
        let (mut inside, mut outside) = (vec![false; rule.variables.len()], vec![false; rule.variables.len()]);
        while position < left.size() {
            let part = left.at(position);
            if has_axioms(signature, part) {
                positions.push(position);
                part.variables().for_each(|variable| inside[variable.index()] = true);
            } else if let Some(variable) = part.variable() {
                outside[variable.index()] = true;
            }
            position += if has_axioms(signature, part) || part.is_set_former() { part.size() } else { 1 };
        }
        let extension = *positions.first()? == 0 && theory_of(signature, left).is_associative();
        let mut roles = roles(program, rule);
        let given = (0..roles.len() as u32).map(VarId).filter(|v| inside[v.index()] && outside[v.index()]);
        let given: Vec<_> = given.collect();
        given.iter().for_each(|variable| roles[variable.index()] = Role::Given);
        let patterns: Vec<_> = positions.iter().map(|&position| left.at(position)).collect();
        Some(Self { pattern: Pattern::new(signature, &patterns, &roles, extension), positions, given })
    }
}

/// Whether a subject with another head can match. One with the pattern's own head is always a normal form.
pub fn may_collapse(signature: &Signature, pattern: Subterm<'_>) -> bool {
    pattern.symbol().is_some_and(|symbol| signature[symbol].unit.is_some())
}
