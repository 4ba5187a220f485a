//! Deep terms, and the limits on a heap that is collected.

use std::time::Duration;

use lrr_core::{Head, Limits, Outcome, SymbolId, TermBuilder};

use crate::System;
use crate::system::on_small_stack;

const ENDLESS: &str = "var x ; func a, s(1), spin, grow(1), nest(1), wrap, ask(1), square(1), double(1), churn(1) ;
    rule spin => spin ; grow(x) => :(x, grow(s(x))) ; nest(x) => s(nest(x)) ; wrap => s(wrap) ; ask(x) => a if ask(x) ;
         square(x) => square(*(x, x)) if >(x, 0) ; double(x) => double(concat(x, x)) if !=(x, \"\") ;
         churn(x) => churn(dec(x)) if >(x, 0), >(length(concat(\"long enough to weigh something\", \"!\")), +(x, -99999.5)) ;";

#[track_caller]
fn both_end(term: &str, limits: &Limits, expected: &str) {
    let system = System::new(ENDLESS);
    for (name, mut engine) in system.both() {
        assert_eq!(system.run_within(&mut *engine, term, limits).0, expected, "{term} in {name}");
        // Memory is looked at every thousand steps or so.
        assert!(engine.statistics().memory <= limits.memory + (1 << 17), "{term} in {name}: {:?}", engine.statistics());
        assert_eq!(system.run(&mut *engine, "+(1, 2)").0, "3", "{name} after {term}");
    }
}

#[test]
fn the_step_limit_is_exact() {
    let system = System::new(ENDLESS);
    for (name, mut engine) in system.both() {
        for (most, expected) in [(0, "Limit(Steps)"), (1499, "Limit(Steps)"), (1500, "churn(0)")] {
            let limits = Limits { steps: Some(most), ..Limits::default() };
            assert_eq!(system.run_within(&mut *engine, "churn(1500)", &limits), (expected.into(), most), "{name}");
        }
    }
}

#[test]
fn time_and_cancelling_stop_steps_and_conditions() {
    for term in ["spin", "ask(a)"] {
        both_end(term, &Limits { time: Some(Duration::from_millis(20)), ..Limits::default() }, "Limit(Time)");
        let limits = Limits::default();
        limits.cancel.cancel();
        both_end(term, &limits, "Limit(Cancelled)");
    }
}

#[test]
fn memory_is_counted_wherever_it_grows() {
    let limits = Limits { memory: 1 << 20, ..Limits::default() };
    for term in ["grow(a)", "nest(a)", "wrap", "ask(a)", "double(\"ab\")"] {
        both_end(term, &limits, "Limit(Memory)");
    }
    both_end("square(3)", &limits, "Limit(IntegerSize)");
}

#[test]
fn dead_terms_and_literals_are_collected() {
    both_end("churn(20000)", &Limits { memory: 1 << 18, ..Limits::default() }, "churn(0)");
}

#[test]
fn deep_terms_and_conditions_need_no_native_stack() {
    on_small_stack(|| {
        System::new(
            "var x, y ; func z, s(1), twice(1), power(1), even(1), same(2), size(1) ; memo size ;
             rule twice(z) => z ; twice(s(x)) => s(s(twice(x))) ; power(0) => s(z) ; power(x) => twice(power(dec(x))) otherwise ;
                  even(z) => true ; even(s(s(x))) => true if even(x) ; same(x, x) => true ;
                  size(z) => 0 ; size(s(x)) => inc(size(x)) ;",
        )
        .both_give(&[("even(power(14))", "true"), ("same(power(13), twice(power(12)))", "true"), ("size(power(13))", "8192")]);
    });
}

#[test]
fn a_deep_term_goes_in_and_comes_out() {
    on_small_stack(|| {
        const DEPTH: usize = if cfg!(debug_assertions) { 1 << 17 } else { 1 << 22 };
        let system = System::new("func a, b, s(1) ; rule a => b ;");
        let heads = system.query("s(a)").term.clone();
        let [successor, bottom]: [SymbolId; 2] = Vec::from_iter(heads.root().symbols()).try_into().unwrap();
        let mut builder = TermBuilder::default();
        (0..DEPTH).for_each(|_| builder.push(Head::Symbol(successor), 1));
        builder.push(Head::Symbol(bottom), 0);
        let term = builder.finish();
        for (name, mut engine) in system.both() {
            let evaluation = engine.normalize(term.root(), &Limits::default());
            let Outcome::Normal(result) = evaluation.outcome else { panic!("{name}: {:?}", evaluation.outcome) };
            assert_eq!((result.tree_size(), evaluation.steps), (DEPTH as u64 + 1, 1), "{name}");
        }
    });
}

#[test]
fn an_automaton_that_outgrows_the_memory_is_a_limit() {
    let deep = |leaf| format!("f({}{leaf}{})", "s(".repeat(1500), ")".repeat(1500));
    let system = System::new(&format!("var x ; func a, s(1), f(1) ; rule {} => x ;", deep("x")));
    let limits = Limits { memory: 1 << 20, ..Limits::default() };
    for (name, mut engine) in system.both() {
        assert_eq!(system.run_within(&mut *engine, &deep("a"), &limits).0, "Limit(Memory)", "{name}");
        assert_eq!(system.run_within(&mut *engine, "f(a)", &limits).0, "f(a)", "{name}");
    }
}
