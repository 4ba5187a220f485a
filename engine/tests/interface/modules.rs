//! Imports, term files, and files of many modules.

use std::collections::HashMap;
use std::path::PathBuf;

use lrr_engine::{Error, Limits, Outcome, System};

/// The first file is the root.
fn load(files: &[(&str, &str)]) -> Result<System, Error> {
    let mut texts: HashMap<_, _> = files.iter().map(|&(name, text)| (PathBuf::from(name), text.to_owned())).collect();
    System::load(files[0].0, &mut texts)
}

fn errors(files: &[(&str, &str)]) -> Vec<String> {
    let Err(Error::Invalid(errors)) = load(files) else { panic!("there is no error") };
    errors.into_iter().map(|error| error.message).collect()
}

/// The line and the code of each diagnostic.
fn check(files: &[(&str, &str)]) -> Vec<(usize, &'static str)> {
    let found = load(files).unwrap().check(&Limits::default()).unwrap();
    found.into_iter().map(|found| (found.location.line, found.code)).collect()
}

/// A line for each module, numbered from 1.
fn modules(count: usize, body: impl Fn(usize) -> String) -> String {
    (1..=count).map(|n| format!("module m{n} {} end module m{n}\n", body(n))).collect()
}

#[test]
fn a_rule_among_the_terms_of_an_import_is_not_dropped_in_silence() {
    let main = ("main.m", "module main import lib ; end module main");
    let stray = "module lib func f(1) ; eval f(0) ; f(1) => 2 ; f(2) => 3 ; end module lib";
    assert_eq!(check(&[main, ("lib.m", stray)]), [(1, "notice")]);
    assert_eq!(check(&[main, ("lib.m", "module lib eval 1 + 2 ; typo ; end module lib")]), []);
}

#[test]
fn a_long_cycle_is_named_by_its_ends() {
    let names: Vec<_> = (0..20).map(|n| format!("m{n}.m")).collect();
    let texts: Vec<_> = (0..20).map(|n| format!("module m{n} import m{} ; end module m{n}", (n + 1) % 20)).collect();
    let files: Vec<_> = names.iter().zip(&texts).map(|(name, text)| (&**name, &**text)).collect();
    assert!(errors(&files)[0].ends_with("`m6` → `m7` → … 11 more … → `m19` → `m0`"), "{:?}", errors(&files));
}

#[test]
fn no_near_name_is_suggested_for_two_letters() {
    let found = errors(&[("a.m", "module a var xs, len ; eval ys ; lem ; end module a")]);
    assert_eq!(found, ["unknown name `ys`", "unknown name `lem`; did you mean `len`?"]);
}

#[test]
fn errors_are_capped_for_a_file_and_not_for_each_module() {
    assert_eq!(errors(&[("a.m", &modules(150, |_| "eval typo ;".into()))]).len(), 100);
}

#[test]
fn the_literals_of_a_term_file_are_names_only_where_the_rules_have_no_literals() {
    use lrr_core::resolve::{Sources, Unit};

    let result = |name: &str, rules: &str| {
        let texts = [(name, rules), ("terms.t", "f(0)")].map(|(name, text)| (PathBuf::from(name), text.to_owned()));
        let mut texts = HashMap::from(texts);
        let mut files = lrr_engine::internal::Files::new(&mut texts);
        let [terms, rules] = ["terms.t", name].map(|name| files.source(name.as_ref()).unwrap());
        let unit = Unit::load_terms(&terms, &rules, &mut files);
        unit.queries().next().unwrap().1.term.root().at(1).symbol().is_some()
    };
    assert!(result("a.trs", "(RULES f(0) -> 1)"));
    assert!(!result("a.m", "module a func f(1), `0` ; end module a"));
}

#[test]
fn overlaps_are_reported_at_an_import_only_if_no_import_has_both_rules() {
    let with = |imports: &str| {
        check(&[
            ("main.m", &format!("module main import {imports} ; end module main")),
            ("base.m", "module base export c ; func c ; end module base"),
            ("one.m", "module one import base ; rule c => 1 ; end module one"),
            ("two.m", "module two import base ; rule c => 2 ; end module two"),
            ("both.m", "module both import one, two ; end module both"),
        ])
    };
    assert_eq!(with("one, two"), [(1, "not-confluent")]);
    assert_eq!([with("both"), with("one, two, both"), with("both, one, two")], [[], [], []]);
}

#[test]
fn a_module_has_the_same_diagnostics_among_many_as_among_few() {
    let few = "module a export f, g ; var x, idle ; func f(1), g(1) ;
        rule f(nil) => 0 ;
             g(x) => g(x) ; eval f(nil) == 0 ; f(1) == f(1) ; end module a
        module b import a ; var x ; func h(1) ;
        rule h(f(x)) => 1 ; eval f(nil) == 1 ; end module b
        module c import a ; rule f(1) => 2 ; eval f(1) == 2 ; end module c
        module d import a ; rule f(1) => 3 ;
             f(nil) => 4 ; eval f(1) == 3 ; end module d
        module e import d ; end module e\n";
    let alone = check(&[("a.m", few)]);
    for code in ["unused", "missing-case", "non-terminating", "not-confluent", "failed-expectation", "unreachable-rule"]
    {
        assert!(alone.iter().any(|found| found.1 == code), "{code}: {alone:?}");
    }
    assert_eq!(check(&[("a.m", &(few.to_owned() + &modules(40, |_| String::new())))]), alone);
}

#[test]
fn a_long_chain_of_modules_is_analysed_to_its_end() {
    let text = modules(1000, |n| match n {
        1 => "export c1 ; func c1 ; rule c1 => 7 ;".into(),
        1000 => "import m999 ; func c ; rule c => c999 ; c => 8 if true ; eval c ;".into(),
        _ => format!("import m{0} ; export c{n} ; func c{n} ; rule c{n} => c{0} ;", n - 1),
    });
    let found = check(&[("a.m", &text)]);
    assert!(found.contains(&(1000, "not-confluent")) && found.iter().all(|found| found.0 == 1000), "{found:?}");
    let outcome = load(&[("a.m", &text)]).unwrap().terms().next().unwrap().normalize(&Limits::default()).outcome;
    assert!(matches!(outcome, Outcome::Normal(result) if result.preview(9) == "7"));
}

#[test]
fn too_many_modules_that_add_to_imported_functions_are_not_all_analysed() {
    let text = modules(600, |n| match n {
        1 => "export f ; func f(1) ;".into(),
        _ => format!("import m1 ; export own{n} ; func own{n} ; rule f({n}) => 0 ;"),
    });
    let found = load(&[("a.m", &text)]).unwrap().check(&Limits::default()).unwrap();
    let messages: Vec<_> = found.iter().map(|found| &found.message).collect();
    assert_eq!(messages, ["This file has too many modules for all of them to be analysed."]);
}
