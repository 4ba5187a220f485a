//! What sets each strategy apart, and what a watcher is told.

use lrr_core::TermView;
use lrr_lab::watch::Watchable;
use lrr_lab::{Strategy, Tgr};

use crate::System;

#[test]
fn only_the_original_strategy_goes_below_an_instance_at_once() {
    let system = System::new(
        "var x ; func top(1), start, g(1), a, b, done ;
         rule top(g(x)) => done ; start => g(a) ; a => b ;",
    );
    let trace = |strategy| system.trace(&mut system.smaran(strategy), "top(start)");
    assert_eq!(trace(Strategy::Original), ["top(g(a))", "top(g(b))", "done"]);
    assert_eq!(trace(Strategy::Outermost), ["top(g(a))", "done"]);
    assert_eq!(trace(Strategy::Hybrid), ["top(g(a))", "done"]);
}

#[test]
fn hybrid_goes_on_at_the_instance_where_outermost_goes_up() {
    let system = System::new("func top(1), a, b, c, d ; rule top(d) => d ; a => b ; b => c ; c => d ;");
    let attempts = |strategy| {
        let mut smaran = system.smaran(strategy);
        assert_eq!(system.run(&mut smaran, "top(a)"), ("d".into(), 4));
        smaran.statistics().match_attempts
    };
    assert_eq!((attempts(Strategy::Outermost), attempts(Strategy::Hybrid)), (7, 5));
}

#[test]
fn outermost_is_lazy() {
    let system = System::new(
        "var x, y, n, l ; func take(2), from(1), if(3), fact(1), drop(2), never ;
         rule from(n) => :(n, from(inc(n))) ; never => inc(never) ;
              take(n, l) => nil if <=(n, 0) ; take(n, :(x, l)) => :(x, take(dec(n), l)) if >(n, 0) ;
              drop(n, :(x, l)) => x if =(n, 0) ; drop(n, :(x, l)) => drop(dec(n), l) otherwise ;
              if(true, x, y) => x ; if(false, x, y) => y ; fact(n) => if(=(n, 0), 1, *(n, fact(dec(n)))) ;",
    );
    let cases = [
        ("take(fact(2), from(7))", ":(7,:(8,nil))"),
        ("drop(fact(3), from(0))", "6"),
        ("and(=(fact(0), 0), never)", "false"),
    ];
    for (name, mut engine) in
        system.classic().into_iter().filter(|(name, _)| !name.contains("alu") && !name.contains("original"))
    {
        for (term, expected) in cases {
            assert_eq!(system.run(&mut *engine, term).0, expected, "{term} in {name}");
        }
    }
}

#[test]
fn the_ds_list_drops_what_a_step_erases_however_deep() {
    let system = System::new(
        "var x, y ; func first(2), box(1), p(2), a, b, c, d, e ; rule first(x, y) => x ; a => b ; b => c ; d => e ;",
    );
    for (name, mut engine) in system.classic().into_iter().filter(|(name, _)| name.contains("ds")) {
        assert_eq!(system.run(&mut *engine, "p(first(c, box(box(a))), d)"), ("p(c,e)".into(), 2), "{name}");
        assert_eq!(engine.statistics().match_attempts, 2, "{name}");
    }
}

#[test]
fn the_ds_list_takes_turns_and_tries_a_normal_form_once() {
    let system =
        System::new("func p(3), a, b, c, d, e, f, stuck(1) ; rule a => b ; b => c ; d => e ; e => f ; stuck(f) => f ;");
    let mut tgr = system.tgr(Strategy::Ds);
    let expected = ["p(stuck(c),b,d)", "p(stuck(c),b,e)", "p(stuck(c),c,e)", "p(stuck(c),c,f)"];
    assert_eq!(system.trace(&mut tgr, "p(stuck(c), a, d)"), expected);
    assert_eq!(tgr.statistics().match_attempts, 5);
}

#[test]
fn a_long_ds_list_is_searched_backwards_too() {
    let system = System::new("func flip(1), on, off ; rule flip(on) => off ; flip(off) => on ;");
    let mut tgr = system.tgr(Strategy::Ds);
    let term = format!("{}on{}", "flip(".repeat(1000), ")".repeat(1000));
    assert_eq!(system.run(&mut tgr, &term), ("on".into(), 1000));
    assert!(tgr.statistics().match_attempts < 4000, "{:?}", tgr.statistics());
}

#[test]
fn a_chain_of_built_ins_does_not_cost_a_lap_each() {
    let system = System::new("func stuck(2), zero, a ; rule stuck(a, a) => a ; zero => 0 ;");
    let mut tgr = system.tgr(Strategy::Ds);
    let term = format!("stuck({}zero{}, a)", "inc(".repeat(500), ")".repeat(500));
    assert_eq!(system.run(&mut tgr, &term).0, "stuck(500,a)");
    assert!(tgr.statistics().match_attempts < 10, "{:?}", tgr.statistics());
}

#[test]
fn a_match_eliminates_the_tuples_at_its_point_and_below() {
    let system = System::new(
        "var x, y ; func start(1), f(2), g(1), p(2), a, b, c, d ;
         rule start(x) => p(f(x, g(x)), c) ; f(x, y) => y ; f(x, y) => y ; g(x) => b ; c => d ;",
    );
    // `g` is the candidate of a descendant, so `c` comes first.
    let mut tgr = system.tgr(Strategy::Alu);
    assert_eq!(system.trace(&mut tgr, "start(a)"), ["p(f(a,g(a)),c)", "p(g(a),c)", "p(g(a),d)", "p(b,d)"]);
    assert_eq!(tgr.statistics().match_attempts, 4);
}

#[test]
fn the_v_list_looks_under_variables_before_going_back_to_the_root() {
    let system = System::new("var x ; func f(1), g(1), box(1), a, b, c ; rule f(x) => box(x) ; g(c) => c ; a => b ;");
    let mut tgr = system.tgr(Strategy::Alu);
    assert_eq!(system.run(&mut tgr, "g(g(g(f(a))))"), ("g(g(g(box(b))))".into(), 2));
    // Three on the way to `f`, the two steps, and three each way on the last walk.
    assert_eq!(tgr.statistics().match_attempts, 11);
}

#[test]
fn a_step_shows_sharing_and_keeps_what_it_does_not_touch() {
    let system = System::new("var x ; func dup(1), p(2), s(1), a, b ; rule dup(x) => p(x, x) ; a => b ;");
    let arguments = |engine: &mut dyn Watchable| {
        let step = system.steps(engine, "p(s(b), dup(s(a)))", 1).remove(0);
        let [before, after] = [step.before, step.after].map(|root| Vec::from_iter(step.graph.arguments_of(root)));
        assert_eq!((before[0], &step.position[..]), (after[0], &[1][..]));
        let twice = Vec::from_iter(step.graph.arguments_of(after[1]));
        assert_eq!(step.substitution, twice[..1]);
        twice[0] == twice[1]
    };
    assert!(arguments(&mut system.tgr(Strategy::Outermost)) && arguments(&mut system.smaran(Strategy::Outermost)));
    assert!(!arguments(&mut Tgr::tree(system.program())));
}

#[test]
fn steps_inside_a_condition_show_the_condition() {
    let system = System::new("var x ; func f(1), ok(1), a ; rule f(x) => x if ok(x) ; ok(x) => true ;");
    for (name, mut engine) in system.classic() {
        let (query, steps) = (system.query("f(a)"), system.steps(&mut *engine, "f(a)", 9));
        let seen: Vec<_> =
            steps.iter().map(|step| (step.depth, system.show(&query, &step.graph, step.before))).collect();
        assert_eq!(seen, [(1, "ok(a)".into()), (0, "f(a)".into())], "{name}");
    }
}
