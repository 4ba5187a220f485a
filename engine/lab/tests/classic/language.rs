//! Every engine and strategy takes the whole language.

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

#[test]
fn a_subterm_that_stands_twice_in_a_rule_is_evaluated_once_but_in_tree() {
    let system = System::new("var x ; func f(1), g(1) ; rule f(x) => +(g(x), g(x)) if >(g(x), 0) ; g(x) => x ;");
    for (name, mut engine) in system.engines() {
        assert_eq!(system.run(&mut *engine, "f(2)"), ("4".into(), if name == "tree" { 4 } else { 2 }), "{name}");
    }
}
