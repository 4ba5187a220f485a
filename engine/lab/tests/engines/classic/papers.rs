//! The worked examples of the two papers.

use lrr_core::{Head, RuleId};
use lrr_lab::watch::{Cause, Step, Watchable};
use lrr_lab::{Strategy, Tgr, alu_candidates};

use super::FIBONACCI;
use crate::System;

/// As §3.2 writes it, but with the signatures of a class sorted.
fn table(system: &System, step: &Step) -> String {
    let classes = step.classes.as_ref().unwrap().iter().map(|class| {
        let signatures = class.signatures.iter().enumerate().map(|(index, (head, arguments))| {
            let arguments: String = arguments.iter().map(|class| format!(" {class}")).collect();
            let star = if class.unreduced == Some(index) { "*" } else { "" };
            match head {
                Head::Symbol(symbol) => format!("<{}{arguments}>{star}", system.0.signature()[*symbol].spelling),
                Head::Literal(literal) => format!("{literal}{star}"),
                Head::Var(_) => unreachable!("the term is ground"),
            }
        });
        let mut signatures: Vec<_> = signatures.collect();
        signatures.sort();
        format!("{}:{{{}}}", class.number, signatures.join(","))
    });
    classes.collect::<Vec<_>>().join(" ")
}

#[test]
fn the_classes_after_each_step_of_fib_2() {
    let system = System::new(FIBONACCI);
    let steps = system.steps(&mut system.smaran(Strategy::Original), "fib(2)", 100);
    let tables: Vec<_> = steps.iter().map(|step| table(&system, step)).collect();
    // The paper leaves out the third and the fifth.
    let expected = [
        "0:{2*} 1:{<f 3 0>*,<fib 0>} 2:{1*} 3:{true*}",
        "0:{2*} 1:{<+ 4 6>*,<f 3 0>,<fib 0>} 2:{1*} 3:{true*} 4:{<fib 2>*} 5:{0*} 6:{<fib 5>*}",
        "0:{2*} 1:{<+ 4 6>*,<f 3 0>,<fib 0>} 2:{1*} 3:{true*} 4:{<f 7 2>*,<fib 2>} 5:{0*} 6:{<fib 5>*} 7:{false*}",
        "0:{2*} 1:{<+ 2 6>*,<f 3 0>,<fib 0>} 2:{1*,<f 7 2>,<fib 2>} 3:{true*} 5:{0*} 6:{<fib 5>*} 7:{false*}",
        "0:{2*} 1:{<+ 2 6>*,<f 3 0>,<fib 0>} 2:{1*,<f 7 2>,<fib 2>} 3:{true*} 5:{0*} 6:{<f 7 5>*,<fib 5>} 7:{false*}",
        "0:{2*} 1:{<+ 2 2>*,<f 3 0>,<fib 0>} 2:{1*,<f 7 2>,<f 7 5>,<fib 2>,<fib 5>} 3:{true*} 5:{0*} 7:{false*}",
        "0:{2*,<+ 2 2>,<f 3 0>,<fib 0>} 2:{1*,<f 7 2>,<f 7 5>,<fib 2>,<fib 5>} 3:{true*} 5:{0*} 7:{false*}",
    ];
    assert_eq!(tables, expected);
}

#[test]
fn fib_of_fib_2_needs_no_more_computation() {
    let system = System::new(FIBONACCI);
    for strategy in Strategy::ALL {
        let mut smaran = system.smaran(strategy);
        assert_eq!(system.run(&mut smaran, "fib(2)"), ("2".into(), 6));
        assert_eq!(smaran.statistics().classes, Some(5));
        assert_eq!(system.run(&mut smaran, "fib(fib(2))"), ("2".into(), 0));
    }
}

#[test]
fn the_candidates_of_the_three_fibonacci_rules() {
    let system = System::new(FIBONACCI);
    // In `+(fib(-(x, 1)), fib(-(x, 2)))`, the points (1) and (2) are the preorder positions 1 and 5.
    let expected = [vec![(RuleId(1), 0), (RuleId(2), 0)], vec![(RuleId(0), 1), (RuleId(0), 5)], vec![]];
    assert_eq!(alu_candidates(system.program()), expected);
}

#[test]
fn a_built_in_unifies_only_with_its_possible_results() {
    let system = System::new(
        "var x ; func a, g(1), h(2), start(1) ;
         rule g(true) => a ; g(0) => a ; g(a) => a ; h(x, x) => a ;
              start(x) => g(<(x, 1)) ; start(x) => g(+(x, 1)) ; start(x) => h(x, :(a, x)) ; start(x) => h(x, a) ;",
    );
    let expected = [vec![(RuleId(0), 0)], vec![(RuleId(1), 0)], vec![], vec![(RuleId(3), 0)]];
    assert_eq!(alu_candidates(system.program())[4..], expected);
}

#[test]
fn the_alu_list_reduces_fib_2_as_the_appendix_does() {
    let system = System::new(FIBONACCI);
    let mut tgr = system.tgr(Strategy::Alu);
    let expected =
        ["f(true,2)", "+(fib(1),fib(0))", "+(f(false,1),fib(0))", "+(1,fib(0))", "+(1,f(false,0))", "+(1,1)", "2"];
    assert_eq!(system.trace(&mut tgr, "fib(2)"), expected);
    // Mutual-exclusion detection keeps the wrong rule for `f` off the list.
    assert_eq!((tgr.statistics().match_attempts, tgr.statistics().steps_by_rule), (6, vec![3, 1, 2]));

    let steps = system.steps(&mut tgr, "fib(2)", 100);
    let rules: Vec<_> = steps[..6].iter().map(|step| (step.cause, &step.position[..])).collect();
    let expected: [(u32, &[u32]); 6] = [(0, &[]), (1, &[]), (0, &[0]), (2, &[0]), (0, &[1]), (2, &[1])];
    assert_eq!(rules, expected.map(|(rule, position)| (Cause::Rule(RuleId(rule)), position)));
}

#[test]
fn the_alu_list_cuts_match_attempts() {
    let system = System::new(
        "var x, y, v, l, m, s, t ;
         func leaf, node(3), ins(2), instest(6), cat(2), binsort(1), bs(2), makelist(1), rfrom(2), rffrom(3) ;
         rule ins(x, leaf) => node(leaf, x, leaf) ;
              ins(x, node(s, v, t)) => instest(x, >(x, v), <(x, v), s, v, t) ;
              instest(x, false, true, s, v, t) => node(ins(x, s), v, t) ;
              instest(x, true, false, s, v, t) => node(s, v, ins(x, t)) ;
              cat(:(x, l), m) => :(x, cat(l, m)) ; cat(nil, m) => m ;
              binsort(:(x, l)) => bs(ins(x, leaf), l) ;
              bs(t, :(x, l)) => bs(ins(x, t), l) ; bs(t, nil) => makelist(t) ;
              makelist(node(s, v, t)) => cat(makelist(s), :(v, makelist(t))) ; makelist(leaf) => nil ;
              rfrom(x, y) => rffrom(>(y, 0), x, y) ;
              rffrom(true, x, y) => :(x, rfrom(-(x, 1), -(y, 1))) ; rffrom(false, x, y) => nil ;",
    );
    let failures = |engine: &mut dyn Watchable| {
        assert!(system.run(engine, "binsort(rfrom(40, 40))").0.starts_with(":(1,:(2,:(3,"));
        engine.statistics().match_attempts - engine.statistics().matches
    };
    for (without, with) in [(Strategy::Original, Strategy::Alu), (Strategy::Ds, Strategy::DsAlu)] {
        let tgr = [without, with].map(|strategy| failures(&mut system.tgr(strategy)));
        let smaran = [without, with].map(|strategy| failures(&mut system.smaran(strategy)));
        assert!(tgr[1] < tgr[0] && smaran[1] < smaran[0], "{with:?}: {tgr:?}, {smaran:?}");
    }
}

#[test]
fn tree_shares_nothing_tgr_variables_and_smaran_everything() {
    let system = System::new("var x ; func dup(1), p(2), a, b, c ; rule dup(x) => p(x, x) ; a => b ; b => c ;");
    let steps = |engine: &mut dyn Watchable| system.run(engine, "p(dup(a), a)").1;
    assert_eq!(steps(&mut Tgr::tree(system.program())), 7);
    assert_eq!(steps(&mut system.tgr(Strategy::Outermost)), 5);
    assert_eq!(steps(&mut system.smaran(Strategy::Outermost)), 3);
}
