use lrr_core::resolve::Place;
use lrr_engine::internal::check as check_unit;
use lrr_syntax::{Code, Diagnostic};

use super::Fixture;

/// Draws each diagnostic's code, and `+` for its related places. `unused` counts only where one is drawn.
#[track_caller]
fn check(drawing: &str) {
    let fixture = Fixture::new(drawing);
    let shown =
        diagnostics(&fixture).into_iter().filter(|found| found.code != Code::Unused || drawing.contains("unused"));
    fixture.assert_marks(shown.filter(|found| !is_of_prover(found)).flat_map(|found| {
        let own = fixture.here(found.span);
        let related = found
            .related
            .into_iter()
            .map(move |it| (Place { file: it.file.unwrap_or(own.file), span: it.span }, "+".into()));
        related.chain([(own, found.code.name().to_owned())])
    }));
}

#[track_caller]
fn check_message(drawing: &str, code: Code, expected: &str) {
    let found = diagnostics(&Fixture::new(drawing));
    let messages: Vec<_> = found.iter().filter(|found| found.code == code).map(|found| &found.message).collect();
    assert_eq!(messages, [expected]);
}

fn diagnostics(fixture: &Fixture) -> Vec<Diagnostic> {
    check_unit(&fixture.workspace.snapshot().unit(&fixture.document()))
}

fn is_of_prover(diagnostic: &Diagnostic) -> bool {
    matches!(diagnostic.code, Code::MissingCase | Code::UnreachableRule | Code::NonTerminating)
}

#[test]
fn each_mistake_in_a_rule_costs_that_rule() {
    check(
        "
        module main
        var x, y ;
        //  ^ +
        func f(1), g(2), x, f(2) ;
        //   ^ +
        //   ^ +
        //                  ^ duplicate
        //               ^ duplicate
        rule f(x) => y ;
        //           ^ unbound-variable
             x => nil ;
        //   ^ variable-left-side
             g(x, y) => f(x, y) ;
        //              ^ arity
             g(x, x) => x(y) ;
        //     ^ non-left-linear
        //        ^ +
        //              ^ arity
        //                ^ unbound-variable
             f(z) => x ;
        //     ^ unknown-name
             1 => 2 ;
        //   ^ unsupported
             f({x}) => x ;
        //     ^^^ unsupported
        end module main",
    );
}

#[test]
fn a_near_name_is_suggested_but_not_for_one_letter() {
    let module = |term: &str| format!("module main\nfunc fibonacci(1), a ;\neval {term} ;\nend module main");
    check_message(&module("fibonaci(1)"), Code::UnknownName, "unknown name `fibonaci`; did you mean `fibonacci`?");
    check_message(&module("A"), Code::UnknownName, "unknown name `A`; did you mean `a`?");
    check_message(&module("b"), Code::UnknownName, "unknown name `b`");
}

#[test]
fn only_exported_names_are_seen_and_they_can_be_passed_on() {
    check(
        "
        //- deep.m
        module deep export f, v ; var v ; func f(1), hidden ; end module deep
        //- mid.lrr
        module mid import deep ; export f, v ; func own ; end module mid
        //                                          ^^^ +
        //- main.m
        module main
        import mid ;
        eval f(v) ; hidden ; own ;
        //          ^^^^^^   ^^^ unknown-name
        end module main",
    );
}

#[test]
fn two_exports_of_one_name_clash_only_where_it_is_used() {
    check(
        "
        module a export f, g, x ; var x ; func f, g ; end module a
        //                                     ^ +
        module b export f, g, x ; var x ; func f, g ; end module b
        //                                     ^ +
        module main import a, b ; eval f ; x ; end module main
        //                             ^ duplicate",
    );
}

#[test]
fn an_imported_function_cannot_be_declared_again_but_a_built_in_can() {
    check(
        "
        module a export f ; func f ; end module a
        //                       ^ +
        module main import a ; func f, inc(2) ; eval inc(1, 2) ; end module main
        //                          ^ duplicate",
    );
}

#[test]
fn a_missing_a_later_and_a_circular_import_are_told_apart() {
    check_message("module main import a ; end module main", Code::Import, "cannot find module `a`");
    let near = "//- lists.m\nmodule lists end module lists\n//- main.m\nmodule main import list ; end module main";
    check_message(near, Code::Import, "cannot find module `list`; did you mean `lists`?");
    let later = "module main import a ; end module main module a end module a";
    check_message(later, Code::Import, "module `a` comes later in this file");
    let cycle = "//- a.m\nmodule a import main ; end module a\n//- main.m\nmodule main import a ; end module main";
    check_message(cycle, Code::Import, "module `a` has an error: the imports form a cycle: `main` → `a` → `main`");
    check_message("module main import `../a` ; end module main", Code::Import, "cannot find module `../a`");
}

#[test]
fn an_error_in_an_import_is_shown_at_the_import_unless_it_is_in_a_term() {
    check(
        "
        //- a.m
        module a func f ; rule f => typo ; end module a
        //                          ^^^^ +
        //- b.m
        module b eval typo ; end module b
        //- main.m
        module main import a, b ; end module main
        //                 ^ import",
    );
}

#[test]
fn a_term_file_finds_its_module_by_import_by_stem_or_as_the_only_one() {
    let module = |name: &str| format!("//- {name}.m\nmodule {name} func in_{name} ; end module {name}\n");
    check(&format!("{}{}//- a.t\nimport b ;\nin_b", module("a"), module("b")));
    check(&format!("{}{}//- a.t\nin_a", module("a"), module("b")));
    check(&format!("{}//- other.t\nin_a", module("a")));
    check(&format!("{}{}//- other.t\nin_a ; in_b\n//^^ import", module("a"), module("b")));
}

#[test]
fn an_axiom_needs_a_function_that_can_have_it() {
    check(
        "
        module main
        var x ;
        func q(2), u(1), e ;
        //         ^ +
        memo x ;
        //   ^ axiom
        ac u ;
        // ^ axiom
        unit q(e) ;
        //   ^ axiom
        rule e \\ u(e) => e ;
        //   ^ axiom
        end module main",
    );
}

#[test]
fn a_name_is_used_by_an_export_a_rule_or_even_a_broken_rule() {
    check(
        "
        module main
        export a ;
        var x, y ;
        //     ^ unused
        func a, b, c(1), d,
        //               ^ unused
             e ; # lrr: allow(unused)
        rule c(x) => x ;
             b => ;
        //        ^ syntax
        end module main",
    );
}

#[test]
fn an_overlap_stands_on_the_later_rule_even_across_an_import() {
    check(
        "
        //- a.m
        module a export f, x, p ; var x ; func f(1), p ; rule f(x) => p ; end module a
        //                                                    ^^^^ +
        //- main.m
        module main import a ; func q ;
        rule f(q) => q ;
        //   ^^^^ not-confluent
        end module main",
    );
}

#[test]
fn an_overlap_between_two_imports_stands_at_the_import() {
    check(
        "
        module base export c ; func c ; end module base
        module a import base ; rule c => 1 ; end module a
        //                          ^ +
        module b import base ; rule c => 2 ; end module b
        //                          ^ +
        module both import a, b ; end module both
        //                    ^ not-confluent
        module main import both ; end module main",
    );
}

#[test]
fn a_failed_expectation_shows_both_normal_forms() {
    let module = "module main eval +(1, 1) == inc(2) ; 1 == 1 ; end module main";
    check_message(module, Code::FailedExpectation, "expected `3`, but the normal form is `2`");
}

#[test]
fn many_errors_of_one_code_are_capped_with_one_note() {
    let found = diagnostics(&Fixture::new(&format!("module main eval {} end module main", "typo ; ".repeat(150))));
    let count = |code| found.iter().filter(|found| found.code == code).count();
    assert_eq!((count(Code::UnknownName), count(Code::AnalysisIncomplete)), (100, 1));
}

pub(super) const REC_PARTS: &str = "
//- bool.rec
REC-SPEC Bool
SORTS Bool
CONS
  yes : -> Bool
END-SPEC
//- Whole.rec
REC-SPEC Whole : Bool BIT
EVAL
  set(one)
END-SPEC
//- bit.rec
REC-SPEC Bit
SORTS Bit
CONS
  one : -> Bit
OPNS
  set : Bit -> Bool
RULES
  set(one) -> yes
END-SPEC
";

#[test]
fn a_rec_fragment_gets_one_notice_and_is_whole_in_its_importer() {
    check_message(REC_PARTS, Code::Notice, "this file is a fragment: it leaves `Bool`, `yes` to its importer");
    check(&REC_PARTS.replace("REC-SPEC Bit\n", "REC-SPEC Bit\n//^^^^^^^^^^ notice\n"));
    check(&REC_PARTS.replace("EVAL", "$0EVAL"));
}

#[test]
fn a_misspelling_in_a_rec_library_is_still_an_error() {
    check(
        "
        //- a.rec
        REC-SPEC A
        SORTS S
        OPNS
          one : -> S
        RULES
          one -> onr
        //       ^^^ unknown-name
        END-SPEC",
    );
}

#[test]
fn ari_declares_its_functions_and_the_older_form_its_variables() {
    check(
        "
        //- a.ari
        (format TRS) (fun f 1)
        (rule (f x) (g x))
        //           ^ unknown-name
        (rule (f (f x)) y)
        //              ^ unbound-variable",
    );
    check(
        "
        //- a.trs
        (VAR x) (RULES f(x) -> g(x)
        //                     ^ +
           h(x) -> g(x, x))
        //         ^ arity",
    );
}
