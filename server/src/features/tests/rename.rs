use super::{Fixture, dedent};
use crate::features::rename::rename;

/// `after` holds the files that change, or the refusal.
#[track_caller]
fn check(new_name: &str, before: &str, after: &str) {
    let fixture = Fixture::new(before);
    let outcome = rename(&fixture.view(), fixture.offset(), new_name).map(|renaming| {
        let moves =
            renaming.moves.iter().map(|(_, path)| format!("moved to {}\n", path.file_name().unwrap().display()));
        fixture.apply(&renaming.edits) + &moves.collect::<String>()
    });
    assert_eq!(outcome.unwrap_or_else(|refusal| refusal + "\n"), dedent(after));
}

#[test]
fn a_function_is_renamed_in_every_file_that_sees_it() {
    check(
        "g",
        "
        //- a.m
        module a export f ; func f ; memo f ; rule f => 1 ; end module a
        //- a.t
        f == `f`
        //- main.m
        module main import a ; eval $0f ; # f
        end module main
        //- other.m
        module other func f, g ; end module other",
        "
        //- a.m
        module a export g ; func g ; memo g ; rule g => 1 ; end module a
        //- a.t
        g == g
        //- main.m
        module main import a ; eval g ; # f
        end module main",
    );
}

#[test]
fn a_clash_is_refused_even_in_an_importer_that_never_uses_the_name() {
    let files =
        "//- a.m\nmodule a export f ; func $0f ; end module a\n//- b.m\nmodule b import a ; var g ; end module b";
    check("g", files, "`g` already means something else in b.m.");
    let module = "module main func $0f(1) ; eval inc(f(1)) ; end module main";
    check("inc", module, "`inc` already means something else in main.m.");
    check("dec", module, "module main func dec(1) ; eval inc(dec(1)) ; end module main");
    check(
        "x",
        "//- a.ari\n(format TRS) (fun f 1) (fun $0a 0) (rule (f x) a)",
        "`x` already means something else in a.ari.",
    );
}

#[test]
fn only_a_declared_name_is_renamed_and_only_to_a_name() {
    let module = "module main func $0f ; end module main";
    check("a b", module, "`a b` is not a name. In quotes it is: `a b`");
    check("rule", module, "`rule` is not a name. In quotes it is: `rule`");
    check("", module, "`` is not a name.");
    check("`a b`", module, "module main func `a b` ; end module main");
    check("g", "module main eval $0inc(1) ; end module main", "`inc` is built in, and cannot be renamed.");
    check("g", "module main eval $0typo ; end module main", "There is no declared name here to rename.");
}

#[test]
fn a_name_of_signs_is_kept_apart_from_the_arrow() {
    check(
        "++",
        "module main func $0a ; rule a=>a ; end module main",
        "module main func ++ ; rule ++ => ++ ; end module main",
    );
}

#[test]
fn a_variable_is_renamed_within_its_rule_and_declared_if_it_must_be() {
    let module =
        |var, rule| format!("module main var {var} ; func f(2) ; rule f(x, 1) => x ; {rule} ; end module main");
    let before = module("x, y, z", "f($0x, y) => x");
    check("z", &before, &module("x, y, z", "f(z, y) => z"));
    check("w", &before, &module("x, y, z, w", "f(w, y) => w"));
    check("y", &before, "`y` already stands in this rule.");
    check("f", &before, "`f` is already a function.");
}

#[test]
fn a_variable_is_renamed_everywhere_from_its_declaration() {
    check(
        "y",
        "module main var $0x ; func f(1), g(1) ; rule f(x) => x ; g(x) => x ; end module main",
        "module main var y ; func f(1), g(1) ; rule f(y) => y ; g(y) => y ; end module main",
    );
}

#[test]
fn variables_of_the_other_formats_are_renamed_within_their_rule() {
    check(
        "y",
        "//- a.ari\n(format TRS) (fun f 1) (rule (f $0x) x) (rule (f x) x)",
        "//- a.ari\n(format TRS) (fun f 1) (rule (f y) y) (rule (f x) x)",
    );
    check("y", "//- a.trs\n(VAR x) (RULES f($0x) -> x g(x) -> x)", "//- a.trs\n(VAR x y) (RULES f(y) -> y g(x) -> x)");
    let rec = |vars, x| {
        format!(
            "//- a.rec\nREC-SPEC A\nSORTS S\nOPNS\n f : S -> S\nVARS\n X : S\n{vars}RULES\n f({x}) -> f({x})\nEND-SPEC"
        )
    };
    check("Y", &rec("", "X").replace("> f(", "> f($0"), &rec(" Y : S\n", "Y"));
}

#[test]
fn a_module_takes_its_files_and_its_imports_along() {
    check(
        "b",
        "
        //- a.m
        module $0a end module a
        //- a.t
        1
        //- main.m
        module main import a ; end module main",
        "
        //- a.m
        module b end module b
        //- main.m
        module main import b ; end module main
        moved to b.m
        moved to b.t",
    );
    check(
        "b",
        "module a end module a module main import $0a ; end module main",
        "module b end module b module main import b ; end module main",
    );
    check("b", "//- a.m\nmodule $0a end module a\n//- b.m\nmodule b end module b", "There already is a file b.m.");
}

#[test]
fn a_perl_test_beside_a_module_is_left_alone() {
    let files = "//- basic.t\n#!/usr/bin/perl\nok(1);\n//- main.m\nmodule main func $0ok(1) ; end module main";
    check("fine", files, "module main func fine(1) ; end module main");
}
