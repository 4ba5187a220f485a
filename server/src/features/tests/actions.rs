use lrr_engine::internal::check as check_unit;

use super::{Fixture, dedent};
use crate::features::actions::{Action, actions};
use crate::features::lens::LensKind;

/// The titles at the cursor, each with the files as its action leaves them.
fn offered(before: &str) -> Vec<(String, String)> {
    let fixture = Fixture::new(before);
    let (view, diagnostics) = (fixture.view(), check_unit(&fixture.view().unit));
    let found = actions(&view, fixture.selection, &diagnostics).into_iter().filter_map(|action| match action {
        Action::Fix(_, fix) | Action::Rewrite(fix) => Some((fix.title, fixture.apply(&fix.edits))),
        Action::Lens(lens) => (lens.kind == LensKind::Evaluate).then(|| ("lens".to_owned(), String::new())),
    });
    found.collect()
}

#[track_caller]
fn check(title: &str, before: &str, after: &str) {
    let offered = offered(before);
    let (_, result) = offered.iter().find(|(other, _)| other == title).unwrap_or_else(|| panic!("only {offered:#?}"));
    assert_eq!(*result, dedent(after));
}

#[track_caller]
fn check_titles(before: &str, expected: &[&str]) {
    assert_eq!(offered(before).iter().map(|(title, _)| title).collect::<Vec<_>>(), expected);
}

#[test]
fn an_unknown_name_can_be_corrected_or_declared() {
    let before = "module main var x ; # note\nfunc f(1) ;\nrule f(x) => $0nill ;\nend module main";
    check_titles(before, &["Change to `nil`", "Declare `nill` as a variable", "Declare `nill` as a constant"]);
    check("Change to `nil`", before, &before.replace("$0nill", "nil"));
    check("Declare `nill` as a variable", before, &before.replace("$0", "").replace("var x", "var x, nill"));
    check_titles("module main rule $0c => 1 ; end module main", &["Declare `c` as a constant"]);
}

#[test]
fn the_unknown_names_of_a_rule_are_declared_at_once() {
    let rule = "rule sum(:(y, ys), x) => add(y, sum(ys, zero)) ;\nend module main";
    let before = |lists: &str| format!("module main\n{lists}{}", rule.replacen("ys", "$0ys", 1));
    let functions = "sum(2), add(2), zero";
    check(
        &format!("Declare all: `var y, ys` and `func {functions}`"),
        &before("var x ;\n"),
        &format!("module main\nvar x, y, ys ;\nfunc {functions} ;\n{rule}"),
    );
    check(
        &format!("Declare all: `var y, ys, x` and `func {functions}`"),
        &before(""),
        &format!("module main\nvar y, ys, x ;\nfunc {functions} ;\n{rule}"),
    );
}

#[test]
fn a_declaration_goes_into_an_empty_list_or_a_new_section() {
    let title = "Declare `g` as a function";
    check(
        title,
        "module main func ; eval $0g(1) ; end module main",
        "module main func g(1) ; eval g(1) ; end module main",
    );
    check(
        title,
        "module main\r\nvar x ; # note\r\neval $0g(x, x) ;\r\nend module main\r\n",
        "module main\r\nvar x ; # note\r\nfunc g(2) ;\r\neval g(x, x) ;\r\nend module main\r\n",
    );
    check(title, "//- a.m\nmodule a\nend module a\n//- a.t\n$0g(1)", "//- a.m\nmodule a\nfunc g(1) ;\nend module a");
}

#[test]
fn declarations_are_written_as_each_format_has_them() {
    check(
        "Declare `g` as a function",
        "//- a.ari\n(format TRS)\n(fun f 1)\n(rule (f x) ($0g x x))",
        "//- a.ari\n(format TRS)\n(fun f 1)\n(fun g 2)\n(rule (f x) (g x x))",
    );
    let rec = |more: &str, rule: &str| {
        format!(
            "//- a.rec\nREC-SPEC A\nSORTS S T\nCONS\n  c : -> S\nOPNS\n  f : S -> T\n{more}RULES\n  {rule}\nEND-SPEC"
        )
    };
    check("Declare `g` as a function", &rec("", "f(c) -> $0g(c)"), &rec("  g : S -> T\n", "f(c) -> g(c)"));
    check("Declare `X` as a variable", &rec("", "f($0X) -> f(c)"), &rec("VARS\n  X : S\n", "f(X) -> f(c)"));
    check(
        "Declare `f` with 2 arguments",
        &rec("", "$0f(c, c) -> c"),
        &rec("", "f(c, c) -> c").replace("S -> T", "S S -> T"),
    );
}

#[test]
fn an_arity_is_corrected_in_the_declaration_or_in_the_call() {
    let module = |declared, term| format!("module main func {declared} ; eval {term} ; end module main");
    check("Declare `f` with 3 arguments", &module("f(1)", "$0f(1, 2, 3)"), &module("f(3)", "f(1, 2, 3)"));
    check("Declare `f` with 1 argument", &module("f", "$0f(1)"), &module("f(1)", "f(1)"));
    check("Remove the last 2 arguments", &module("f(1)", "$0f(1, 2, 3)"), &module("f(1)", "f(1)"));
    check("Remove the last argument", &module("f", "$0f(1)"), &module("f", "f"));
    check("Add the missing argument", &module("f", "$0+(1)"), &module("f", "+(1, _)"));
    check("Add the missing 2 arguments", &module("f(2)", "$0f"), &module("f(2)", "f(_, _)"));
}

#[test]
fn a_name_is_imported_exported_or_both() {
    let library = |export| format!("//- a.m\nmodule a\n{export}func f ;\nend module a\n");
    let main = |import, f| format!("//- main.m\nmodule main\n{import}eval {f} ;\nend module main\n");
    let (export, import) = ("export f ;\n", "import a ;\n");
    check("Import `a`", &(library(export) + &main("", "$0f")), &main(import, "f").replace("//- main.m\n", ""));
    check("Export `f` from `a`", &(library("") + &main(import, "$0f")), &library(export));
    check(
        "Import `a`, and export `f` from it",
        &(library("") + &main("", "$0f")),
        &(library(export) + &main(import, "f")),
    );
}

#[test]
fn an_import_that_would_close_a_cycle_is_not_offered() {
    let files = "//- a.m\nmodule a import main ; export f ; func f(1) ; end module a\n//- main.m\nmodule main rule $0f(1) => 1 ; end module main";
    check_titles(files, &["Declare `f` as a function"]);
}

#[test]
fn a_term_file_and_a_rec_file_get_their_imports_too() {
    let modules = "//- a.m\nmodule a func f ; end module a\n//- b.m\nmodule b end module b\n";
    check("Import `a`", &format!("{modules}//- c.t\n$0f"), "//- c.t\nimport a ;\nf");
    check(
        "Import `Lib`",
        "//- lib.rec\nREC-SPEC Lib SORTS S CONS c : -> S END-SPEC\n//- a.rec\nREC-SPEC A\nEVAL $0c\nEND-SPEC",
        "//- a.rec\nREC-SPEC A : Lib\nEVAL c\nEND-SPEC",
    );
}

#[test]
fn the_fixes_of_syntax_errors_are_offered() {
    let only = |before: &str| offered(before).into_iter().map(|(_, after)| after).collect::<Vec<_>>();
    assert_eq!(only("module main\n$0end module mian"), ["module main\nend module main\n"]);
    assert_eq!(
        only("module main func f ; rule f $0-> 1 ; end module main"),
        ["module main func f ; rule f => 1 ; end module main\n"]
    );
    assert_eq!(
        only("module main\nfunc f ;\n$0import ;\nend module main"),
        ["module main\nimport ;\nfunc f ;\nend module main\n"]
    );
}

#[test]
fn a_result_is_pinned_and_updated_whatever_the_line_ends() {
    for end in ["\n", "\r\n", "\r"] {
        let module = |item: &str| format!("module main{end}eval {item} # note{end};{end}end module main{end}");
        check("Pin result", &module("$0:(inc(1), \"a,b\")"), &module(":(inc(1), \"a,b\") == :(2, \"a,b\")"));
        check(
            "Update the expected result",
            &module(&format!("$0inc(1) =={end}  7")),
            &module(&format!("inc(1) =={end}  2")),
        );
    }
    check("Pin result", "//- a.t\n$0inc(1)\ninc(2)", "//- a.t\ninc(1) == 2\ninc(2)");
}

#[test]
fn every_lens_is_an_action_and_nothing_unreadable_is_pinned() {
    check_titles("module main\n$0eval 1 ;\nend module main", &["Pin result", "lens"]);
    check_titles("module main eval $01 == 1 ; end module main", &["lens"]);
    check_titles("module main eval $01 == 2 ; end module main", &["Update the expected result", "lens"]);
    let private = "module a export f ; func f, hidden ; rule f => hidden ; end module a\n";
    check_titles(&format!("{private}module main import a ; eval $0f ; end module main"), &["lens"]);
}
