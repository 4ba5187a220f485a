//! The rest of the language in this engine.

use crate::System;

#[test]
fn built_ins_sets_and_variables() {
    let system = System::new("var x ; func a, b, f(1), loop ; rule f({2, 1}) => a ; +(x, 0) => x ; loop => loop ;");
    system.gives(&[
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
fn only_what_a_pattern_demands_is_evaluated() {
    let system = System::new(
        "var n, x, l ; func from(1), take(2), same(3), a, b, loop ;
         rule from(n) => :(n, from(inc(n))) ; take(0, l) => nil ; take(n, :(x, l)) => :(x, take(dec(n), l)) ;
              same(x, x, a) => a ; same(x, n, b) => b ; loop => loop ;",
    );
    system.gives(&[("take(2, from(7))", ":(7,:(8,nil))"), ("same(loop, loop, b)", "b")]);
}

#[test]
fn memo_remembers_results_and_finds_loops() {
    let system = System::new(
        "var n, l ; func fib(1), again(1), ones, third(1) ; memo fib, again, ones ;
         rule fib(n) => +(fib(-(n, 1)), fib(-(n, 2))) if >(n, 1) ; fib(n) => 1 otherwise ;
              again(n) => inc(again(n)) ; ones => :(1, ones) ; third(:(1, :(1, :(n, l)))) => n ;",
    );
    system.takes("fib(100)", "573147844013817084101", 101);
    system.gives(&[("again(1)", "Loop"), ("third(ones)", "1")]);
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
    system.gives(&[
        ("sum(&(n(300), n(20), n(7), n(1)), c)", "pair(1,20)"),
        (".(b, id(.(b, e, a)), c, id(e))", ".(a,b,b,c)"),
        (".(id(e), last(n(4)))", "4"),
        (":(eq(n(3), id(a)), eq(c, b))", ":(3,eq(b,c))"),
        ("&(c, a, id(b))", "&(1,c)"),
        ("&(b, n(0), id(&(c, b)))", "&(c,pair(n(0),&(b,b)))"),
    ]);
}
