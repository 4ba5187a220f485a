//! What sets the interpreter and native code apart, and when a term moves from one to the other.

use lrr_core::Limits;

use crate::{Module, compiled};

#[test]
fn a_step_between_two_allocations_leaves_them_their_room() {
    let module = Module::new(
        "var x, n, l ; func start(1), idle(2), build(2), wrap(1), both(2), count(2), box(1), cell(2) ;
         rule start(n) => idle(n, build(40000, nil)) ; wrap(x) => box(x) ;
              idle(0, cell(x, l)) => count(build(10000, cell(x, l)), 0) ;
              idle(n, cell(x, l)) => idle(dec(n), cell(x, l)) if >(n, 0) ;
              build(0, l) => l ; build(n, l) => both(wrap(n), wrap(l)) if >(n, 0) ;
              both(box(x), box(l)) => build(dec(x), cell(box(x), box(l))) ;
              both(1, 1) => 1 ; both(2, 2) => 1 ; both(3, 3) => 1 ; both(4, 4) => 1 ;
              count(nil, n) => n ; count(cell(x, box(l)), n) => count(l, inc(n)) ;",
    );
    // Idling makes a collection due at the next poll, which falls on each of the four steps of `build` in turn.
    let mut interpreter = module.machine(compiled()[0]);
    for steps in 2_000_000..2_000_004 {
        assert_eq!(module.run(&mut interpreter, &format!("start({steps})"), &Limits::default()).0, "50000");
    }
}

#[cfg(native_code)]
#[test]
fn only_code_that_runs_often_becomes_native() {
    use std::sync::Mutex;

    use lrr_machine::{Host, Options};

    static TRANSLATED: Mutex<Vec<String>> = Mutex::new(Vec::new());
    Host { on_native_code: Some(|_, name| TRANSLATED.lock().unwrap().push(name.into())), ..Host::default() }.install();
    let is_translated = |name: &str| TRANSLATED.lock().unwrap().iter().any(|translated| translated == name);

    let links: String = (0..6000).map(|n| format!("link{n}(x) => link{}(x) ;", n + 1)).collect();
    let functions: String = (0..=6000).map(|n| format!("link{n}(1), ")).collect();
    let module = Module::new(&format!(
        "var x ; func {functions} spin(1) ;
         rule {links} link6000(0) => 0 ; link6000(x) => link0(dec(x)) if >(x, 0) ;
              spin(0) => 0 ; spin(x) => spin(dec(x)) if >(x, 0) ;"
    ));
    let run = |term| module.run(&mut module.machine(Options::default()), term, &Limits::default());
    assert_eq!(run("link0(19)"), ("0".into(), 20 * 6001));
    assert!(!is_translated("link0"));
    assert_eq!(run("spin(120000)").0, "0");
    assert!(is_translated("spin"));
}
