//! What is demanded, and what is remembered.

use crate::System;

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
fn a_pattern_looks_into_a_call_that_its_rules_could_not_rewrite_if_it_matched() {
    let system = System::new(
        "var x, y ; func g(2), h(2), k(1), l(2), a, b, c, id(1), loop ;
         rule g(h(x, a), y) => 1 ; g(x, b) => 2 ; h(b, c) => h(c, a) ; h(c, b) => c ;
              k(l(a, a)) => 3 ; l(x, b) => c ; id(x) => x ; loop => loop ;",
    );
    system.gives(&[
        ("g(h(loop, id(a)), c)", "1"),
        ("g(h(id(b), id(c)), b)", "1"),
        ("g(h(c, id(b)), b)", "2"),
        // The rule for `l` does not look at the first argument, so it goes first.
        ("k(l(loop, id(b)))", "k(c)"),
    ]);
}
