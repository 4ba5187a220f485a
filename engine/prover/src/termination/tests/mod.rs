//! Known verdicts, each for a technique; `checker` corrupts proofs, and `random` tests verdicts by brute force.

mod checker;
mod random;

use lrr_core::Cancel;

use super::*;
use crate::testing::Fixture;

const DIVISION: &str = "minus(x,o) => x; minus(s(x),s(y)) => minus(x,y); \
                        quot(o,s(y)) => o; quot(s(x),s(y)) => s(quot(minus(x,y),s(y)))";
const FIB: &str = "fib(x) => f(>(x,1),x); f(true,x) => +(fib(-(x,1)),fib(-(x,2))); f(false,x) => 1";

/// The answer within a fixed amount of work.
fn answer_within(work: u64, program: &Program, weak: &[Arc<Rule>]) -> Answer {
    let search = Search::new(program.signature(), program.rules(), weak);
    let answer = Budget::new(&Limits::default()).attempt(work, |budget| Ok(search.answer(weak.is_empty(), budget)));
    answer.unwrap().unwrap()
}

fn answer(rules: &str) -> Answer {
    prove(&Fixture::default().program(rules), &Limits::default())
}

#[test]
fn each_technique_proves_its_example() {
    for (rules, words) in [
        ("f(f(x)) => f(x)", "monotone interpretation"),
        ("ack(o,y) => s(y); ack(s(x),o) => ack(x,s(o)); ack(s(x),s(y)) => ack(x,ack(s(x),y))", "subterm"),
        (DIVISION, "usable rule"),
        ("f(s(x)) => c(f(p(s(x))),f(p(s(x)))); p(s(x)) => x", " - 1"),
        ("ap(ap(map,x),nil) => nil; ap(ap(map,x),ap(ap(c,y),z)) => ap(ap(c,ap(x,y)),ap(ap(map,x),z))", "Uncurrying"),
        ("f(a,b,x) => f(x,x,x)", "no cycle"),
        ("w1(t,x) => w1(pos(x),p(x)); pos(o) => e; pos(s(x)) => t; p(o) => o; p(s(x)) => x", "narrowing"),
    ] {
        let answer = answer(rules).to_string();
        assert!(answer.starts_with("YES\nThe rules") && answer.contains(words), "{rules}\n{answer}");
    }
}

#[test]
fn loops_are_found_in_both_directions() {
    for rules in [
        "f(x) => c(f(s(x)))",
        "f(a,b,x) => f(x,x,x); g(x,y) => x; g(x,y) => y",
        "f(x,g(y),x) => f(g(y),g(g(y)),g(y))",
        "f(a) => g(h(b)); h(x) => x; g(b) => c(f(a))",
        "sum(x) => cond(>(x,0),+(x,sum(dec(x))),0); cond(true,x,y) => x; cond(false,x,y) => y",
        "x => f(x)",
        "f(x) => y",
    ] {
        assert_eq!(answer(rules).verdict, Verdict::No, "{rules}");
    }
}

#[test]
fn a_loop_is_shown_step_by_step() {
    let expected = "NO\nThere is a loop. The last of these terms holds f(s(x)), an instance of the first, so the steps \
                    can be repeated for ever.\n       f(x)\n    => g(x)    by f(x) => g(x)\n    => c(f(s(x)))    by g(y) => c(f(s(y)))\n";
    assert_eq!(answer("f(x) => g(x); g(y) => c(f(s(y)))").to_string(), expected);
}

#[test]
fn guarded_integer_recursion_terminates_for_integers() {
    for rules in [
        FIB,
        "upto(x,y) => :(x,upto(+(x,1),y)) if <=(x,y); upto(x,y) => nil if >(x,y)",
        "f(x) => 0 if <=(x,0); f(x) => f(dec(x)) otherwise",
        "gcd(x,0) => x; gcd(x,y) => gcd(y,%(x,y)) if >(y,0)",
        "log(x) => inc(log(/(x,2))) if and(>(x,1),p(x))",
        "f(x) => g(x) if >(x,0); g(x) => h(x); h(x) => f(-(x,3))",
        "f(x,y) => f(x,dec(y)) if >(y,0); f(x,y) => f(dec(x),*(x,x)) if >(x,0) not(>(y,0))",
    ] {
        let answer = answer(rules);
        assert_eq!(
            (answer.verdict, answer.assumption.as_deref()),
            (Verdict::Yes, Some("for integer arguments")),
            "{rules}"
        );
    }
    let structural = answer("len(nil) => 0; len(:(x,y)) => inc(len(y)) if !=(x,0)");
    assert_eq!((structural.verdict, structural.assumption), (Verdict::Yes, None));
}

#[test]
fn conditions_and_built_ins_mislead_neither_way() {
    for (rules, wrong) in [
        ("f(0) => 1; f(x) => f(dec(x)) otherwise", Verdict::Yes),
        ("f(x) => f(inc(x)) if >(x,0)", Verdict::Yes),
        ("f(x) => f(/(x,2)) if >=(x,0)", Verdict::Yes),
        ("f(x,y) => f(-(x,y),y) if >(x,0)", Verdict::Yes),
        ("f(x) => f(dec(x)) if or(>(x,0),true)", Verdict::Yes),
        ("f(x) => a if f(dec(x)) >(x,0)", Verdict::Yes),
        ("f(x) => f(dec(x)) if >(x,0); dec(x) => x", Verdict::Yes),
        ("f(x) => c(f(dec(x)),f(-(x,0))) if >(x,0)", Verdict::Yes),
        ("f(x) => c(f(-(x,0)),f(-(x,1))) if >(x,0)", Verdict::Yes),
        ("f(x,y) => 0 if <=(x,0); f(x,y) => f(dec(x),/(x,y)) otherwise; f(x,y) => f(y,y) if false", Verdict::No),
        ("f(1) => f(-(2,1))", Verdict::Yes),
        ("f(true) => f(=(a,a))", Verdict::Yes),
        ("f(a) => f(nth(1,set))", Verdict::Yes),
        ("f(x) => f(x) if false", Verdict::No),
        ("f(x) => a; f(x) => f(x) otherwise", Verdict::No),
    ] {
        assert_ne!(answer_within(3_000_000, &Fixture::default().program(rules), &[]).verdict, wrong, "{rules}");
    }
}

#[test]
fn integers_are_not_assumed_against_the_programs_own_calls() {
    const GUARDED: &str = "f(x) => f(dec(x)) if >(x,0)";
    const OTHERWISE: &str = "f(x) => 0 if <=(x,0); f(x) => f(dec(x)) otherwise";
    for (recursion, callers, terminates) in [
        ("f(x,y) => f(x,dec(y)) if >(y,0)", "f(s(x),y) => f(x,1.0e300)", false),
        (GUARDED, "g(x) => f(*(x,1.0e300))", false),
        (GUARDED, "g(x) => h(:(big,nil)); big => 1.0e300; h(:(x,y)) => f(x)", false),
        (GUARDED, "g(x) => c(f(x),*(x,1.5),f(card(insert(1.5,x))))", true),
        (GUARDED, "g(x) => f(/(10,x)); h => f(a)", true),
        (OTHERWISE, "g(x) => f(/(10,x))", false),
        (OTHERWISE, "g(x) => h(a); h(x) => f(inc(x))", false),
        (OTHERWISE, "g(x) => f(/(len(x),2)); len(nil) => 0; len(:(x,y)) => inc(len(y))", true),
    ] {
        let program = Fixture::default().program(&format!("{recursion}; {callers}"));
        assert_eq!(answer_within(3_000_000, &program, &[]).verdict == Verdict::Yes, terminates, "{callers}");
    }
}

#[test]
fn termination_relative_to_associativity_and_commutativity() {
    let axioms = "p(x,y) => p(y,x); p(p(x,y),z) => p(x,p(y,z)); m(x,y) => m(y,x); m(m(x,y),z) => m(x,m(y,z))";
    for (rules, verdict) in [
        ("p(o,x) => x; p(s(x),y) => s(p(x,y)); m(s(x),y) => p(m(x,y),y); d(x) => p(x,x)", Verdict::Yes),
        ("p(a,b) => p(b,a)", Verdict::Maybe),
    ] {
        let mut fixture = Fixture::default();
        let weak = fixture.program(axioms);
        assert_eq!(answer_within(40_000_000, &fixture.program(rules), weak.rules()).verdict, verdict, "{rules}");
    }
}

#[test]
fn a_cancelled_proof_says_so() {
    let cancel = Cancel::default();
    cancel.cancel();
    let answer = prove(&Fixture::default().program(DIVISION), &Limits { cancel, ..Limits::default() });
    assert_eq!(answer.to_string(), "MAYBE\nNeither a proof nor a loop was found before it was cancelled.\n");
}

#[test]
fn deep_terms_need_no_stack() {
    let deep = |inner| format!("{}{inner}{}", "s(".repeat(100_000), ")".repeat(100_000));
    let program = Fixture::default().program(&format!("f(c(x)) => {}", deep("f(x)")));
    assert_ne!(answer_within(20_000_000, &program, &[]).verdict, Verdict::No);
    assert_eq!(engine_loops(&program, &|_| true, &Limits::default()).loops, []);
}
