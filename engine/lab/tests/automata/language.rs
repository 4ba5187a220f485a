//! Built-ins, conditions, `memo` and axioms.

use lrr_lab::watch::Cause;

use crate::System;

#[test]
fn built_ins_apply_or_stay() {
    System::new(
        "var x ; func a, loop, f(1) ;
         rule loop => loop ; f(0) => 1 ; f(1.5) => 2 ; f(\"t\") => 3 ; f(18446744073709551616) => 4 ; f({2, 1}) => 5 ; f({}) => 6 ;",
    )
    .both_give(&[
        ("+(a, /(1, 0))", "+(a,/(1,0))"),
        ("*(-4611686018427387904, 4)", "-18446744073709551616"),
        (":(f(-(2, 2)), :(f(/(3, 2.0)), :(f(concat(\"\", \"t\")), f(*(4294967296, 4294967296)))))", ":(1,:(2,:(3,4)))"),
        (":(f(insert(1, {2})), :(f(delete(1, {1})), f({1})))", ":(5,:(6,f({1})))"),
        ("{3, +(1, 1), a, 2}", "{2,3,a}"),
        ("nth(2, union({a}, {'c'}))", "a"),
        ("and(<(2, 1), loop)", "false"),
        ("or(not(false), loop)", "true"),
        ("and(a, not(true))", "and(a,false)"),
        (":(=(f(x), f(x)), :(=(x, a), !=(7, 8)))", ":(true,:(=(x,a),true))"),
        (":(=(-(0, 7), -7), !=(2.5, +(2, 0.5)))", ":(true,false)"),
    ]);
}

#[test]
fn rules_are_tried_in_order_and_otherwise_last() {
    System::new(
        "var x, y ; func a, b, id(1), gcd(2), same(2) ;
         rule gcd(x, 0) => x ; gcd(x, y) => gcd(y, %(x, y)) if >(y, 0), >=(x, 0) ; id(x) => x ;
              same(x, y) => false otherwise ; same(x, x) => true ;",
    )
    .both_give(&[
        ("gcd(1071, 462)", "21"),
        ("gcd(-4, 2)", "gcd(-4,2)"),
        ("same(id(a), id(id(a)))", "true"),
        ("same(a, b)", "false"),
    ]);
}

#[test]
fn a_subterm_that_stands_twice_in_a_rule_is_evaluated_once() {
    let system = System::new(
        "var x ; func p(2), g(1), twice(1), tested(1), skipped(1) ;
         rule g(x) => inc(x) ; twice(x) => p(g(x), g(x)) ; tested(x) => g(x) if >(g(x), 0), <(g(x), 9) ;
              skipped(x) => p(and(>(x, 0), >(g(g(x)), 0)), p(g(g(x)), g(x))) ;",
    );
    system.both_take("twice(1)", "p(2,2)", 2);
    system.both_take("tested(1)", "2", 2);
    system.both_take("skipped(1)", "p(true,p(3,2))", 3);
    system.both_take("skipped(0)", "p(false,p(2,1))", 3);
}

#[test]
fn memo_calls_are_remembered() {
    let system = System::new(
        "var n, l ; func fib(1), size(1), wide(1), again(1) ; memo fib, size, again ;
         rule fib(n) => 1 if <(n, 2) ; fib(n) => +(fib(-(n, 1)), fib(-(n, 2))) otherwise ; again(n) => again(n) ;
              size(nil) => 1 ; size(:(n, l)) => +(size(n), size(l)) ;
              wide(0) => nil ; wide(n) => :(wide(dec(n)), wide(dec(n))) otherwise ;",
    );
    system.both_take("%(fib(3000), 2)", "1", 3001);
    system.both_take("fib(100)", "573147844013817084101", 101);
    system.both_take("size(wide(62))", "4611686018427387904", 126);
    system.both_give(&[("again(0)", "Limit(Steps)")]);
}

#[test]
fn a_remembered_result_is_lazy_in_sabre() {
    let system = System::new(
        "var x, y, l ; func ones, second(1) ; memo ones ; rule ones => :(1, ones) ; second(:(x, :(y, l))) => y ;",
    );
    assert_eq!(system.run(&mut system.sabre(), "second(ones)").0, "1");
}

const AXIOMS: &str =
    "var x, y, r ; func a, b, c, zero, none, sum(2), neg(1), w(2), pair(2), n(1), find(2), last(1), first(1), top(2) ;
    ac sum, top ; unit sum(zero) ; assoc w ; comm pair ;
    rule sum(x, neg(x)) => zero ; w(b, a) => w(a, b) ; last(w(r, n(x))) => x ; first(pair(n(x), a)) => x ;
         find(sum(n(x), n(y), r), 7) => pair(x, y) if =(+(x, y), 7) ; find(x, y) => none otherwise ;
         top(x, y) => x if >=(x, y) ;";

#[test]
fn axioms_are_matched_with_extension_and_collapse() {
    System::new(AXIOMS).both_give(&[
        ("sum(a, neg(b), c, b, neg(a))", "c"),
        ("sum(a, b, neg(sum(b, a)))", "zero"),
        ("neg(zero)", "zero"),
        ("w(b, c, b, w(b, a), a)", "w(b,c,a,a,b,b)"),
        ("last(w(n(1), n(2), n(3)))", "3"),
        ("first(pair(a, n(+(1, 1))))", "2"),
        ("find(sum(n(1), n(5), n(4), n(2)), 7)", "pair(2,5)"),
        ("find(sum(n(1), n(5)), 7)", "none"),
        ("=(pair(b, a), pair(a, b))", "true"),
        (&format!("top({})", Vec::from_iter((0..60).map(|n| (n * 7 % 60).to_string())).join(",")), "59"),
    ]);
}

#[test]
fn a_collapsed_rule_is_reported_as_it_was_written() {
    let system = System::new(AXIOMS);
    for (name, mut engine) in system.both() {
        let (query, steps) = (system.query("neg(zero)"), system.steps(&mut *engine, "neg(zero)", 10));
        assert_eq!(steps[0].cause, Cause::Rule(lrr_core::RuleId(0)), "{name}");
        assert_eq!(system.show(&query, &steps[0].graph, steps[0].substitution[0]), "zero", "{name}");
        assert_eq!(engine.statistics().steps_by_rule, [1, 0, 0, 0, 0, 0, 0], "{name}");
    }
}
