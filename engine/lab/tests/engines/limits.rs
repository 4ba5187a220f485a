//! Every limit stops every engine, and none needs the native stack.

use std::ops::ControlFlow;
use std::time::Duration;

use lrr_core::{Cancel, Limits};
use lrr_lab::watch::{Step, Watcher};

use crate::System;
use crate::system::{Recorder, on_small_stack};

const ENDLESS: &str = "var x, y ; func up(1), down(1), grow(1), nest(1), ask(1), square(1) ;
    rule up(x) => up(inc(x)) ; down(x) => down(dec(x)) if >(x, 0) ; grow(x) => :(x, grow(inc(x))) ;
         nest(x) => +(1, nest(inc(x))) ; ask(x) => x if ask(inc(x)) ; square(x) => square(*(x, x)) if >(x, 0) ;";

#[test]
fn every_limit_stops_every_engine() {
    let system = System::new(ENDLESS);
    let steps = |most| Limits { steps: Some(most), ..Limits::default() };
    let (small, cancelled) = (Limits { memory: 1 << 17, ..Limits::default() }, Limits::default());
    cancelled.cancel.cancel();
    for (name, mut engine) in system.engines() {
        let mut run = |term, limits: &Limits| system.run_within(&mut *engine, term, limits);
        assert_eq!(run("up(0)", &steps(100)), ("Limit(Steps)".into(), 100), "{name}");
        assert_eq!(run("down(100)", &steps(100)), ("down(0)".into(), 100), "{name}");
        assert_eq!(
            run("up(0)", &Limits { time: Some(Duration::ZERO), ..Limits::default() }).0,
            "Limit(Time)",
            "{name}"
        );
        assert_eq!(run("up(0)", &cancelled).0, "Limit(Cancelled)", "{name}");
        assert_eq!(run("square(3)", &small).0, "Limit(IntegerSize)", "{name}");
        for term in ["grow(0)", "nest(0)", "ask(0)"] {
            assert_eq!(run(term, &small).0, "Limit(Memory)", "{term} in {name}");
        }
        assert_eq!(run("+(1, 2)", &small).0, "3", "{name}");
    }
}

#[test]
fn a_watcher_can_break_off() {
    let system = System::new(ENDLESS);
    for (name, mut engine) in system.engines() {
        let (query, mut recorder) = (system.query("up(0)"), Recorder(Vec::new(), 3));
        let evaluation = engine.watch(query.term.root(), &Limits::default(), &mut recorder);
        assert_eq!((&*system.describe(&query, evaluation).0, recorder.0.len()), ("Limit(Cancelled)", 3), "{name}");
    }
}

/// Raises the flag at so late a step that the engine is in its stride.
struct Canceller(Cancel, u64);

impl Watcher for Canceller {
    fn wants_step(&mut self) -> bool {
        self.1 = self.1.saturating_sub(1);
        if self.1 == 0 {
            self.0.cancel();
        }
        false
    }

    fn step(&mut self, _: Step) -> ControlFlow<()> {
        unreachable!("no step is wanted")
    }
}

/// A division of large integers can take seconds, however small its result.
#[test]
fn a_built_in_on_large_operands_is_followed_by_a_look_at_the_limits() {
    let system =
        System::new("var x, y, n ; func spin(3) ; rule spin(x, y, n) => spin(x, y, inc(n)) if =(%(x, y), 0) ;");
    let query = system.query(&format!("spin({0}, {0}, 0)", "7".repeat(3000)));
    for (name, mut engine) in system.engines() {
        let limits = Limits::default();
        let evaluation = engine.watch(query.term.root(), &limits, &mut Canceller(limits.cancel.clone(), 10));
        let (outcome, steps) = system.describe(&query, evaluation);
        assert!(outcome == "Limit(Cancelled)" && steps <= 10, "{name}: {outcome} after {steps} steps");
    }
}

#[test]
fn deep_terms_and_deep_conditions_need_no_native_stack() {
    on_small_stack(|| {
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
    });
}
