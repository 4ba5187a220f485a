use super::*;
use crate::testing::{Fixture, Random, engine};

fn report(overlaps: &mut Overlaps, program: &Arc<Program>) -> Vec<String> {
    let report = overlaps.update(program, &mut *engine(program.clone()), &|_, _| true, &Limits::default());
    let message = |o: &Overlap| o.message(&format!("rule {}", o.earlier.0), &format!("rule {}", o.later.0));
    report.overlaps.iter().map(message).chain(report.incomplete).collect()
}

#[track_caller]
fn check(rules: &str, expected: &[&str]) {
    assert_eq!(report(&mut Overlaps::default(), &Fixture::default().program(rules)), expected);
}

#[test]
fn overlaps_at_the_root_below_it_and_of_a_rule_with_itself() {
    check("f(x,a) => b; f(a,y) => c", &["One term has two results: `f(a,a)` can become `b` (rule 0) or `c` (rule 1)."]);
    check("k(x,a) => x; k(a,x) => x", &["Two rules overlap harmlessly: `k(a,a)` becomes `a` either way."]);
    check(
        "f(g(x)) => x; g(h(x)) => b",
        &["One term has two results: `f(g(h(x)))` can become `h(x)` (rule 0) or `f(b)` (rule 1)."],
    );
    check(
        "g(g(x)) => h(x)",
        &[
            "One term has two results: `g(g(g(x)))` can become `g(h(x))` (applied inside) or `h(g(x))` (applied to the whole).",
        ],
    );
    check("t(x,x) => a; t(x,h(x)) => b; t(x,y) => c otherwise", &[]);
}

#[test]
fn sets_overlap_however_they_are_written() {
    let fork = "One term has two results: `f({1,2})` can become `a` (rule 0) or `b` (rule 1).";
    check("f({}(1,2)) => a; f({}(2,1)) => b", &[fork]);
    check("f({}(2,2,1)) => a; f({}(1,2,1)) => b", &[fork]);
    check("f({}(1,2)) => a; f({}(3,1)) => b", &[]);

    let program = Fixture::default().program("g(a) => b; f({}(2,2,1),g(x)) => x");
    let found = Overlaps::default().update(&program, &mut *engine(program.clone()), &|_, _| true, &Limits::default());
    assert_eq!(found.overlaps.iter().map(|overlap| overlap.later_position).collect::<Vec<_>>(), [5]);
}

#[test]
fn a_general_rule_after_a_special_one_is_told_of_otherwise() {
    for (rules, has_otherwise, expected) in [
        ("f(0) => 1; f(x) => *(x,f(-(x,1)))", true, true),
        ("f(x) => a if >(x,0); f(x) => b", true, true),
        ("f(a) => a; f(x) => b", false, false),
        ("f(x,a) => b; f(a,y) => c", true, false),
        ("f(x) => a; f(x) => b", true, false),
    ] {
        let program = Fixture::default().program(rules);
        let found =
            Overlaps::default().update(&program, &mut *engine(program.clone()), &|_, _| true, &Limits::default());
        assert_eq!(found.overlaps[0].help(has_otherwise).unwrap().contains("`otherwise`"), expected, "{rules}");
    }
}

#[test]
fn unevaluated_built_ins_are_no_witness_but_their_values_are() {
    check(
        "f(x) => +(x,1); f(x) => +(1,x)",
        &["Two rules overlap, and the results may differ: `f(x)` can become `+(x,1)` (rule 0) or `+(1,x)` (rule 1)."],
    );
    check(
        "f(x) => +(x,1); f(x) => *(x,2)",
        &["One term has two results: `f(2)` can become `3` (rule 0) or `4` (rule 1)."],
    );
}

#[test]
fn conditions_rule_out_witness_or_leave_open() {
    check("s(0) => 0; s(x) => 1 if >(x,0); s(x) => -1 if <(x,0)", &[]);
    check(
        "f(x) => a if >(x,0); f(x) => b if >(x,5)",
        &["One term has two results: `f(6)` can become `a` (rule 0) or `b` (rule 1)."],
    );
    check(
        "f(x) => a if <(*(x,x),0); f(x) => b",
        &[
            "Two rules overlap, and the results may differ: if `<(*(x,x),0)`, `f(x)` can become `a` (rule 0) or `b` (rule 1).",
        ],
    );
    check(
        "f(x) => x if =(x,0); f(x) => 0",
        &["Two rules overlap harmlessly: if `=(x,0)`, `f(x)` becomes `0` either way."],
    );
}

#[test]
fn otherwise_on_an_open_term_neither_joins_nor_rules_out() {
    let zero = "zero(0) => true; zero(x) => false otherwise";
    check(
        &format!("f(x) => zero(x); f(x) => false; {zero}"),
        &["One term has two results: `f(0)` can become `true` (rule 0) or `false` (rule 1)."],
    );
    check(
        &format!("f(x) => a if zero(x); f(x) => b; {zero}"),
        &["One term has two results: `f(0)` can become `a` (rule 0) or `b` (rule 1)."],
    );
}

#[test]
fn sides_without_normal_forms_can_still_meet() {
    check(
        "n(x) => c(x,n(x)); f => n(a); f => c(a,n(a))",
        &["Two rules overlap harmlessly: `f` becomes `c(a,n(a))` either way."],
    );
}

#[test]
fn a_flood_of_overlaps_is_capped_with_one_notice() {
    let rules: Vec<_> = (0..25).map(|n| format!("f(x) => {n}")).collect();
    let messages = report(&mut Overlaps::default(), &Fixture::default().program(&rules.join(";")));
    assert_eq!(messages.len(), MAX_PER_CLASS + 1);
    assert!(messages[MAX_PER_CLASS].ends_with("are not shown (200)."));
}

#[test]
fn an_edit_elsewhere_evaluates_nothing_again() {
    struct Unused;
    impl Normalizer for Unused {
        fn normalize(&mut self, _: lrr_core::Subterm<'_>, _: &Limits) -> lrr_core::Evaluation {
            panic!("a remembered pair was evaluated")
        }
    }
    let (mut fixture, mut overlaps) = (Fixture::default(), Overlaps::default());
    let before = fixture.program("f(x) => g(x); f(a) => a; g(x) => x");
    report(&mut overlaps, &before);
    let added = fixture.program("h(x) => f(x)");
    let after = Arc::new(Program::new(added.signature().clone(), [added.rules(), before.rules()].concat()));
    let found = overlaps.update(&after, &mut Unused, &|_, _| true, &Limits::default()).overlaps;
    assert_eq!(
        found.iter().map(|o| (o.earlier.0, o.later.0, o.class())).collect::<Vec<_>>(),
        [(1, 2, Class::Joinable)]
    );
}

#[test]
fn after_any_edits_the_report_is_that_of_a_fresh_analysis() {
    let (mut random, mut overlaps) = (Random::new(1), Overlaps::default());
    let pool = Fixture::default().program(
        "f(x) => g(x); f(a) => b; g(a) => b; g(x) => h(x) otherwise; h(x) => k(x); k(a) => c; k(k(x)) => x; a => c;
         m(x) => a if p(x); m(x) => b; p(x) => q(x); q(a) => true; q(x) => false; n(g(x)) => x; b => c;
         m({}(2,1)) => c",
    );
    let mut rules = Vec::new();
    for _ in 0..150 {
        if rules.len() > random.below(12) {
            rules.remove(random.below(rules.len()));
        }
        for _ in 0..random.below(3) {
            rules.insert(random.below(rules.len() + 1), pool.rules()[random.below(pool.rules().len())].clone());
        }
        rules.truncate(9);
        let program = Arc::new(Program::new(pool.signature().clone(), rules.clone()));
        assert_eq!(report(&mut overlaps, &program), report(&mut Overlaps::default(), &program));
    }
}
