//! The public interface, as another program would use it.

mod modules;

use std::collections::HashMap;
use std::path::PathBuf;

use lrr_engine::{Cancel, Error, Limit, Limits, Outcome, Severity, System};

const LIBRARY: &str = "module lib export coin, spin ; var n ; func coin, spin(1) ;
rule coin => 1 ; spin(n) => spin(inc(n)) ; end module lib";

fn load(main: &str) -> Result<System, Error> {
    let files = [("lib.m", LIBRARY), ("main.m", main)].map(|(name, text)| (PathBuf::from(name), text.to_owned()));
    System::load("main.m", &mut HashMap::from(files))
}

#[test]
fn errors_name_their_place() {
    let error = load("module main\r\neval \"é\" ; typo ;\r\nend module main").unwrap_err();
    assert_eq!(error.to_string(), "main.m:2:12: error[unknown-name]: unknown name `typo`");
    let error = load("module main end module main").unwrap().term("inc(1, 2)").unwrap_err();
    assert!(matches!(error, Error::Invalid(found) if found[0].code == "arity" && found[0].location.column == 1));
    assert!(matches!(System::load("none.m", &mut HashMap::new()), Err(Error::Unreadable(_))));
}

#[test]
fn terms_are_normalized_within_their_limits() {
    let system = load("module main import lib ; eval :(coin, nil) == nil ; spin(0) ; end module main").unwrap();
    let done: Vec<_> = system.terms().map(|term| term.normalize(&Limits::default().with_steps(100))).collect();
    let Outcome::Normal(result) = &done[0].outcome else { panic!("{done:?}") };
    assert_eq!((result.text(8), result.text(7), result.preview(3)), (Some(":(1,nil)".into()), None, ":(1…".into()));
    assert_eq!((done[0].steps, done[0].passed), (1, Some(false)));
    assert!(matches!(done[1].outcome, Outcome::Limit(Limit::Steps)));
}

#[test]
fn a_check_relates_places_across_files_and_can_be_cancelled() {
    let system = load("module main import lib ; rule coin => 2 ; end module main").unwrap();
    let found = system.check(&Limits::default()).unwrap();
    let clash = found.iter().find(|found| found.code == "not-confluent").unwrap();
    let other = &clash.related[0].0;
    assert_eq!((clash.severity, other.path.to_str(), other.line), (Severity::Warning, Some("lib.m"), 2));

    let cancel = Cancel::default();
    cancel.cancel();
    assert_eq!(system.check(&Limits::default().with_cancel(&cancel)), None);
}
