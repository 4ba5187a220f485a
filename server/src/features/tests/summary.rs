use super::Fixture;
use crate::features::describe::Block;
use crate::features::{hover, summary};
use crate::workspace::{Encoding, TextChange};

fn titles_of(fixture: &Fixture) -> Vec<String> {
    let view = fixture.view();
    let lenses = summary::lenses(&view, view.document.text.whole()).into_iter();
    lenses.map(|lens| summary::resolve(&view, lens.span).unwrap().title.unwrap()).collect()
}

#[track_caller]
fn check(drawing: &str, expected: &[&str]) {
    assert_eq!(titles_of(&Fixture::unhurried(drawing)), expected);
}

fn module(functions: &str, rules: &str) -> String {
    format!("module main\nvar x, y ;\nfunc {functions} ;\nrule {rules}\nend module main")
}

const ALL: &str = "orthogonal · confluent · terminating";
const NONE: &str = "no verdict until the errors are mended";

#[test]
fn the_lens_says_what_is_proved_and_what_is_refuted() {
    check(&module("len(1)", "len(nil) => nil ; len(:(x, y)) => len(y) ;"), &[ALL]);
    check(&module("f(2)", "f(x, x) => x ;"), &["confluent · terminating"]);
    check(&module("coin", "coin => true ; coin => false ;"), &["not confluent · terminating"]);
}

#[test]
fn an_assumption_is_part_of_the_verdict() {
    let rules = "down(x) => 0 if <=(x, 0) ; down(x) => down(dec(x)) if >(x, 0) ;";
    check(&module("down(1)", rules), &["orthogonal · confluent · terminating for integer arguments"]);
}

#[test]
fn lazy_recursion_is_told_from_a_loop() {
    let (from, spin) = ("from(x) => :(x, from(inc(x))) ;", "spin => spin ;");
    let title = |causes| format!("orthogonal · confluent · not terminating ({causes})");
    check(&module("from(1)", from), &[&title("lazy recursion in from")]);
    check(&module("from(1), spin", &format!("{from} {spin}")), &[&title("a loop in spin; lazy recursion in from")]);
}

#[test]
fn what_the_time_does_not_decide_is_unknown() {
    let mut fixture = Fixture::new(&module("f(1), g(1)", "f(f(x)) => g(x) ;"));
    let mut settings = crate::workspace::Settings::default();
    settings.automatic.time = std::time::Duration::ZERO;
    fixture.workspace.set_settings(settings);
    assert_eq!(titles_of(&fixture), ["confluence unknown · termination unknown"]);
    assert!(summary::proof(&fixture.view(), 0).unwrap().text.contains("lrr prove --timeout"));
}

#[test]
fn no_verdict_passes_over_a_rule() {
    for broken in ["f => typo ;", "f => f( ;", "f(1) => f ;", "eval f => f ;"] {
        check(&module("f", &format!("f => nil ; {broken}")), &[NONE]);
    }
    check("module main import nowhere ; func f ; rule f => nil ; end module main", &[NONE]);
    check(
        "//- a.m\nmodule a func f ; rule f => ; end module a\n//- main.m\nmodule main import a ; end module main",
        &[NONE],
    );
    check(&module("f", "f => x ;"), &["not confluent · not terminating"]);
    check(&module("f", "f => nil ; eval typo ; f( ;"), &[ALL]);
}

#[test]
fn each_module_and_each_format_has_its_lens() {
    let modules =
        "module a func f ; rule f => nil ; end module a\nmodule b rule g => ; end module b\nmodule c end module c";
    check(modules, &[ALL, NONE, "no rules"]);
    check("//- a.ari\n(format TRS)\n(fun f 1)\n(rule (f x) x)", &[ALL]);
    check("//- a.trs\n(VAR x)\n(RULES f(x) -> x)", &[ALL]);
    check("//- a.m\nmodule a func f ; rule f => nil ; end module a\n//- a.t\nf", &[]);
    let fragment = "//- lib.rec\n$0REC-SPEC Lib OPNS f : -> S RULES f -> c END-SPEC\n";
    check(fragment, &["no verdict on a fragment"]);
    check(
        &format!("{fragment}//- a.rec\nREC-SPEC A : Lib SORTS S CONS c : -> S END-SPEC"),
        &[&format!("in a.rec: {ALL}")],
    );
}

#[test]
fn a_verdict_is_kept_until_a_rule_changes() {
    let mut fixture = Fixture::unhurried(&module("f(1), g", "f(x) => g ; eval g ;"));
    let mut is_known_after = |old: &str, new: &str| {
        titles_of(&fixture);
        let text = fixture.document().tree().text().replace(old, new);
        fixture.workspace.edit("main.m", 2, &[TextChange { range: None, text }], Encoding::Utf16);
        summary::lenses(&fixture.view(), fixture.document().text.whole())[0].title.is_some()
    };
    assert!(is_known_after("eval g", "eval f(g)"));
    assert!(is_known_after("=> g ;", "=>  g ;  # a note\n"));
    assert!(is_known_after("func ", "func h, "));
    assert!(!is_known_after("=>  g", "=> h"));
    assert!(!is_known_after("rule ", "rule g => h ; "));
}

#[test]
fn cancelled_work_leaves_no_verdict() {
    let fixture = Fixture::unhurried(&module("f", "f => nil ;"));
    let view = fixture.view();
    view.cancel.cancel();
    assert!(summary::proof(&view, 0).is_none());
    assert_eq!(titles_of(&fixture), [ALL]);
}

#[test]
fn the_proof_has_both_arguments() {
    let proof = summary::proof(&Fixture::unhurried(&module("ones", "ones => :(1, ones) ;")).view(), 0).unwrap();
    assert_eq!(proof.title, "Proof for main");
    for part in
        ["main: orthogonal · confluent", "Confluence: YES\n", "Termination: NO\n", "The recursion in ones is lazy"]
    {
        assert!(proof.text.contains(part), "{}", proof.text);
    }
}

fn stuck(fixture: &Fixture) -> Vec<String> {
    let value = hover::hover(&fixture.view(), fixture.offset()).unwrap().parts.remove(0).into_iter().skip(2);
    value
        .filter_map(|block| if let Block::Text(text) | Block::Code(text) = block { Some(text) } else { None })
        .collect()
}

#[test]
fn a_hover_on_a_stuck_result_names_the_nearest_rule() {
    let rules = "half(z) => z ;\nhalf(s(s(x))) => s(half(x)) ;\nsign(x) => 1 if >(x, 0) ;\neval";
    let at = |term| Fixture::unhurried(&module("half(1), sign(1), s(1), z", &format!("{rules} $0{term} ;")));
    let mut odd = at("half(s(s(s(z))))");
    let nearest = |line| {
        format!("`half(s(z))` is stuck. The nearest rule is at line {line}: it needs `s(x)` where the call has `z`.")
    };
    assert_eq!(stuck(&odd), [nearest(5), "half(s(s(x))) => s(half(x)) ;".to_owned()]);
    assert!(stuck(&at("sign(-1)"))[0].ends_with("line 6: its condition `>(-1,0)` is `false`."));
    assert!(stuck(&at("half(z)")).is_empty());

    // The result is remembered, though its rule now has another number and line.
    let text = odd.document().tree().text().replace("rule ", "rule sign(0) => 0 ;\n");
    odd.workspace.edit("main.m", 2, &[TextChange { range: None, text }], Encoding::Utf16);
    odd.selection = odd.selection.shifted("sign(0) => 0 ;\n".len() as u32);
    assert_eq!(stuck(&odd)[0], nearest(6));
}

#[test]
fn a_stuck_call_may_be_one_of_an_import() {
    let files = "//- a.m\nmodule a export f ; func f(1) ;\nrule f(0) => 1 ; end module a\n//- a.t\n$0f(1)";
    assert!(stuck(&Fixture::unhurried(files))[0].contains("at a.m, line 2: it needs `0` where the call has `1`"));
}
