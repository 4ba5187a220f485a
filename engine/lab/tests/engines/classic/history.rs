//! What Smaran remembers: from term to term, under renaming, in loops, and when rules are added.

use std::ops::ControlFlow;

use lrr_core::{Head, Limits, Normalizer, RuleId, Term, VarId};
use lrr_engine::internal::{Loaded, observe};
use lrr_lab::Strategy;
use lrr_lab::watch::{Cause, Step, Watchable};

use super::FIBONACCI;
use crate::System;

#[test]
fn history_lasts_even_from_a_run_that_was_broken_off() {
    let system = System::new(FIBONACCI);
    for strategy in Strategy::ALL {
        let mut smaran = system.smaran(strategy);
        assert_eq!(system.steps(&mut smaran, "fib(20)", 10).len(), 10);
        assert_eq!(system.run(&mut smaran, "fib(20)"), ("10946".into(), 32), "{strategy:?}");
        assert_eq!(system.run(&mut smaran, "fib(19)"), ("6765".into(), 0), "{strategy:?}");
    }
}

#[test]
fn a_trace_in_text_does_not_copy_the_history_at_each_step() {
    let (system, mut tables) = (System::new(FIBONACCI), Vec::new());
    let mut smaran = Loaded::Lab(Box::new(system.smaran(Strategy::Outermost)));
    let mut visit = |step: Step| {
        tables.push(step.classes);
        ControlFlow::Continue(())
    };
    observe(&mut smaran, system.0.signature(), &system.query("fib(1)"), &Limits::default(), Some(&mut visit));
    assert_eq!(tables, [None, None]);
}

#[test]
fn merges_cascade() {
    let system =
        System::new("var x ; func f(1), g(1), box(1), a, b, c ; rule f(box(b)) => c ; a => b ; g(x) => box(x) ;");
    let mut smaran = system.smaran(Strategy::Outermost);
    assert_eq!(system.run(&mut smaran, "f(box(b))"), ("c".into(), 1));
    let causes: Vec<_> = system.steps(&mut smaran, "f(box(a))", 9).iter().map(|step| step.cause).collect();
    assert_eq!(causes, [Cause::Rule(RuleId(1)), Cause::History, Cause::History]);

    // `g(a)` is reduced before `a` is, and found again as `g(b)`.
    let mut smaran = system.smaran(Strategy::Outermost);
    assert_eq!(system.run(&mut smaran, ":(b, g(a))"), (":(b,box(b))".into(), 2));
    assert_eq!(system.run(&mut smaran, "g(b)"), ("box(b)".into(), 0));
}

#[test]
fn a_cascade_that_is_too_long_to_finish_between_terms_leaves_history_sound() {
    let system = System::new(
        "var x, y ; func z, s(1), add(2), mul(2), fact(1), unary(1), count(1) ;
         rule add(z, y) => y ; add(s(x), y) => s(add(x, y)) ; mul(z, y) => z ; mul(s(x), y) => add(y, mul(x, y)) ;
              fact(z) => s(z) ; fact(s(x)) => mul(s(x), fact(x)) ; count(z) => 0 ; count(s(x)) => inc(count(x)) ;
              unary(0) => z ; unary(x) => s(unary(dec(x))) if >(x, 0) ;",
    );
    let mut smaran = system.smaran(Strategy::Outermost);
    assert_eq!(system.run(&mut smaran, "count(fact(unary(7)))").0, "5040");
    assert_eq!(system.run(&mut smaran, "=(fact(unary(7)), unary(5040))").0, "true");
}

#[test]
fn a_class_without_an_unreduced_signature_is_a_loop_unless_it_is_erased() {
    let system = System::new(
        "var x, y ; func start, ping, pong, step(1), ones, ask(1), later(2), wait, a, head(1) ;
         rule start => ping ; ping => pong ; pong => ping ; step(x) => step(%(+(x, 1), 100)) ; ones => :(1, ones) ;
              later(x, a) => a ; ask(x) => a if x ; wait => a ; head(:(x, y)) => x ;",
    );
    for strategy in Strategy::ALL {
        let mut smaran = system.smaran(strategy);
        let mut cycle = |term| {
            assert_eq!(system.run(&mut smaran, term).0, "Loop", "{term} in {strategy:?}");
            let (query, cycle) = (system.query(term), smaran.cycle()?);
            let terms: Vec<_> =
                cycle.terms.iter().chain(&cycle.around).map(|term| system.show(&query, term, term.root())).collect();
            Some((terms[..2].join(" "), cycle.length))
        };
        assert_eq!(cycle(":(a, start)"), Some(("ping pong".into(), 2)));
        assert_eq!(cycle("ask(start)"), Some(("ping pong".into(), 2)));
        assert_eq!(cycle("step(0)"), Some(("step(0) step(1)".into(), 100)));
        assert_eq!(cycle("ones"), Some(("ones :(1,ones)".into(), 1)));
        for (term, expected) in [("later(ping, wait)", "a"), ("later(ask(ones), wait)", "a"), ("head(ones)", "1")] {
            assert_eq!(system.run(&mut system.smaran(strategy), term).0, expected, "{term} in {strategy:?}");
            assert_eq!(system.trace(&mut system.smaran(strategy), term).last().unwrap(), expected);
        }
    }
}

#[test]
fn overlapping_rules_do_not_fake_a_loop() {
    System::new("var x ; func f(1), h(1), k(1), p(2), a, b, c, d ; rule h(x) => f(x) ; f(a) => k(c) ; k(d) => h(b) ; c => d ; a => b ;")
        .always_gives(&[("p(h(a), a)", "p(f(b),b)"), ("p(a, h(a))", "p(b,f(b))")]);
}

#[test]
fn a_variant_takes_no_steps() {
    let system = System::new(
        "var x, y, z ; func swap(2), both(2), p(2), &(2), s(1) ; ac & ;
         rule swap(x, y) => p(y, x) ; both(x, y) => &(s(x), s(y)) ;",
    );
    let mut smaran = system.smaran(Strategy::Outermost);
    assert_eq!(system.run(&mut smaran, "swap(x, s(y))"), ("p(s(y),x)".into(), 1));
    assert_eq!(system.run(&mut smaran, "swap(z, s(x))"), ("p(s(x),z)".into(), 0));
    assert_eq!(system.run(&mut smaran, "p(z, swap(y, s(x)))"), ("p(z,p(s(x),y))".into(), 0));
    assert_eq!(system.run(&mut smaran, "swap(x, s(x))").1, 1);

    // The renamed result is in order again.
    let query = system.query("both(x, y)");
    let variables = [1, 0].map(|number| Term::leaf(Head::Var(VarId(number))));
    let exchanged = query.term.root().substitute(|variable| Some(variables[variable.index()].root()));
    assert_eq!(system.run(&mut smaran, "both(x, y)"), ("&(s(x),s(y))".into(), 1));
    assert_eq!(
        system.describe(&query, smaran.normalize(exchanged.root(), &Limits::default())),
        ("&(s(x),s(y))".into(), 0)
    );
}

#[test]
fn added_rules_keep_the_history_that_is_still_true() {
    let declarations = "var x ; func double(1), kind(1), wrap(1), test(1), f(1), a, b, c";
    let rules =
        "rule double(0) => 0 ; double(x) => +(2, double(dec(x))) if >(x, 0) ; kind(a) => 1 ; kind(x) => 0 otherwise ;
                 wrap(x) => :(f(x), nil) ; test(x) => =(f(x), c) ;";
    let old = System::new(&format!("{declarations} ; {rules}"));
    let new = System::new(&format!("{declarations}, late ; {rules} kind(b) => 2 ; f(a) => c ; double(late) => late ;"));
    let mut smaran = old.smaran(Strategy::Outermost);
    for (term, expected) in [("double(9)", "18"), ("kind(b)", "0"), ("wrap(a)", ":(f(a),nil)"), ("test(a)", "false")] {
        assert_eq!(old.run(&mut smaran, term).0, expected);
    }
    assert!(smaran.add_rules(new.program()));
    assert_eq!(new.run(&mut smaran, "double(8)"), ("16".into(), 0));
    for (term, expected) in [("kind(b)", "2"), ("wrap(a)", ":(c,nil)"), ("test(a)", "true"), ("double(late)", "late")] {
        assert_eq!(new.run(&mut smaran, term).0, expected);
    }
    assert!(!smaran.add_rules(old.program()));
    assert_eq!(new.run(&mut smaran, "kind(b)"), ("2".into(), 0));
}
