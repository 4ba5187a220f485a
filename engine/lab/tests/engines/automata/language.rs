//! Shared subterms of a rule, and `memo`.

use crate::System;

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
