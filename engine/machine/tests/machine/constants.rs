//! Constants that are evaluated once, and calls that are evaluated in line.

use lrr_core::Limits;

use crate::{Module, STRESSED, compiled};

fn module() -> Module {
    Module::new(
        "var x, y, l ; func from(1), drop(2), head(1), down(1), p(2), slow, nats, ones, nat(1), many(1), small(1), large(1), pick(1) ;
         rule from(x) => :(x, from(inc(x))) ; head(:(x, l)) => x ;
              drop(0, l) => l ; drop(x, :(y, l)) => drop(dec(x), l) if >(x, 0) ;
              down(0) => 7 ; down(x) => down(dec(x)) if >(x, 0) ;
              slow => down(1000) ; nats => from(0) ; ones => :(1, ones) ; nat(x) => head(drop(x, nats)) ;
              many(0) => 0 ; many(x) => +(slow, many(dec(x))) if >(x, 0) ;
              small(x) => <(down(x), 5) ; large(x) => not(small(x)) ;
              pick(x) => 1 if small(x) ; pick(x) => 2 if large(x) ;",
    )
}

#[test]
fn a_constant_is_evaluated_once_in_each_term() {
    let module = module();
    for options in STRESSED {
        let mut machine = module.machine(options);
        let cut_short = Limits { steps: Some(500), ..Limits::default() };
        assert_eq!(module.run(&mut machine, "many(10)", &cut_short), ("Limit(Steps)".into(), 500));
        for _ in 0..2 {
            assert_eq!(module.run(&mut machine, "many(10)", &Limits::default()), ("70".into(), 11 + 1 + 1001));
        }
        assert_eq!(module.run(&mut machine, "head(:(1, slow))", &Limits::default()), ("1".into(), 1));
    }
}

#[test]
fn a_recursive_constant_unfolds_like_any_function() {
    let (module, limits) = (module(), Limits { steps: Some(1000), ..Limits::default() });
    for options in STRESSED {
        assert_eq!(module.run(&mut module.machine(options), "ones", &limits).0, "Limit(Steps)");
    }
}

#[test]
fn a_constant_does_not_hold_on_to_a_stream_until_memory_runs_out() {
    let (module, limits) = (module(), Limits { memory: 4 << 20, ..Limits::default() });
    for options in compiled() {
        let term = "p(nat(300000), nat(3))";
        assert_eq!(module.run(&mut module.machine(options), term, &limits).0, "p(300000,3)");
    }
}

#[test]
fn a_condition_is_shared_through_wrappers() {
    let module = module();
    for options in STRESSED {
        let (result, steps) = module.run(&mut module.machine(options), "pick(100)", &Limits::default());
        assert_eq!((&*result, steps), ("2", 101 + 3));
    }
}

#[test]
fn inlining_keeps_no_list_alive_that_the_calls_would_read_in_passing() {
    let module = Module::new(
        "var x, y, l ; func upto(1), sum(2), len(2), head(1), total(1), count(1), mean(1), half(1), last(2), tail(1), w(2), g(1) ;
         rule upto(0) => nil ; upto(x) => :(x, upto(dec(x))) if >(x, 0) ; head(:(x, l)) => x ;
              sum(nil, y) => y ; sum(:(x, l), y) => sum(l, +(x, y)) ;
              len(nil, y) => y ; len(:(x, l), y) => len(l, inc(y)) ;
              total(x) => sum(upto(x), 0) ; count(x) => len(upto(x), 0) ;
              mean(x) => /(total(x), count(x)) ; half(x) => /(sum(upto(x), 0), count(x)) ;
              last(0, x) => 0 ; last(y, x) => /(y, len(upto(x), 0)) otherwise ; tail(x) => last(sum(upto(x), 0), x) ;
              w(x, l) => +(len(l, 0), x) ; g(l) => inc(w(head(l), l)) ;",
    );
    let limits = Limits { memory: 1 << 20, ..Limits::default() };
    for options in compiled() {
        for (term, expected) in
            [("mean(99999)", "50000"), ("half(99999)", "50000"), ("tail(99999)", "50000"), ("g(upto(99999))", "199999")]
        {
            assert_eq!(module.run(&mut module.machine(options), term, &limits).0, expected, "{term}");
        }
    }
}
