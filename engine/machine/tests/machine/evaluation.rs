//! The meaning of the language, case by case.

use lrr_core::Limits;
use lrr_machine::Options;

use crate::{Module, STRESSED, compiled};

#[test]
fn division_by_a_constant_rounds_toward_zero() {
    const LARGEST: i64 = (1 << 60) - 1;
    for divisor in [1, 2, 3, 7, 10, 1024, 1_000_003, (1 << 59) + 1, LARGEST, -3] {
        let module = Module::new(&format!(
            "var x ; func split(1), pair(2) ; rule split(x) => pair(/(x, {divisor}), %(x, {divisor})) ;"
        ));
        let top = LARGEST / divisor * divisor;
        let sizes = [0, 1, divisor - 1, divisor, divisor + 1, top - 1, top, LARGEST, LARGEST + 1];
        let cases = sizes.into_iter().flat_map(|size| [size, -size]);
        let cases: Vec<_> =
            cases.map(|x| (format!("split({x})"), format!("pair({},{})", x / divisor, x % divisor))).collect();
        module.check(&cases.iter().map(|(term, result)| (&**term, &**result)).collect::<Vec<_>>());
    }
}

#[test]
fn integers_cross_the_word_size_in_both_directions() {
    let module = Module::new(
        "var x, y ; func add(2), sub(2), mul(2), div(2), mod(2), less(2), same(2), later(2), box(1) ;
         rule add(x, y) => +(x, y) ; sub(x, y) => -(x, y) ; mul(x, y) => *(x, y) ; div(x, y) => /(x, y) ;
              mod(x, y) => %(x, y) ; less(x, y) => <(x, y) ; same(x, y) => =(x, y) ;
              later(x, y) => box(/(*(x, x), y)) ;",
    );
    module.check(&[
        ("add(1152921504606846975, 1)", "1152921504606846976"),
        ("sub(-1152921504606846976, 1)", "-1152921504606846977"),
        ("same(sub(1152921504606846976, 1), 1152921504606846975)", "true"),
        ("mul(4294967296, 4294967296)", "18446744073709551616"),
        ("div(-1152921504606846976, -1)", "1152921504606846976"),
        ("mod(-1152921504606846976, -1)", "0"),
        ("div(-7, 2)", "-3"),
        ("mod(-7, 2)", "-1"),
        ("div(1, 0)", "/(1,0)"),
        ("mod(1.5, 0)", "%(1.5,0)"),
        ("less(-1, 18446744073709551616)", "true"),
        ("less('a', 1)", "<('a',1)"),
        ("add(1, 0.5)", "1.5"),
        ("mul(1.0e200, 1.0e200)", "*(1.0e200,1.0e200)"),
        ("later(6, 4)", "box(9)"),
        ("later(6, 0)", "box(/(36,0))"),
        ("later(4294967296, 4294967296)", "box(4294967296)"),
    ]);
}

#[test]
fn sets_strings_and_booleans() {
    let module = Module::new(
        r#"var x, y ; func a, b, p(2), pair(2), kind(1), both(2), either(2), loop ;
           rule pair(x, y) => {y, x} ; both(x, y) => and(x, not(y)) ; either(x, y) => or(x, y) ; loop => loop ;
                kind({}) => 0 ; kind({2, 1}) => 1 ; kind("é") => 2 ; kind(1.5) => 3 ; kind(x) => 4 otherwise ;"#,
    );
    module.check(&[
        ("pair(+(1, 9), 2)", "{2,10}"),
        ("pair(a, a)", "{a}"),
        ("union(pair(b, a), {p(a, b), 3})", "{3,a,b,p(a,b)}"),
        ("intersect({1, 2, 3}, delete(2, insert(0, {2, 3})))", "{3}"),
        ("p(nth(2, {5, -1}), nth(3, {5, -1}))", "p(5,nth(3,{-1,5}))"),
        ("p(member(x, {a}), card({x}))", "p(member(x,{a}),card({x}))"),
        ("p(kind(delete(1, {1})), kind(pair(1, 2)))", "p(0,1)"),
        (r#"p(kind(concat("", "é")), kind(+(1, 0.5)))"#, "p(2,3)"),
        ("p(kind({1}), kind(1))", "p(4,4)"),
        ("p(both(false, loop), either(true, loop))", "p(false,true)"),
        ("p(both(true, false), either(false, false))", "p(true,false)"),
        ("p(both(a, true), either(false, a))", "p(and(a,false),or(false,a))"),
    ]);
}

#[test]
fn variables_stand_for_themselves() {
    let module = Module::new("var x, y ; func a, same(2), p(2) ; rule same(x, x) => true ; +(x, 0) => x ;");
    module.check(&[
        ("p(=(x, x), =(x, y))", "p(true,=(x,y))"),
        ("p(!=(p(x, a), a), !=(a, p(a, a)))", "p(!=(p(x,a),a),true)"),
        ("p(same(y, +(y, 0)), same(x, y))", "p(true,same(x,y))"),
    ]);
}

#[test]
fn the_first_rule_wins_and_otherwise_comes_last() {
    let module = Module::new(
        "var x ; func f(1), g(1), id(1), a, b ;
         rule f(x) => 0 otherwise ; f(a) => 1 ; f(x) => 2 if =(x, a) ; f(x) => 3 if >(x, 0), <(x, 9) ;
              g(id(x)) => 1 ; id(x) => x ;",
    );
    module.check(&[("f(id(a))", "1"), ("f(id(5))", "3"), ("f(9)", "0"), ("f(b)", "0"), ("g(id(a))", "g(a)")]);
}

#[test]
fn only_what_is_needed_is_evaluated() {
    let module = Module::new(
        "var c, x, y, l ; func if(3), from(1), take(2), fact(1), first(2), loop ;
         rule if(true, x, y) => x ; if(false, x, y) => y ; first(x, y) => x ; loop => loop ;
              from(x) => :(x, from(inc(x))) ;
              take(0, l) => nil ; take(c, :(x, l)) => :(x, take(dec(c), l)) if >(c, 0) ;
              fact(x) => +(0, if(=(x, 0), 1, *(x, fact(dec(x))))) ;",
    );
    module.check(&[
        ("take(2, from(7))", ":(7,:(8,nil))"),
        ("take(0, loop)", "nil"),
        ("first(fact(21), loop)", "51090942171709440000"),
    ]);
}

#[test]
fn an_orthogonal_system_reaches_its_normal_form_without_a_needed_argument() {
    let module = Module::new(
        "var x, y ; func f(3), g(1), h(2), por(2), a, b, c, loop, grow(1), after(2) ;
         rule f(a, b, x) => 1 ; f(b, x, a) => 2 ; f(x, a, b) => 3 ; g(h(x, a)) => 4 ; h(b, c) => 5 ;
              por(true, x) => true ; por(x, true) => true ; por(false, false) => false ;
              loop => loop ; grow(x) => +(1, grow(x)) ;
              after(0, y) => y ; after(x, y) => after(dec(x), y) if >(x, 0) ;",
    );
    let cases = [
        ("f(loop, after(3, a), b)", "3"),
        ("f(b, grow(0), after(900, a))", "2"),
        ("f(grow(0), after(900, a), after(900, b))", "3"),
        ("g(h(loop, after(3, a)))", "4"),
        ("por(por(loop, grow(0)), por(loop, after(900, true)))", "true"),
    ];
    module.check_with(&[compiled()[0], compiled()[1], Options::default()], &cases);
    // Compiled code runs out of steps before the fair strategy has had a slice.
    let limits = Limits { steps: Some(1000), ..Limits::default() };
    assert_eq!(module.run(&mut module.machine(Options::default()), cases[0].0, &limits).0, "3");
}

#[test]
fn strings_in_patterns_are_no_obstacle_to_fairness() {
    let module = Module::new(r#"var y ; func f(2), loop ; rule loop => loop ; f("a", "x") => 1 ; f(y, "z") => 2 ;"#);
    module.check_with(&compiled(), &[(r#"f(loop, "z")"#, "2")]);
}

#[test]
fn equal_subterms_are_evaluated_once() {
    let module = Module::new(
        "var x, y ; func cost(1), p(2), twice(1), lazily(1), guarded(1), stuck(1), via(1), a ;
         rule cost(x) => x ;
              twice(x) => +(cost(x), cost(x)) ;
              lazily(x) => p(inc(cost(x)), p(cost(x), dec(cost(x)))) ;
              guarded(x) => a if <(cost(x), 0) ; guarded(x) => p(cost(x), a) if >=(cost(x), 0) ;
              stuck(a) => a ; via(x) => stuck(cost(x)) ;",
    );
    for options in STRESSED {
        let mut machine = module.machine(options);
        for (term, result) in
            [("twice(1)", "2"), ("lazily(1)", "p(2,p(1,0))"), ("guarded(1)", "p(1,a)"), ("via(1)", "stuck(1)")]
        {
            assert_eq!(module.run(&mut machine, term, &Limits::default()), (result.into(), 2), "{term}");
        }
    }
}

#[test]
fn memo_remembers_within_a_term() {
    let module = Module::new(
        "var x, l ; func fib(1), paths(1), s(1), z, ones(1), head(1), tail(1), knot, echo ;
         memo fib, paths, ones, knot, echo ;
         rule fib(x) => 1 if <(x, 2) ; fib(x) => +(fib(-(x, 1)), fib(-(x, 2))) otherwise ;
              paths(z) => 1 ; paths(s(z)) => 1 ; paths(s(s(x))) => +(paths(s(x)), paths(x)) ;
              ones(x) => :(x, ones(x)) ; head(:(x, l)) => x ; tail(:(x, l)) => l ;
              knot => :(1, tail(knot)) ; echo => :(=(echo, nil), nil) ;",
    );
    let unary = format!("paths({}z{})", "s(".repeat(100), ")".repeat(100));
    for options in STRESSED {
        let mut machine = module.machine(options);
        for term in ["fib(100)", &unary, "fib(100)"] {
            assert_eq!(module.run(&mut machine, term, &Limits::default()), ("573147844013817084101".into(), 101));
        }
    }
    let cyclic = [("head(tail(ones(1.5)))", "1.5"), ("ones(1)", "Loop"), ("tail(knot)", "Loop"), ("echo", "Loop")];
    module.check_with(&STRESSED, &cyclic);
}

#[test]
fn arguments_beyond_the_registers_survive_calls_and_collections() {
    let module = Module::new(
        "var n, a, b, c, d, e, f ; func turn(7), back(7), all(6), s(1) ;
         rule turn(0, a, b, c, d, e, f) => all(a, b, c, d, e, f) ;
              turn(n, a, b, c, d, e, f) => back(dec(n), s(f), a, b, c, d, e) if >(n, 0) ;
              back(n, s(a), b, c, d, e, f) => turn(n, a, b, c, d, e, f) if <(n, 9999), >(n, -1), !=(a, s(a)) ;",
    );
    module.check(&[("turn(601, 1, 2, 3.5, 4, 5, 6)", "all(6,1,2,3.5,4,5)")]);
}
