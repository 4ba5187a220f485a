//! The steps that a watcher is shown, of a term that is nowhere in the heap as a whole.

use lrr_core::TermView;
use lrr_lab::Acd;
use lrr_lab::watch::{Cause, Step};

use crate::System;

/// Each step as `cause depth before [redex] substitution > after`.
#[track_caller]
fn check(sections: &str, term: &str, expected: &[&str]) {
    let system = System::new(sections);
    let (query, steps) = (system.query(term), system.steps(&mut Acd::new(system.program()), term, 100));
    let line = |step: &Step| {
        let print = |node| system.show(&query, &step.graph, node);
        let redex =
            step.position.iter().fold(step.before, |at, &to| step.graph.arguments_of(at).nth(to as usize).unwrap());
        let cause =
            if let Cause::Rule(rule) = step.cause { format!("#{}", rule.0) } else { format!("{:?}", step.cause) };
        let values: String = step.substitution.iter().map(|&value| print(value) + " ").collect();
        let (before, after) = (print(step.before), print(step.after));
        format!("{cause} {} {before} [{}] {values}> {after}", step.depth, print(redex))
    };
    assert_eq!(Vec::from_iter(steps.iter().map(line)), expected);
}

#[test]
fn a_shared_redex_changes_everywhere() {
    let sections = "var x ; func d(1), p(2), f(1), s(1), a, b ; rule d(x) => p(f(s(x)), x) ; f(s(b)) => 0 ; a => b ;";
    let steps = [
        "#0 0 d(a) [d(a)] a > p(f(s(a)),a)",
        "#2 0 p(f(s(a)),a) [a] > p(f(s(b)),b)",
        "#1 0 p(f(s(b)),b) [f(s(b))] > p(0,b)",
    ];
    check(sections, "d(a)", &steps);
}

#[test]
fn a_context_rule_changes_one_occurrence() {
    let sections = "func &(2), p(2), a, b, c ; conj & ; rule a \\ b => c ;";
    check(sections, "p(&(a, p(b, 1)), b)", &["#0 0 p(&(a,p(b,1)),b) [b] > p(&(a,p(c,1)),b)"]);
}

#[test]
fn a_collector_stands_for_the_other_operands() {
    let sections = "var x ; func s(2), w(1), a, b, c ; ac s ; rule s(a, x) => w(x) ;";
    check(sections, "s(b, a, c)", &["#0 0 s(b,a,c) [s(b,a,c)] s(b,c) > w(s(b,c))"]);
}

#[test]
fn a_collapsed_rule_keeps_its_number_and_its_variables() {
    let sections = "var x ; func s(2), n(1), e, a ; ac s ; unit s(e) ; rule s(x, n(x)) => e ; a => e ;";
    check(sections, "n(a)", &["#1 0 n(a) [a] > n(e)", "#0 0 n(e) [n(e)] e > e"]);
}

#[test]
fn conditions_built_ins_and_remembered_results_are_told() {
    let sections = "var x ; func f(1), p(2) ; memo f ; rule f(x) => x if >(x, 0) ;";
    let steps = [
        "Builtin(Greater) 1 >(1,0) [>(1,0)] > true",
        "#0 0 p(f(1),f(inc(0))) [f(1)] 1 > p(1,f(inc(0)))",
        "Builtin(Increment) 0 p(1,f(inc(0))) [inc(0)] > p(1,f(1))",
        "History 0 p(1,f(1)) [f(1)] > p(1,1)",
    ];
    check(sections, "p(f(1), f(inc(0)))", &steps);
}

#[test]
fn a_shared_memo_call_changes_everywhere_until_a_context_has_a_say() {
    let sections = r"var x ; func &(2), d(1), p(2), m(1), g(1), t, a ; memo m ; conj & ;
        rule d(x) => p(&(t, x), x) ; m(x) => g(x) ; t \ g(x) => a ;";
    let steps = [
        "#0 0 d(m(1)) [d(m(1))] m(1) > p(&(t,m(1)),m(1))",
        "#1 0 p(&(t,m(1)),m(1)) [m(1)] 1 > p(&(t,g(1)),g(1))",
        "#2 0 p(&(t,g(1)),g(1)) [g(1)] 1 > p(&(t,a),g(1))",
    ];
    check(sections, "d(m(1))", &steps);
    System::new(sections).takes("d(m(1))", "p(&(a,t),g(1))", 3);
}
