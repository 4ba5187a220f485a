//! What the paper leaves open: the order of successors, priorities, and shared subterms.

use lrr_core::Limits;

use crate::System;

const LAZY: &str =
    "var x, y, n, l ; func z, a, b, s(1), loop, if(3), second(2), take(2), from(1), fact(1), pick(2), id(1) ;
    rule loop => loop ; id(x) => x ; if(true, x, y) => x ; if(false, x, y) => y ; second(x, s(y)) => y ;
         from(n) => :(n, from(s(n))) ; take(z, l) => nil ; take(s(n), :(x, l)) => :(x, take(n, l)) ;
         fact(n) => if(>(n, 0), *(n, fact(dec(n))), 1) ;
         pick(z, y) => a ; pick(x, y) => b ;";

#[test]
fn sabre_leaves_needless_arguments_alone_and_sire_does_not() {
    let (system, limits) = (System::new(LAZY), Limits { steps: Some(1000), ..Limits::default() });
    for (term, expected) in [
        ("if(id(true), a, loop)", "a"),
        ("second(loop, id(s(a)))", "a"),
        ("take(s(s(z)), from(z))", ":(z,:(s(z),nil))"),
        ("fact(5)", "120"),
        ("pick(id(z), loop)", "a"),
        ("pick(id(s(z)), loop)", "b"),
    ] {
        assert_eq!(system.run(&mut system.sabre(), term).0, expected, "{term}");
        assert_eq!(system.run_within(&mut system.sire(), term, &limits).0, "Limit(Steps)", "{term}");
    }
}

#[test]
fn a_later_rule_waits_until_the_earlier_ones_cannot_match() {
    System::new(
        "var x, y ; func a, b, c, g(1), id(1), f(1), h(2), k(1) ;
         rule id(x) => x ; g(c) => g(a) ; f(g(a)) => 1 ; f(x) => 2 ; h(x, a) => 1 ; h(b, y) => 2 ;
              k(g(x)) => 2 otherwise ; k(b) => 1 ; g(b) => b ;",
    )
    .both_give(&[
        ("f(g(c))", "1"),
        ("f(g(b))", "2"),
        ("h(b, id(a))", "1"),
        ("h(id(b), c)", "2"),
        ("k(g(id(b)))", "1"),
    ]);
}

#[test]
fn a_later_rule_with_the_same_result_does_not_wait() {
    let system = System::new("var x ; func either(2) ; rule either(true, x) => true ; either(x, true) => true ;");

    assert_eq!(system.trace(&mut system.sabre(), "either(not(true), true)"), ["true"]);
}

/// `f` is inspected at both places before it is rewritten at the first.
#[test]
fn a_shared_subterm_is_rewritten_once_for_all_its_places() {
    System::new(
        "var x, y ; func z, a, s(1), f(1), go(1), plus(2), p(2) ;
         rule go(x) => plus(f(x), f(x)) ; f(a) => s(z) ; plus(z, y) => y ; plus(x, z) => x ; plus(s(x), s(y)) => p(x, y) ;",
    )
    .both_take("go(a)", "p(z,z)", 3);
}

/// The collector runs while configurations hold `slow(n)` at the second place, which the first has rewritten.
#[test]
fn a_configuration_outlasts_the_step_at_another_place_and_collections() {
    System::new(
        "var x, y, n ; func z, s(1), slow(1), go(1), plus(2), p(2) ;
         rule go(n) => plus(slow(n), slow(n)) ; slow(0) => s(z) ; slow(n) => slow(dec(n)) if >(n, 0) ;
              plus(z, y) => y ; plus(x, z) => x ; plus(s(x), s(y)) => p(x, y) ;",
    )
    .both_take("go(10000)", "p(z,z)", 10_003);
}

/// The outer `p` fails on the `g` of its second argument, which then becomes a normal form as its first.
#[test]
fn a_goal_that_failed_on_a_shared_redex_is_taken_up_again() {
    System::new(
        "var x, y ; func a, b, found, s(1), g(1), h(1), go(1), p(2) ;
         rule go(x) => p(s(g(x)), s(g(x))) ; g(a) => h(a) ; h(b) => a ; p(x, s(h(a))) => found ; p(s(a), y) => found ;",
    )
    .both_give(&[("go(a)", "found")]);
}
