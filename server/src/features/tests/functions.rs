use lrr_core::Cancel;
use lrr_core::resolve::{Findings, Place};
use lrr_engine::internal::{check as check_unit, functions};
use lrr_syntax::{Code, Diagnostic};

use super::Fixture;

fn diagnostics(fixture: &Fixture) -> Vec<Diagnostic> {
    let unit = fixture.view().unit;
    Findings::merge(&unit.root().tree, [&functions(&unit, &Cancel::default()).unwrap()])
}

/// Draws each diagnostic's code, and `+` for its related places.
#[track_caller]
fn check(drawing: &str) {
    let fixture = Fixture::new(drawing);
    fixture.assert_marks(diagnostics(&fixture).into_iter().flat_map(|found| {
        let own = fixture.here(found.span);
        let related =
            found.related.into_iter().map(move |it| Place { file: it.file.unwrap_or(own.file), span: it.span });
        related.map(|place| (place, "+".to_owned())).chain([(own, found.code.name().to_owned())])
    }));
}

fn messages(drawing: &str) -> Vec<String> {
    diagnostics(&Fixture::new(drawing)).into_iter().map(|found| found.message).collect()
}

#[test]
fn a_loop_is_shown_on_its_first_rule_and_lazy_recursion_is_not() {
    let drawing = "
        module main var x ; func ping(1), pong(1), from(1) ;
        rule ping(x) => pong(x) ;
        //   ^^^^^^^ non-terminating
             pong(x) => ping(x) ;
        //   ^^^^^^^ +
             from(x) => :(x, from(inc(x))) ;
        end module main";
    check(drawing);
    assert_eq!(messages(drawing), ["evaluation never ends: `ping(x)` needs `pong(x)`, which needs `ping(x)` again"]);
}

#[test]
fn an_importer_answers_only_for_its_own_rules() {
    let drawing = "
        //- a.m
        module a export f, g, k, x ; var x ; func f(1), g(1), k(1), spin, len(1) ;
        rule spin => spin ; len(nil) => 0 ;
             f(x) => g(x) ;
        //   ^^^^ +
             k(x) => 0 ;
        //   ^^^^ +
        end module a
        //- main.m
        module main import a ;
        rule g(x) => f(x) ;
        //   ^^^^ non-terminating
             k(1) => 1 ;
        //   ^^^^^^^^^^^ unreachable-rule
        end module main";
    check(drawing);
    assert!(messages(drawing)[1].contains("the rule at a.m, line 4 "));
}

#[test]
fn a_case_is_missing_by_the_sorts_of_rec() {
    let drawing = "
        //- a.rec
        REC-SPEC A SORTS N CONS z : -> N  s : N -> N OPNS pred : N -> N VARS X : N RULES
            pred(s(X)) -> X
        //  ^^^^^^^^^^ missing-case
        END-SPEC";
    check(drawing);
    assert_eq!(messages(drawing), ["`pred` has no rule for `pred(z)`, so such a call stays as it is."]);
}

#[test]
fn a_function_with_a_broken_rule_is_left_alone() {
    let module = |rule| format!("module main var x, l ; func f(1), g(1) ; rule f(nil) => 0 ; {rule} end module main");
    for broken in ["f(:(x, l)) => typo ;", "f(:(x, l) => ;", "f(:(x, nil)) => l ;"] {
        check(&module(broken));
    }
    assert_eq!(messages(&module("g(x) => typo ;")).len(), 1);
}

#[test]
fn each_code_can_be_allowed() {
    check(
        "
        module main var x ; func f(1), g(1), spin ;
        rule f(nil) => 0 ;  # lrr: allow(missing-case)
             g(x) => 0 ;
             # lrr: allow(unreachable-rule)
             g(1) => 0 ;
             spin => spin ;  # lrr: allow(non-terminating)
        end module main",
    );
}

#[test]
fn past_the_caps_one_diagnostic_says_what_is_left_out() {
    let each = |text: &str| (0..150).map(|n| text.replace('#', &n.to_string())).collect::<String>();
    let (names, rules) = (each("f#(1), "), each("f#(nil) => f#(nil) ; f#(nil) => 0 ; "));
    let found =
        check_unit(&Fixture::new(&format!("module main func {names} c ; rule {rules} end module main")).view().unit);
    let of = |code| found.iter().filter(|found| found.code == code).collect::<Vec<_>>();
    let codes = [Code::MissingCase, Code::UnreachableRule, Code::NonTerminating, Code::AnalysisIncomplete];
    assert_eq!(codes.map(|code| of(code).len()), [100, 100, 100, 1]);
    let message = &of(Code::AnalysisIncomplete)[0].message;
    assert!(["Missing cases", "unreachable rules", "loops"].iter().all(|word| message.contains(word)), "{message}");
}
