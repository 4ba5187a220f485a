//! Every engine and strategy takes the whole language.

use lrr_core::RuleId;
use lrr_engine::internal::Choice;
use lrr_lab::watch::Cause;

use crate::System;

#[test]
fn built_ins_on_small_large_and_other_values() {
    System::new("var x ; func id(1), kind(1), a, w(8) ; rule id(x) => x ; kind(0.5) => 1 ; kind(\"s\") => 2 ; kind({2, 1}) => 3 ;")
        .always_gives(&[
            ("+(id(1073741823), 1)", "1073741824"),
            ("-(id(-1073741824), 1)", "-1073741825"),
            ("/(id(-1073741824), -1)", "1073741824"),
            (":(/(id(-7), 2), %(-7, id(2)))", ":(-3,-1)"),
            ("%(id(1), 0)", "%(1,0)"),
            ("*(id(9223372036854775807), 2)", "18446744073709551614"),
            ("=(-(1073741824, id(1)), 1073741823)", "true"),
            ("union({3, id(1)}, insert(id(a), {1}))", "{1,3,a}"),
            ("nth(2, {id(a), :(1, nil)})", "a"),
            ("w(kind(id(0.5)), kind(\"s\"), kind(1.5), kind({1, id(2)}), kind({}), 6, 7, id(8))", "w(1,2,kind(1.5),3,kind({}),6,7,8)"),
            ("=(id(x), a)", "=(x,a)"),
        ]);
}

#[test]
fn built_ins_apply_or_stay() {
    System::new(
        "var x ; func a, loop, f(1) ;
         rule loop => loop ; f(0) => 1 ; f(1.5) => 2 ; f(\"t\") => 3 ; f(18446744073709551616) => 4 ; f({2, 1}) => 5 ; f({}) => 6 ;",
    )
    .always_gives(&[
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
fn a_built_in_can_have_rules() {
    let system = System::new("var x ; func a, b, f(1), loop ; rule f({2, 1}) => a ; +(x, 0) => x ; loop => loop ;");
    system.always_gives(&[
        ("*(9223372036854775807, +(1, 1))", "18446744073709551614"),
        ("/(1, -(1, 1))", "/(1,0)"),
        ("+(a, 0)", "a"),
        ("and(false, loop)", "false"),
        ("union({b, +(1, 1)}, {2, a})", "{2,a,b}"),
        (":(f({1, inc(1), 1}), f({1}))", ":(a,f({1}))"),
        (":(=(x, x), =(x, a))", ":(true,=(x,a))"),
    ]);
}

#[test]
fn rules_are_tried_in_order_and_otherwise_last() {
    System::new(
        "var x, y ; func a, b, id(1), gcd(2), same(2) ;
         rule gcd(x, 0) => x ; gcd(x, y) => gcd(y, %(x, y)) if >(y, 0), >=(x, 0) ; id(x) => x ;
              same(x, y) => false otherwise ; same(x, x) => true ;",
    )
    .always_gives(&[
        ("gcd(1071, 462)", "21"),
        ("gcd(-4, 2)", "gcd(-4,2)"),
        ("same(id(a), id(id(a)))", "true"),
        ("same(a, b)", "false"),
    ]);
}

#[test]
fn otherwise_and_repeated_variables_wait_for_the_arguments() {
    System::new(
        "var x, y ; func same(2), kind(1), id(1), g(1), a, b ;
         rule same(x, y) => false otherwise ; same(x, x) => true ; id(x) => x ; kind(g(a)) => 1 ; kind(x) => 2 otherwise ;",
    )
    .always_gives(&[
        ("same(g(g(g(id(a)))), id(g(g(g(a)))))", "true"),
        ("same(id(a), b)", "false"),
        ("kind(g(id(id(a))))", "1"),
        ("kind(id(g(b)))", "2"),
    ]);
}

#[test]
fn a_rule_that_a_condition_enables_keeps_its_priority() {
    System::new("var x ; func f(1), zero ; rule f(0) => 1 ; f(x) => 2 if >(x, 0) ; f(x) => 3 otherwise ; zero => 0 ;")
        .always_gives(&[("f(zero)", "1"), ("f(dec(zero))", "3")]);
}

#[test]
fn axioms_with_extension_units_and_conditions() {
    System::new(
        "var x, y, r, t ; func plus(2), neg(1), zero, a, b, c, .(2), eq(2), n(1), sums(2), p(2), big(1), id(1) ;
         ac plus ; assoc . ; comm eq ; unit plus(zero) ;
         rule plus(x, neg(x)) => zero ; .(b, a) => .(a, b) ; eq(a, x) => x ; id(x) => x ; big(x) => >(x, 100) ;
              sums(plus(n(x), n(y), r), t) => p(x, y) if big(y), =(+(x, y), t) ; sums(r, t) => r otherwise ;",
    )
    .always_gives(&[
        ("plus(a, neg(b), id(plus(c, b, c)), neg(id(a)))", "plus(c,c)"),
        ("neg(id(zero))", "zero"),
        (".(b, id(.(b, a)), c, b, a)", ".(a,b,b,c,a,b)"),
        ("eq(c, id(a))", "c"),
        ("sums(plus(n(1), n(20), n(300), n(4000)), 4020)", "p(20,4000)"),
        ("sums(plus(n(300), n(1)), 2)", "plus(n(1),n(300))"),
    ]);
}

const AXIOMS: &str =
    "var x, y, r ; func a, b, c, zero, none, sum(2), neg(1), w(2), pair(2), n(1), find(2), last(1), first(1), top(2) ;
    ac sum, top ; unit sum(zero) ; assoc w ; comm pair ;
    rule sum(x, neg(x)) => zero ; w(b, a) => w(a, b) ; last(w(r, n(x))) => x ; first(pair(n(x), a)) => x ;
         find(sum(n(x), n(y), r), 7) => pair(x, y) if =(+(x, y), 7) ; find(x, y) => none otherwise ;
         top(x, y) => x if >=(x, y) ;";

#[test]
fn axioms_are_matched_with_extension_and_collapse() {
    System::new(AXIOMS).always_gives(&[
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
    for (name, mut engine) in system.engines() {
        let (query, steps) = (system.query("neg(zero)"), system.steps(&mut *engine, "neg(zero)", 10));
        assert_eq!(steps[0].cause, Cause::Rule(RuleId(0)), "{name}");
        assert_eq!(system.show(&query, &steps[0].graph, steps[0].substitution[0]), "zero", "{name}");
        assert_eq!(engine.statistics().steps_by_rule, [1, 0, 0, 0, 0, 0, 0], "{name}");
    }
}

#[test]
fn rules_apply_modulo_axioms_and_results_are_canonical() {
    let system = System::new(
        "var x, y, r ; func &(2), .(2), eq(2), e, a, b, c, n(1), sum(2), last(1), pair(2), id(1) ;
         ac & ; assoc . ; comm eq ; unit .(e) ;
         rule sum(&(n(x), n(y), r), c) => pair(x, y) if =(+(x, y), 21), <(x, y) ; id(x) => x ;
              .(b, a) => .(a, b) ; last(.(r, n(x))) => x ; eq(a, n(x)) => x ;
              &(a, b) => 1 ; &(a, c) => 2 ; &(x, y) => pair(x, y) if =(x, n(0)), =(y, &(b, b)) ;",
    );
    system.always_gives(&[
        ("sum(&(n(300), n(20), n(7), n(1)), c)", "pair(1,20)"),
        (".(b, id(.(b, e, a)), c, id(e))", ".(a,b,b,c)"),
        (".(id(e), last(n(4)))", "4"),
        (":(eq(n(3), id(a)), eq(c, b))", ":(3,eq(b,c))"),
        ("&(c, a, id(b))", "&(1,c)"),
        ("&(b, n(0), id(&(c, b)))", "&(c,pair(n(0),&(b,b)))"),
    ]);
}

#[test]
fn a_left_side_does_not_collapse_to_a_value() {
    let system = System::new("var x ; func s(2), e, a, b ; ac s ; unit s(e) ; rule s(x, {1}) => a ; s(x, 2) => a ;");
    let cases = [("{1}", "{1}"), ("insert(1, {})", "{1}"), ("2", "2"), ("s(b, {1})", "a"), ("s(b, 2)", "a")];
    system.always_gives(&cases);
    for (term, expected) in cases {
        assert_eq!(system.run(&mut Choice::default().load(system.program()).unwrap(), term).0, expected);
    }
}

#[test]
fn a_subterm_that_stands_twice_in_a_rule_is_evaluated_once_but_in_tree() {
    let system = System::new("var x ; func f(1), g(1) ; rule f(x) => +(g(x), g(x)) if >(g(x), 0) ; g(x) => x ;");
    for (name, mut engine) in system.engines() {
        assert_eq!(
            system.run(&mut *engine, "f(2)"),
            ("4".into(), if name.starts_with("tree") { 4 } else { 2 }),
            "{name}"
        );
    }
}
