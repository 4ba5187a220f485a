use lrr_engine::internal::check as check_unit;
use lrr_syntax::Code;

use super::{Fixture, dedent};
use crate::features::actions::{Action, actions};

/// The quick fixes at the cursor: each title, the code that it is for, and the file as it leaves it.
fn offered(before: &str) -> Vec<(String, Code, String)> {
    let fixture = Fixture::unhurried(before);
    let (view, diagnostics) = (fixture.view(), check_unit(&fixture.view().unit));
    let fixes = actions(&view, fixture.selection, &diagnostics).into_iter().filter_map(|action| match action {
        Action::Fix(cause, fix) => Some((fix.title, cause.code, fixture.apply(&fix.edits))),
        _ => None,
    });
    fixes.collect()
}

fn codes(drawing: &str) -> Vec<Code> {
    check_unit(&Fixture::new(drawing).view().unit).iter().map(|found| found.code).collect()
}

/// The file after the fix whose title starts so. It must have no error and no diagnostic of the fix's code, and come
/// out alike with each kind of line end.
#[track_caller]
fn fixed(title: &str, before: &str) -> String {
    let before = dedent(before);
    let results = ["\n", "\r\n", "\r"].map(|end| {
        // The fixture needs a line feed after a file's name, and at its end.
        let (name, text) = before.split_at(if before.starts_with("//- ") { before.find('\n').unwrap() + 1 } else { 0 });
        let offered = offered(&format!("{name}{}\n", text.trim_end().replace('\n', end)));
        let found = offered.iter().find(|(other, ..)| other.starts_with(title));
        let (_, code, after) = found.unwrap_or_else(|| panic!("only {offered:#?}"));
        let left = codes(after);
        assert!(
            !left.iter().any(|it| it == code || it.severity() == lrr_syntax::Severity::Error),
            "{left:?} in {after}"
        );
        let text = after.strip_prefix(name).unwrap().trim_end();
        assert!(!text.replace(end, "").contains(['\n', '\r']), "{text:?}");
        format!("{name}{}\n", text.replace(end, "\n"))
    });
    assert!(results.iter().all(|result| *result == results[0]), "{results:#?}");
    results[0].clone()
}

/// `changes` make the expected file of `before`.
#[track_caller]
fn check(title: &str, before: &str, changes: &[(&str, &str)]) {
    let expected = changes.iter().fold(dedent(before).replace("$0", ""), |text, (old, new)| text.replacen(old, new, 1));
    assert_eq!(fixed(title, before), expected);
}

#[track_caller]
fn check_absent(title: &str, before: &str) {
    let offered = offered(before);
    assert!(!offered.is_empty() && !offered.iter().any(|(other, ..)| other.starts_with(title)), "{offered:#?}");
}

fn module(variables: &str, functions: &str, rules: &str) -> String {
    format!("module main\n{variables}func {functions} ;\nrule {}\nend module main", rules.replace('\n', "\n     "))
}

fn rec(functions: &str, variables: &str, rules: &str) -> String {
    let sorts = "SORTS N L\nCONS\n  z : -> N\n  s : N -> N\n  e : -> L\n  c : N L -> L";
    format!(
        "//- a.rec\nREC-SPEC A\n{sorts}\nOPNS\n  {functions}\n{variables}RULES\n  {}\nEND-SPEC",
        rules.replace('\n', "\n  ")
    )
}

#[test]
fn a_rule_joins_a_pair_in_every_format() {
    let lrr = module("var x ;\n", "f(1), g(1), h(1)", "f(g(x)) => x ;\n$0g(x) => h(x) ;  # note");
    check("Add the rule `f(h(x)) => x`", &lrr, &[("# note", "# note\n     f(h(x)) => x ;")]);
    let rec = rec("f : N -> N  g : N -> N", "VARS\n  X : N\n", "f(g(X)) -> X\n$0g(X) -> s(X)");
    check("Add the rule", &rec, &[("-> s(X)", "-> s(X)\n  f(s(X)) -> X")]);
    let ari = "//- a.ari\n(format TRS)\n(fun f 1)\n(fun g 1)\n(fun |0| 0)\n(rule (f (g x)) x)\n(rule $0(g |0|) |0|)";
    check("Add the rule", ari, &[("|0|) |0|)", "|0|) |0|)\n(rule (f |0|) |0|)")]);
    let trs = "//- a.trs\n(VAR x)\n(RULES f(g(x)) -> x\n       $0g(x) -> h(x))";
    check("Add the rule", trs, &[("h(x))", "h(x)\n       f(h(x)) -> x)")]);
}

#[test]
fn a_joining_rule_declares_its_variables_and_needs_its_names() {
    let rules = "$0f(f(x, a), b) => g(x, a) ;";
    let library = |export| {
        format!(
            "//- a.m\nmodule a export {export} ; var x ; func f(2), k(1), a ; rule f(x, a) => k(x) ; end module a\n"
        )
    };
    let main = format!("//- main.m\nmodule main\nimport a ;\nvar x ;\nfunc g(2), b ;\nrule {rules}\nend module main");
    assert!(offered(&(library("f, a, k") + &main))[0].2.contains("f(k(x), b) => g(x, a) ;"));
    check_absent("Add the rule", &(library("f, a") + &main));

    let before = module("var x ;\n", "f(2), g(1), h(1)", "f(g(x), h(nil)) => x ;\n$0h(x) => x ;");
    assert!(fixed("Add the rule", &before).contains("f(g(x), nil) => x ;"));
    let before = module("var x, y ;\n", "f(2), g(2), h(2)", "f(g(x, nil), y) => y ;\n$0g(:(x, y), nil) => h(x, y) ;");
    let after = fixed("Add the rule", &before);
    assert!(after.contains("var x, y, z ;") && after.contains("f(h(x, y), z) => z ;"), "{after}");
}

#[test]
fn the_group_axioms_are_completed_in_every_format() {
    let rules = "m(e, x) => x ;\nm(i(x), x) => e ;\n$0m(m(x, y), z) => m(x, m(y, z)) ;";
    let arrows = rules.replace("=>", "->").replace(" ;", "");
    let files = [
        module("var x, y, z ;\n", "m(2), i(1), e", rules),
        format!("//- a.trs\n(VAR x y z)\n(RULES\n{arrows}\n)"),
        format!(
            "//- a.rec\nREC-SPEC A SORTS G CONS e : -> G OPNS m : G G -> G i : G -> G VARS x y z : G RULES\n{arrows}\nEND-SPEC"
        ),
        "//- a.ari\n(format TRS) (fun m 2) (fun i 1) (fun e 0)\n(rule (m e x) x)\n(rule (m (i x) x) e)\n\
         (rule $0(m (m x y) z) (m x (m y z)))"
            .to_owned(),
    ];
    for before in files {
        let after = fixed("Complete the system: add 7 rules", &before);
        assert!(!codes(&after).contains(&Code::OverlapUnresolved));
        assert_eq!(after.lines().count(), before.lines().count() + 7);
    }
}

#[test]
fn completion_replaces_and_removes_rules_but_keeps_comments() {
    let before =
        module("", "f(1), a, b", "f(a) => b ;  # stays\nf(a) => f(a) ;\n$0f(a) => f(b) ;\n# about\nf(a) => a ;");
    let after = fixed("Complete the system", &before);
    assert!(after.contains("# stays") && after.contains("# about") && !after.contains("=> f(a)"), "{after}");
    assert!(after.lines().all(|line| !line.trim().is_empty()), "{after}");
}

#[test]
fn completion_is_not_offered_where_it_would_pass_over_a_rule() {
    let rules = "a => b ;\n$0a => c ;";
    check_absent("Complete", &module("", "a, b, c", &format!("{rules}\nb => typo ;")));
    check_absent("Complete", &module("", "a, b, c, d", &format!("{rules}\nd => b if a ;")));
}

#[test]
fn missing_cases_are_added_in_every_format() {
    let lrr = module("", "f(2), g", "$0f(nil, true) => 0 ;\ng => 1 ;");
    let added = "0 ;\n     f(nil, false) => todo ;\n     f(:(x, y), z) => todo ;";
    check("Add the missing cases", &lrr, &[("func", "var x, y, z ;\nfunc"), ("g ;", "g, todo ;"), ("0 ;", added)]);
    let again = module("var n, l ;\n", "f(1), g(1), todo", "g(:(n, l)) => todo if l ; g(nil) => 0 ;\n$0f(nil) => 0 ;");
    check("Add the missing case", &again, &[("f(nil) => 0 ;", "f(nil) => 0 ;\n     f(:(n, l)) => todo ;")]);

    let declared = ("L -> N\n", "L -> N\n  todoN : -> N\nVARS\n  X : N\n  Y : L\n");
    check(
        "Add the missing case",
        &rec("len : L -> N", "", "$0len(e) -> z"),
        &[declared, ("-> z", "-> z\n  len(c(X, Y)) -> todoN")],
    );
    let sorted = rec("len : L -> N", "VARS\n  K : L\n  M : N\n", "$0len(e) -> z");
    assert!(fixed("Add the missing case", &sorted).contains("len(c(M, K))"));

    let ari = "//- a.ari\n(format TRS)\n(fun h 1)\n(fun s 1)\n(fun o 0)\n(rule $0(h o) o)\n(rule (h (s (s todo))) o)";
    check(
        "Add the missing case",
        ari,
        &[("o 0)", "o 0)\n(fun todo2 0)"), ("))) o)", "))) o)\n(rule (h (s o)) todo2)")],
    );
    let trs = "//- a.trs\n(RULES\n  $0f(a, a) -> a\n  f(b, a) -> a\n  f(b, c(a)) -> a\n)";
    let after = fixed("Add the missing case", trs);
    assert!(after.contains("(VAR x)\n") && after.contains("\n  f(a, c(x)) -> todo\n"), "{after}");
}

#[test]
fn a_repeated_variable_becomes_a_condition() {
    let title = "Turn the repeated `x` into a condition";
    let lrr = |rule| module("var x ;\n", "f(3)", rule);
    let changes = [("var x", "var x, y, z"), ("x, x, x) => 1", "x, y, z) => 1 if =(x, y), =(x, z)")];
    check(title, &lrr("f($0x, x, x) => 1 otherwise ;"), &changes);
    let changes = [("var x", "var x, y"), ("x, x, 0) => 1 if ", "x, y, 0) => 1 if =(x, y), ")];
    check(title, &lrr("f($0x, x, 0) => 1 if >(x, 0) ;"), &changes);
    let rec = rec("f : N N -> N", "VARS\n  K : L\n  x : N\n", "f($0x, x) -> z if x <> z");
    check(title, &rec, &[("x : N\n", "x : N\n  X : N\n"), ("x, x) -> z if", "x, X) -> z if x = X and-if")]);

    check_absent("Turn", &module("var x ;\n", "f(2), =(2)", "f($0x, x) => 1 ;"));
    check_absent("Turn", "//- a.trs\n(VAR x) (RULES f($0x, x) -> x)");
}

#[test]
fn the_more_general_rule_is_marked_otherwise() {
    let lrr = |rules| module("var x ;\n", "f(1)", rules);
    let this = "Mark this rule `otherwise`";
    check(this, &lrr("f(0) => 1 ;\n$0f(x) => 2 ;"), &[("2 ;", "2 otherwise ;")]);
    check(this, &lrr("f(1) => 1 ;\n$0f(x) => 2 if >(x, 0) ;"), &[("0) ;", "0) otherwise ;")]);
    let hidden = lrr("f(x) => 2 ;\n$0f(0) => 1 ;");
    check("Mark the rule at line 4 `otherwise`", &hidden, &[("2 ;", "2 otherwise ;")]);
    assert_eq!(codes(&fixed("Mark", &hidden)), []);
    assert_eq!(offered(&hidden).iter().filter(|(title, ..)| title.starts_with("Mark")).count(), 1);

    check_absent("Mark", &lrr("f(x) => 2 ;\n$0f(x) => 1 ;"));
    check_absent("Mark", &lrr("f(f(0)) => 2 ;\n$0f(0) => 1 ;"));
    check_absent("Mark", "//- a.trs\n(RULES a -> b $0a -> c)");
}

#[test]
fn a_code_is_allowed_in_every_format() {
    let (title, comment) = ("Allow `non-terminating` here", "lrr: allow(non-terminating)");
    check(title, &module("", "f", "$0f => f ;"), &[("=> f ;", &format!("=> f ;  # {comment}"))]);
    check(title, &module("", "f", "$0f => f ;  # spins"), &[("rule", &format!("# {comment}\nrule"))]);
    check(title, &module("", "f", "$0f => f ;  # lrr: allow(overlap)"), &[("(overlap", "(non-terminating, overlap")]);
    check(
        title,
        "module main func f ; rule $0f => f ; end\nmodule main",
        &[("f ; end", &format!("f ;  # {comment}\n end"))],
    );
    check(title, &rec("f : -> N", "", "$0f -> f"), &[("-> f", &format!("-> f  # {comment}"))]);
    check(title, "//- a.ari\n(format TRS)\n(fun f 0)\n(rule $0f f)", &[("f f)", &format!("f f)  ; {comment}"))]);
    let trs = "//- a.trs\n(RULES\n  a -> b\n  $0f -> f\n)";
    check("Allow `non-terminating` in this file", trs, &[("(RULES", &format!("(COMMENT {comment})\n(RULES"))]);
    check("Allow `unused`", &module("var $0x, y ;\n", "f", "f => 1 ;"), &[("var", "# lrr: allow(unused)\nvar")]);
    check_absent("Allow", &module("", "f", "f => $0typo ;"));
}
