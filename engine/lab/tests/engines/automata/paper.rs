//! What the paper proves and shows of the set automaton, and says of its two engines.

use lrr_lab::watch::{Cause, Watchable};
use proptest::prelude::RngExt;

use crate::{System, seeded};

/// The pattern of the paper's Figure 1.
const ASSOCIATIVITY: &str = "var x, y, z ; func a, found, f(2) ; rule f(f(x, y), z) => found ;";

/// Theorem 3.1. Every left side holds a `d` and no term does, so that many goals come close and none is output.
#[test]
fn the_set_automaton_inspects_every_symbol_once() {
    for mut random in seeded(60) {
        let mut term = |leaves: &[&str], depth| {
            let (mut text, mut pending) = (String::new(), vec![Ok(depth)]);
            while let Some(item) = pending.pop() {
                match item.map(|depth| (depth, if depth == 0 { 0 } else { random.random_range(0..6) })) {
                    Err(sign) => text += sign,
                    Ok((_, 0)) => text += leaves[random.random_range(0..leaves.len())],
                    Ok((depth, choice @ 1..=2)) => {
                        pending.extend([Err(")"), Ok(depth - 1), Err(["g(", "s("][choice - 1])])
                    }
                    Ok((depth, _)) => pending.extend([Err(")"), Ok(depth - 1), Err(","), Ok(depth - 1), Err("f(")]),
                }
            }
            text
        };
        let mut rules = String::new();
        for shape in ["f(#, g(d))", "g(f(#, d))", "f(f(d, #), #)", "f(#, f(#, d))"] {
            rules += &format!("{} => a ;", shape.replace('#', &term(&["a", "x", "y"], 2)));
        }
        let system = System::new(&format!("var x, y ; func a, b, d, f(2), g(1), s(1) ; rule {rules}"));
        let mut sabre = system.sabre();
        for subject in [4, 7, 7].map(|depth| term(&["a", "a", "b"], depth)) {
            assert_eq!(system.run(&mut sabre, &subject), (subject.clone(), 0));
            let size = system.query(&subject).term.root().size() as u64;
            assert_eq!(sabre.statistics().symbols_inspected, size, "{subject} with {rules}");
        }
    }
}

#[test]
fn matching_at_each_root_inspects_symbols_again() {
    let system = System::new("var x ; func a, b, g(1) ; rule g(g(g(b))) => b ;");
    let inspected = system.both().into_iter().map(|(_, mut engine)| {
        system.run(&mut *engine, "g(g(g(g(g(g(a))))))");
        engine.statistics().symbols_inspected
    });
    assert_eq!(Vec::from_iter(inspected), [7, 2 + 3 + 4 * 4]);
}

#[test]
fn transitions_are_built_when_a_term_first_takes_them() {
    let system = System::new(ASSOCIATIVITY);
    let mut sabre = system.sabre();
    assert_eq!(system.run(&mut sabre, "a").0, "a");
    assert_eq!(sabre.states(), 1);
    // As in Figure 1, one more state waits for the inner `f`.
    assert_eq!(system.run(&mut sabre, "f(a, f(a, f(f(a, a), a)))").0, "f(a,f(a,found))");
    assert_eq!(sabre.states(), 2);
}

#[test]
fn the_outermost_match_is_found_first() {
    let system = System::new(ASSOCIATIVITY);
    assert_eq!(system.trace(&mut system.sabre(), "f(f(f(a, a), a), a)"), ["found"]);
    assert_eq!(system.trace(&mut system.sire(), "f(f(f(a, a), a), a)"), ["f(found,a)"]);
}

/// The exception of Section 7.
#[test]
fn a_redex_inside_an_unfinished_match_is_found_first() {
    let system = System::new("func a, b, c, outer, f(2) ; rule f(a, b) => outer ; a => c ;");
    assert_eq!(system.trace(&mut system.sabre(), "f(a, b)"), ["f(c,b)"]);
}

/// As in Example 8: a step prunes to the configuration that inspected the redex, and what is above stays.
#[test]
fn a_step_keeps_the_matching_above_its_redex() {
    let system = System::new(
        "var x, y ; func tt, ff, a, b, s(1), no(1), if(3) ;
         rule if(tt, x, y) => x ; if(ff, x, y) => y ; no(no(x)) => x ; no(tt) => ff ; no(ff) => tt ;",
    );
    let mut sabre = system.sabre();
    assert_eq!(system.trace(&mut sabre, "s(if(no(no(tt)), a, b))"), ["s(if(tt,a,b))", "s(a)"]);
    // `s`, `if`, `no`, `no`; then `tt`, and `a`.
    assert_eq!(sabre.statistics().symbols_inspected, 6);
    assert_eq!(sabre.statistics().match_attempts, 3);
}

/// As in Example 9: a step below a repeated variable decides the match anew.
#[test]
fn a_non_linear_match_is_checked_at_once_and_again_after_its_arguments() {
    let system = System::new("var x, y ; func a, b, c, stuck, g(1), if(3) ; rule if(y, x, x) => x ; a => b ;");
    let mut sabre = system.sabre();
    assert_eq!(system.trace(&mut sabre, "if(stuck, g(a), g(a))"), ["g(a)", "g(b)"]);
    assert_eq!(system.trace(&mut sabre, "if(stuck, g(a), g(b))"), ["if(stuck,g(b),g(b))", "g(b)"]);
    assert_eq!(system.trace(&mut sabre, "if(stuck, g(a), g(c))"), ["if(stuck,g(b),g(c))"]);
}

#[test]
fn duplicating_and_conditional_matches_are_parked() {
    let system = System::new(
        "var x, y ; func a, b, c, p(2), keep(1), twice(1), test(2) ;
         rule a => b ; keep(x) => p(x, c) ; twice(x) => p(x, x) ; test(x, y) => x if =(x, c) ;",
    );
    let mut sabre = system.sabre();
    assert_eq!(system.trace(&mut sabre, "keep(a)"), ["p(a,c)", "p(b,c)"]);
    assert_eq!(system.trace(&mut sabre, "twice(a)"), ["twice(b)", "p(b,b)"]);
    assert_eq!(system.trace(&mut sabre, "test(c, a)"), ["test(c,b)", "true", "c"]);
    let steps = system.steps(&mut sabre, "test(c, a)", 10);
    assert_eq!(Vec::from_iter(steps.iter().map(|step| step.depth)), [0, 1, 0]);
    assert!(matches!(steps[1].cause, Cause::Builtin(_)));
}

/// The loop of Section 7's last paragraph.
#[test]
fn a_term_under_rewriting_is_not_kept() {
    let system = System::new(
        "var x, y ; func z, s(1), minus(2), spin(1) ;
         rule minus(s(x), s(y)) => minus(x, y) ; minus(x, z) => spin(x) ; spin(x) => minus(s(s(x)), s(s(z))) ;",
    );
    for (name, mut engine) in system.both() {
        assert_eq!(system.run(&mut *engine, "spin(z)").0, "Limit(Steps)");
        assert!(engine.statistics().memory < 400_000, "{name}: {:?}", engine.statistics());
    }
}

/// Berry's function has no position that all its rules need, but after the first there is one.
#[test]
fn the_adaptive_automaton_chooses_its_next_position() {
    let system = System::new(
        "var x ; func a, b, c, f(3), g(3) ;
         rule f(a, b, x) => 1 ; f(b, x, a) => 2 ; f(x, a, b) => 3 ; g(a, x, a) => 1 ; g(x, a, b) => 2 ;",
    );
    let mut sire = system.sire();
    for (term, result, inspected) in [("f(a,b,c)", "1", 3), ("f(b,c,a)", "2", 3), ("g(a,a,c)", "g(a,a,c)", 2)] {
        assert_eq!(system.run(&mut sire, term).0, result);
        assert_eq!(sire.statistics().symbols_inspected, inspected, "{term}");
    }
}

#[test]
fn sire_shares_equal_normal_forms() {
    let system = System::new(
        "var x ; func z, s(1), p(2), left(1), right(1) ;
         rule left(z) => z ; left(s(x)) => s(left(x)) ; right(z) => z ; right(s(x)) => s(right(x)) ;",
    );
    let steps = system.steps(&mut system.sire(), "=(left(s(s(z))), right(s(s(z))))", 100);
    let last = steps.last().unwrap();
    let operands = Vec::from_iter(lrr_core::TermView::arguments_of(&last.graph, last.before));
    assert_eq!(operands[0], operands[1]);
}
