//! Limits, recycling, and terms too deep for the native stack.

use std::time::Duration;

use lrr_core::Limits;
use lrr_lab::Strategy;

use crate::System;

const ENDLESS: &str = "var x, y ; func up(1), grow(1), nest(1), ask(1), square(1), p(2), churn(2), id(1) ;
    rule up(x) => up(inc(x)) ; grow(x) => :(x, grow(inc(x))) ; nest(x) => +(1, nest(inc(x))) ; ask(x) => x if ask(inc(x)) ;
         square(x) => square(*(x, x)) ; id(x) => x ;
         churn(0, y) => 0 ; churn(x, y) => churn(dec(x), p(*(x, 0.5), {x, 1})) if >(id(x), 0) ;";

#[test]
fn every_limit_stops_every_engine() {
    let system = System::new(ENDLESS);
    let small = Limits { memory: 1 << 17, ..Limits::default() };
    let cancelled = Limits::default();
    cancelled.cancel.cancel();
    for (name, mut engine) in system.engines() {
        let mut run = |term, limits: &Limits| system.run_within(&mut *engine, term, limits);
        assert_eq!(run("up(0)", &Limits { steps: Some(100), ..Limits::default() }), ("Limit(Steps)".into(), 100));
        assert_eq!(run("up(0)", &Limits { time: Some(Duration::ZERO), ..Limits::default() }).0, "Limit(Time)");
        assert_eq!(run("up(0)", &cancelled).0, "Limit(Cancelled)");
        assert_eq!(run("square(3)", &small).0, "Limit(IntegerSize)");
        for term in ["grow(0)", "nest(0)", "ask(0)"] {
            assert_eq!(run(term, &small).0, "Limit(Memory)", "{term} in {name}");
        }
        assert_eq!(run("id(1)", &small).0, "1");
    }
}

#[test]
fn erased_nodes_are_recycled() {
    let system = System::new(ENDLESS);
    for (name, mut engine) in system.engines().into_iter().filter(|(name, _)| !name.starts_with("smaran")) {
        assert_eq!(system.run(&mut *engine, "churn(3000, 0)").0, "0", "{name}");
        assert!(engine.statistics().memory < 1 << 14, "{name}: {:?}", engine.statistics());
    }
}

#[test]
fn deep_terms_and_deep_conditions_need_no_native_stack() {
    let deep = || {
        let system = System::new(
            "var x ; func z, s(1), unary(1), count(1), twice(1), same(2), even(1), drop(1) ;
             rule unary(0) => z ; unary(x) => s(unary(dec(x))) if >(x, 0) ; same(x, x) => true ;
                  count(z) => 0 ; count(s(x)) => inc(count(x)) ; twice(s(x)) => same(x, x) ; drop(s(x)) => z ;
                  even(0) => true ; even(x) => true if >(x, 0), even(-(x, 2)) ;",
        );
        let tower = format!("{}z{}", "s(".repeat(5000), ")".repeat(5000));
        system.always_gives(&[
            (&format!("count({tower})"), "5000"),
            (&format!("twice({tower})"), "true"),
            (&format!("drop({tower})"), "z"),
            ("unary(5000)", &tower),
            ("even(5000)", "true"),
        ]);
    };
    // A recursion of 5000 calls does not fit.
    std::thread::Builder::new().stack_size(192 << 10).spawn(deep).unwrap().join().unwrap();
}

/// The ALU-list builds the whole tower first, and leaves it unmarked.
#[test]
fn nested_conditions_do_not_each_traverse_their_term() {
    let system = System::new(
        "var x ; func z, s(1), unary(1), is_number(1) ;
         rule unary(0) => z ; unary(x) => s(unary(dec(x))) if >(x, 0) ;
              is_number(z) => true ; is_number(s(x)) => true if is_number(x) ;",
    );
    let expected = ("true".to_owned(), 60_002);
    assert_eq!(system.run(&mut system.tgr(Strategy::DsAlu), "is_number(unary(30000))"), expected);
    assert_eq!(system.run(&mut system.smaran(Strategy::DsAlu), "is_number(unary(30000))"), expected);
}
