//! Limits, garbage and depth.

use std::time::Duration;

use lrr_core::Limits;

use crate::System;
use crate::system::on_small_stack;

fn endless() -> System {
    System::new(
        r#"var x, y, z ; func &(2), down(1), grow(1), nest(1), square(1), wide(1), twice(1), count(1), tick, t, split(1), a(1) ;
           conj & ;
           rule down(0) => 0 ; down(x) => down(dec(x)) if !=(x, 0) ; grow(x) => :(x, grow(inc(x))) ;
                nest(x) => +(1, nest(inc(x))) ; square(x) => square(*(x, x)) if >(x, 0) ;
                wide(x) => &(x, wide(inc(x))) ; twice(0) => 1 ; twice(x) => &(twice(dec(x)), twice(dec(x))) ;
                t \ &(count(x), tick) => &(count(dec(x)), tick) if >(x, 0) ;
                split(&(x, y, z)) => t if =(x, y) ;"#,
    )
}

#[test]
fn whatever_grows_meets_the_memory_limit_and_garbage_does_not() {
    let (system, limits) = (endless(), Limits { memory: 1 << 18, ..Limits::default() });
    for term in ["grow(0)", "nest(0)", "wide(0)", "twice(60)"] {
        assert_eq!(system.acd_within(term, &limits).text, "Limit(Memory)", "{term}");
    }
    assert_eq!(system.acd_within("square(3)", &limits).text, "Limit(IntegerSize)");
    assert_eq!(system.acd_within("down(20000)", &limits).text, "0");
    assert_eq!(system.acd_within("&(t, count(10000), tick)", &limits).text, "&(count(0),t,tick)");
}

#[test]
fn time_and_cancellation_stop_a_loop_and_a_single_match() {
    let distinct: Vec<_> = (0..40).map(|n| format!("a({n})")).collect();
    for term in ["down(-1)".to_owned(), format!("split(&({}))", distinct.join(", "))] {
        let mut limits = Limits { time: Some(Duration::from_millis(20)), ..Limits::default() };
        assert_eq!(endless().acd_within(&term, &limits).text, "Limit(Time)");
        limits.time = None;
        limits.cancel.cancel();
        assert_eq!(endless().acd_within(&term, &limits).text, "Limit(Cancelled)");
    }
}

#[test]
fn deep_terms_need_no_native_stack() {
    let system = System::new(
        r"var x ; func &(2), s(1), a, z, t, u, tower(1), nested(1), height(1) ; conj & ;
          rule t \ a => z ; tower(0) => a ; tower(x) => s(tower(dec(x))) ; nested(0) => a ; nested(x) => &(u, s(nested(dec(x)))) ;
               height(z) => 0 ; height(s(x)) => inc(height(x)) ;",
    );
    on_small_stack(move || {
        system.gives(&[
            ("&(t, height(tower(20000)))", "&(20000,t)"),
            ("&(t, =(nested(5000), nested(+(4999, 1))))", "&(true,t)"),
        ]);
    });
}
