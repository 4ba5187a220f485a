//! Every way not to end is stopped, and the machine is fit for the next term.

use std::time::Duration;

use lrr_core::Limits;
use lrr_machine::Options;

use crate::{FAIR, Module, compiled};

fn endless() -> Module {
    Module::new(
        r#"var x ; func down(1), grow(1), nest(1), square(1), longer(1), cached(1), count(1) ; memo cached ;
           rule down(0) => 0 ; down(x) => down(dec(x)) if !=(x, 0) ;
                grow(x) => :(x, grow(inc(x))) ;
                nest(x) => +(1, nest(inc(x))) ;
                square(x) => square(*(x, x)) if >(x, 0) ;
                longer(x) => longer(concat(x, x)) if !=(x, "") ;
                cached(x) => x ; count(x) => count(cached(inc(x))) if >(x, -1) ;"#,
    )
}

fn everywhere() -> [Options; 4] {
    [compiled()[0], compiled()[1], FAIR, Options::default()]
}

#[test]
fn the_step_limit_is_exact() {
    let module = endless();
    for options in everywhere() {
        let mut machine = module.machine(options);
        let mut run = |term, steps| module.run(&mut machine, term, &Limits { steps: Some(steps), ..Limits::default() });
        assert_eq!(run("down(70000)", 70_000), ("Limit(Steps)".into(), 70_000));
        assert_eq!(run("down(70000)", 70_001), ("0".into(), 70_001));
        assert_eq!(run("grow(0)", 5), ("Limit(Steps)".into(), 5));
        assert_eq!(run("+(1, 1)", 0), ("2".into(), 0));
    }
}

#[test]
fn growth_of_any_kind_meets_the_memory_limit() {
    let (module, limits) = (endless(), Limits { memory: 4 << 20, ..Limits::default() });
    for options in everywhere() {
        let mut machine = module.machine(options);
        for term in ["grow(0)", "nest(0)", r#"longer("a")"#] {
            assert_eq!(module.run(&mut machine, term, &limits).0, "Limit(Memory)", "{term} with {options:?}");
        }
        assert_eq!(module.run(&mut machine, "square(3)", &limits).0, "Limit(IntegerSize)");
        assert_eq!(module.run(&mut machine, "down(9)", &limits).0, "0");
    }
    for options in compiled() {
        assert_eq!(module.run(&mut module.machine(options), "count(0)", &limits).0, "Limit(Memory)");
    }
}

#[test]
fn a_stream_that_nothing_keeps_fits_in_little_memory() {
    let module = Module::new(
        "var n, x, l, sum ; func from(1), total(3), go(1) ;
         rule from(n) => :(n, from(inc(n))) ; go(n) => total(n, from(1), 0) ;
              total(0, l, sum) => sum ; total(n, :(x, l), sum) => total(dec(n), l, +(sum, x)) if >(n, 0) ;",
    );
    let limits = Limits { memory: 1 << 20, ..Limits::default() };
    for options in compiled() {
        assert_eq!(module.run(&mut module.machine(options), "go(100000)", &limits).0, "5000050000");
    }
}

#[test]
fn a_loop_through_a_chain_of_ifs_fits_in_little_memory() {
    let chain: String = (1..20).map(|n| format!("if(=(%(n, 20), {n}), go(dec(n), +(s, {n})), ")).collect();
    let module = Module::new(&format!(
        "var c, n, s ; func if(3), go(2) ;
         rule if(true, n, s) => n ; if(false, n, s) => s ; go(n, s) => if(=(n, 0), s, {chain} go(dec(n), s){}) ;",
        ")".repeat(19)
    ));
    let limits = Limits { memory: 1 << 20, ..Limits::default() };
    for options in compiled() {
        assert_eq!(module.run(&mut module.machine(options), "go(30000, 0)", &limits).0, "285000");
    }
}

#[test]
fn time_and_cancellation_stop_a_loop() {
    let module = endless();
    let (expired, cancelled) = (Limits { time: Some(Duration::ZERO), ..Limits::default() }, Limits::default());
    cancelled.cancel.cancel();
    for options in everywhere() {
        let mut machine = module.machine(options);
        assert_eq!(module.run(&mut machine, "down(-1)", &expired).0, "Limit(Time)");
        assert_eq!(module.run(&mut machine, "down(-1)", &cancelled).0, "Limit(Cancelled)");
    }
}

#[test]
fn a_key_of_memo_meets_the_memory_limit_while_it_is_copied() {
    let module = Module::new(
        "var n, x ; func .(2), a, f(1), doubled(2), upto(1) ; memo f ; assoc . ;
         rule f(x) => 1 ; doubled(0, x) => x ; doubled(n, x) => doubled(dec(n), .(x, x)) if >(n, 0), !=(x, 0) ;
              upto(0) => nil ; upto(n) => :(n, upto(dec(n))) if >(n, 0) ;",
    );
    let small = Limits { memory: 8 << 20, ..Limits::default() };
    for options in compiled() {
        let mut machine = module.machine(options);
        assert_eq!(module.run(&mut machine, "f(doubled(12, a))", &small).0, "1");
        assert_eq!(module.run(&mut machine, "f(upto(10000))", &small).0, "1");
        assert_eq!(module.run(&mut machine, "f(upto(80000))", &small).0, "Limit(Memory)");
        assert_eq!(module.run(&mut machine, "f(doubled(25, a))", &Limits::default()).0, "Limit(Memory)");
    }
}

#[test]
fn the_numbers_of_a_result_count_while_it_grows() {
    let (module, limits) = (endless(), Limits { memory: 4 << 20, ..Limits::default() });
    for options in compiled() {
        let (outcome, cells) = module.run(&mut module.machine(options), "grow(0)", &limits);
        assert_eq!(outcome, "Limit(Memory)");
        // Two entries on the tape, two nodes in the graph, and a literal.
        assert!(cells * (8 + 24 + 16) <= 4 << 20, "{cells} cells");
    }
}

#[test]
fn conditions_under_way_count_in_the_fair_strategy() {
    let module = Module::new("var x ; func deep(1) ; rule deep(0) => true ; deep(x) => true if deep(dec(x)) ;");
    let (mut fair, limits) = (module.machine(FAIR), Limits { memory: 16 << 20, ..Limits::default() });
    assert_eq!(module.run(&mut fair, "deep(2000)", &limits).0, "true");
    assert_eq!(module.run(&mut fair, "deep(12000)", &limits).0, "Limit(Memory)");
}
