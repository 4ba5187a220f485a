//! What a function's rules cover: the cases that none has, the rules that never fire, and why a call is stuck.

mod families;
mod missing;
mod stuck;
mod unreachable;

pub use missing::MissingCase;
pub use stuck::{Stuck, stuck, stuck_call};
pub use unreachable::Unreachable;

use lrr_core::{Limit, Limits, Program, Rule, RuleId, SymbolId};

use crate::budget::Budget;
use crate::sets::with_ordered_sets;
use crate::theories::Theories;
use families::Families;

#[derive(Clone, Debug, Default)]
pub struct Coverage {
    pub missing: Vec<MissingCase>,
    pub unreachable: Vec<Unreachable>,
    /// What was left out, for `analysis-incomplete`.
    pub incomplete: Option<String>,
}

const MAX_PER_CODE: usize = lrr_core::resolve::Findings::CAP;
const WORK: u64 = 20_000_000;
const WORK_PER_RULE: u64 = 500;

/// Reports on the `wanted` rules, and on the functions whose first rule is wanted.
///
/// `sorts` lists the constructors of each declared sort. Of other constructors, those belong together that the
/// rules tell apart in one place.
pub fn coverage(
    program: &Program,
    sorts: &[Vec<SymbolId>],
    wanted: &dyn Fn(RuleId) -> bool,
    limits: &Limits,
) -> Coverage {
    let ordered = with_ordered_sets(program);
    let program = ordered.as_deref().unwrap_or(program);
    let (mut found, mut budget) = (Coverage::default(), Budget::new(limits));
    let whole = budget.attempt(WORK + WORK_PER_RULE * program.rules().len() as u64, |budget| {
        let (families, mut whole) = (Families::new(program, sorts, budget)?, true);
        let theories = Theories::of(program);
        let is_examined = |&symbol: &SymbolId| program.is_defined(symbol) && !theories.is_matched_modulo(symbol);
        let mut functions: Vec<_> = program.signature().ids().filter(is_examined).collect();
        functions.sort_by_key(|&function| program.rules_for(function)[0]);
        for function in functions {
            whole &= budget
                .attempt(WORK / 4, |budget| {
                    examine(program, function, (&families, &theories), wanted, &mut found, budget)
                })?
                .is_some();
        }
        Ok(whole)
    });
    let is_capped = found.missing.len().max(found.unreachable.len()) > MAX_PER_CODE;
    found.missing.truncate(MAX_PER_CODE);
    found.unreachable.truncate(MAX_PER_CODE);
    if whole != Ok(Some(true)) {
        found.incomplete = Some("Not every function was searched for missing cases and unreachable rules.".to_owned());
    } else if is_capped {
        found.incomplete =
            Some(format!("Missing cases and unreachable rules past the first {MAX_PER_CODE} are not shown."));
    }
    found
}

fn examine(
    program: &Program,
    function: SymbolId,
    (families, theories): (&Families, &Theories),
    wanted: &dyn Fn(RuleId) -> bool,
    found: &mut Coverage,
    budget: &mut Budget,
) -> Result<(), Limit> {
    if found.missing.len() <= MAX_PER_CODE && wanted(program.rules_for(function)[0]) {
        found.missing.extend(missing::find(program, function, families, budget)?);
    }
    if found.unreachable.len() <= MAX_PER_CODE {
        // Conditions are evaluated as written.
        let is_judged = |rule: &Rule| rule.conditions.is_empty() || !theories.is_entangled(rule);
        let wanted = &|id| wanted(id) && is_judged(program.rule(id));
        unreachable::find(program, function, wanted, &mut found.unreachable, budget)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Fixture, engine};

    #[track_caller]
    fn check(rules: &str, expected: &[&str]) {
        let found = coverage(&Fixture::default().program(rules), &[], &|_| true, &Limits::default());
        let unreachable = found.unreachable.iter().map(|u| format!("{}: {}", u.rule.0, u.message("there")));
        assert_eq!(found.missing.iter().map(|m| m.message.clone()).chain(unreachable).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn missing_cases_come_from_the_constructors_that_belong_together() {
        check(
            "half(o) => o; half(s(s(x))) => s(half(x))",
            &["`half` has no rule for `half(s(o))`, so such a call stays as it is."],
        );
        check(
            "f(true,nil) => a; f(x,:(y,z)) => b",
            &["`f` has no rule for `f(false,nil)`, so such a call stays as it is."],
        );
        check(
            "next(r) => g; next(g) => b; next(b) => r; warm(r,x) => true",
            &["`warm` has no rule for `warm(g,_)` or `warm(b,_)`, so such a call stays as it is."],
        );
    }

    #[test]
    fn no_case_is_missing_where_the_rules_give_no_reason_to_think_so() {
        check("first(pair(x,y)) => x", &[]);
        check("f(0) => 1; f(1) => 1", &[]);
        check("f(nil) => 0; f(x) => 1 if p(x)", &[]);
        check("m(e,x) => x; m(m(x,y),z) => m(x,m(y,z)); m(i(x),x) => e", &[]);
        check("f(o) => a; f(s(x)) => a; g(o) => a; g(s(x)) => a; show(o) => a; show(s(x)) => a; show(leaf) => a", &[]);
    }

    #[test]
    fn declared_sorts_take_the_place_of_inference() {
        let mut fixture = Fixture::default();
        let sort = ["o", "s(x)"].map(|text| fixture.term(text).root().symbol().unwrap()).to_vec();
        let found = coverage(&fixture.program("pred(s(x)) => x"), &[sort], &|_| true, &Limits::default());
        assert_eq!(
            found.missing[0].patterns.iter().map(|pattern| fixture.show(pattern)).collect::<Vec<_>>(),
            ["pred(o)"]
        );
    }

    #[test]
    fn a_rule_is_unreachable_only_if_another_always_comes_first() {
        let shadowed = "This rule is never used: the rule at there applies to all that it does, and comes first.";
        check("f(x) => a; f(0) => b", &[&format!("1: {shadowed}")]);
        check("f({}(1,2)) => a; f({}(2,1)) => b", &[&format!("1: {shadowed}")]);
        check("f(x) => a otherwise; f(x) => b", &[&format!("0: {shadowed}")]);
        check("f(x) => a if p(x); f(0) => b if q p(0)", &[&format!("1: {shadowed}")]);
        check("f(x) => a if >(x,1) <(x,0)", &["0: This rule is never used: its conditions cannot all hold."]);
        check(
            "f(0) => b; f(x) => a; g(x,x) => a; g(x,y) => b; h(x) => a if p(x); h(0) => b; k(x) => a otherwise; k(0) => b",
            &[],
        );
    }

    #[test]
    fn a_stuck_call_is_explained_by_its_nearest_rule() {
        let mut fixture = Fixture::default();
        let cases = [
            ("c(half(s(o)))", Some((1, "it needs `s(x)` where the call has `o`"))),
            ("half(sign(-1))", Some((2, "its condition `>(-1,0)` is `false`"))),
            ("same(o,s(o))", Some((3, "it needs `x` to be both `o` and `s(o)`"))),
            ("k({}(1,2),0)", Some((4, "it needs `1` where the call has `0`"))),
            ("s(o)", None),
        ];
        let terms = cases.map(|(text, _)| fixture.term(text));
        let program = fixture.program(
            "half(o) => o; half(s(s(x))) => s(half(x)); sign(x) => 1 if >(x,0); same(x,x) => o; k({}(2,1),1) => o",
        );
        for (term, (_, expected)) in terms.iter().zip(cases) {
            let found = stuck(&program, &term.root().into(), &[], &mut *engine(program.clone()), &Limits::default());
            assert_eq!(found.as_ref().map(|s| (s.rule.0, &*s.reason)), expected);
        }
    }
}
