//! Recursion that never ends under unrestricted rewriting, but stands where a lazy engine can leave it alone.

use lrr_core::{Limit, Limits, Program, RuleId, Subterm, TermIndex};

use crate::budget::Budget;
use crate::rules::rule_ids;
use crate::terms::{is_built_in, is_plain};

const WORK: u64 = 20_000_000;

/// The rules that call themselves again without any test, and do so under a constructor or in an argument of one of
/// the program's functions. None are named if a limit stops the search.
pub fn guarded_recursion(program: &Program, limits: &Limits) -> Vec<RuleId> {
    let Ok(Some(calls)) = Budget::new(limits).attempt(WORK, |budget| calls(program, budget)) else { return Vec::new() };
    let callees: Vec<Vec<_>> = calls.iter().map(|calls| calls.iter().map(|call| call.rule.index()).collect()).collect();
    let components = lrr_core::components(&callees);
    let recurs = |id: &RuleId| {
        calls[id.index()].iter().any(|call| call.is_guarded && components[call.rule.index()] == components[id.index()])
    };
    rule_ids(program).filter(recurs).collect()
}

/// A part of a right side to which `rule` applies, whatever the variables stand for.
struct Call {
    rule: RuleId,
    is_guarded: bool,
}

/// By the rule that makes them.
fn calls(program: &Program, budget: &mut Budget) -> Result<Vec<Vec<Call>>, Limit> {
    let is_free = |id: &RuleId| is_plain(program.rule(*id)) && program.rule(*id).context.is_none();
    let (mut index, mut calls) = (TermIndex::default(), Vec::new());
    for id in program.signature().ids().flat_map(|symbol| program.rules_for(symbol)).filter(|id| is_free(id)) {
        budget.spend(program.rule(*id).left.root().size())?;
        index.insert(program.rule(*id).left.root(), *id);
    }
    for rule in program.rules() {
        let (mut own, mut pending) = (Vec::new(), vec![(rule.right.root(), false)]);
        while let Some((part, is_guarded)) = pending.pop() {
            pending.extend(part.arguments().enumerate().map(|(n, below)| (below, is_guarded || may_skip(part, n))));
            if !part.symbol().is_some_and(|symbol| program.is_defined(symbol)) {
                continue;
            }
            budget.spend(part.size())?;
            for &rule in index.generalizations(part) {
                budget.spend(part.size())?;
                let applies = program.rule(rule).left.root().matches(part, &mut Vec::new());
                own.extend(applies.then_some(Call { rule, is_guarded }));
            }
        }
        calls.push(own);
    }
    Ok(calls)
}

/// Whether the head of `term` can be found without the argument at `place`.
fn may_skip(term: Subterm<'_>, place: usize) -> bool {
    term.symbol().is_some_and(|symbol| {
        !is_built_in(symbol) || place > 0 && symbol.builtin().is_some_and(|builtin| builtin.short_circuit().is_some())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Fixture;

    #[test]
    fn only_recursion_that_is_both_endless_and_guarded_is_named() {
        for (rules, expected) in [
            ("from(x) => :(x,from(s(x)))", &[0][..]),
            ("evens => :(0,odds); odds => rest; rest => :(1,evens)", &[0, 2]),
            ("sum(x) => cond(>(x,0),+(x,sum(dec(x))),0); cond(true,x,y) => x; cond(false,x,y) => y", &[0]),
            ("all(x) => or(=(x,0),all(dec(x)))", &[0]),
            ("plus(o,y) => y; plus(s(x),y) => s(plus(x,y))", &[]),
            ("f(x) => +(1,f(x))", &[]),
            ("f(x) => s(f(dec(x))) if >(x,0)", &[]),
        ] {
            let found = guarded_recursion(&Fixture::default().program(rules), &Limits::default());
            assert_eq!(found.iter().map(|id| id.0).collect::<Vec<_>>(), expected, "{rules}");
        }
    }
}
