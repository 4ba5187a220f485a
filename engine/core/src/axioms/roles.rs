//! What a rule's conditions ask of the values that a match gives to its variables.

use super::Role;
use crate::{Builtin, Head, Program, Rule, SymbolId, VarId};

/// One for each variable. None is [`Role::Given`].
pub fn roles(program: &Program, rule: &Rule) -> Vec<Role> {
    let mut roles = vec![Role::Free; rule.variables.len()];
    for variable in rule.conditions.iter().flat_map(|condition| condition.root().variables()) {
        roles[variable.index()] = Role::Tested;
    }
    literal_operands(program, rule).into_iter().for_each(|variable| roles[variable.index()] = Role::Single);
    roles
}

/// The variables that must be literals for the conditions to hold.
///
/// Several arguments together are no literal. If they can be reduced to one, that step is found without this rule.
fn literal_operands(program: &Program, rule: &Rule) -> Vec<VarId> {
    let (mut found, mut pending) = (Vec::new(), Vec::from_iter(rule.conditions.iter().map(|term| (term.root(), true))));
    while let Some((term, must_be_true)) = pending.pop() {
        found.extend(term.variable());
        let Some(builtin) = term.symbol().filter(|&symbol| !program.is_defined(symbol)).and_then(SymbolId::builtin)
        else {
            continue;
        };
        let is_conjunction = builtin == Builtin::And && must_be_true;
        let is_strict = builtin.short_circuit().is_none() && !builtin.needs_normal_forms();
        if is_conjunction || is_strict {
            pending.extend(term.arguments().map(|operand| (operand, is_conjunction)));
        } else if builtin.short_circuit().is_some() {
            pending.extend(term.arguments().take(1).map(|operand| (operand, false)));
        } else if builtin == Builtin::Equal
            && must_be_true
            && term.arguments().any(|side| matches!(side.head(), Head::Literal(_)))
        {
            pending.extend(term.arguments().map(|operand| (operand, false)));
        }
    }
    found
}
