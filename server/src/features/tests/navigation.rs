use lrr_core::resolve::Place;

use super::Fixture;
use crate::features::calls::{self, Calls};
use crate::features::{definition, references};

#[track_caller]
fn check_definition(drawing: &str) {
    let fixture = Fixture::new(drawing);
    fixture.assert_marks(definition::definition(&fixture.view(), fixture.offset()).into_iter().map(unlabelled));
}

#[track_caller]
fn check_references(drawing: &str, with_declaration: bool) {
    let fixture = Fixture::new(drawing);
    let found = references::references(&fixture.view(), fixture.offset(), with_declaration);
    fixture.assert_marks(found.into_iter().map(unlabelled));
}

#[track_caller]
fn check_highlights(drawing: &str) {
    let fixture = Fixture::new(drawing);
    let found = references::highlights(&fixture.view(), fixture.offset()).into_iter();
    fixture.assert_marks(found.map(|it| (fixture.here(it.span), if it.defines { "defines" } else { "" }.to_owned())));
}

fn unlabelled(place: Place) -> (Place, String) {
    (place, String::new())
}

#[test]
fn a_function_is_defined_by_its_declaration_and_its_rules() {
    check_definition(
        "
        //- a.m
        module a export f ; func f(1), g ;
        //                       ^
        rule f(1) => f(2) ; g => f(1) ; f(2) => typo ; end module a
        //   ^                          ^
        //- main.m
        module main import a ; rule f(3) => 3 ; eval f$0(1) ; end module main
        //                          ^",
    );
}

#[test]
fn an_import_leads_to_its_module() {
    check_definition(
        "
        //- a.m
        module a end module a
        //     ^
        //- a.t
        import $0a ;",
    );
}

#[test]
fn sorts_variables_and_undeclared_names_have_definitions_too() {
    check_definition(
        "
        //- a.rec
        REC-SPEC A SORTS s CONS s : -> $0s END-SPEC
        //               ^",
    );
    check_definition(
        "
        //- a.ari
        (format TRS) (fun f 1) (rule (f x) x) (rule (f (f x)) $0x)
        //                                                ^",
    );
    check_definition(
        "
        //- a.trs
        (RULES f(a) -> $0f(b) g -> f(a) f(b) -> b)
        //     ^                      ^",
    );
    check_definition("module main eval $0inc(1) ; end module main");
}

#[test]
fn references_reach_unopened_importers_and_pass_over_namesakes() {
    check_references(
        "
        //- a.m
        module a export f ; func $0f ; rule f => 1 ; end module a
        //              ^        ^        ^
        //- a.t
          :(f, nil)
        //  ^
        //- b.m
        module b import a ; export f ; end module b
        //                         ^
        //- c.m
        module c import b ; eval f ; :(f, ; end module c
        //                       ^     ^
        //- other.m
        module other func f ; eval f ; end module other",
        true,
    );
}

#[test]
fn references_can_leave_out_the_declaration() {
    check_references(
        "
        module main func f ; eval $0f ; end module main
        //                        ^",
        false,
    );
}

#[test]
fn a_variable_is_looked_for_in_its_rule_or_from_its_declaration_everywhere() {
    check_references(
        "
        module main var x ; func f(1), g(1) ; rule f(x) => $0x ; g(x) => x ; end module main
        //              ^                            ^     ^",
        true,
    );
    check_references(
        "
        module main var $0x ; func f(1), g(1) ; rule f(x) => x ; g(x) => x ; end module main
        //                                           ^     ^     ^     ^",
        false,
    );
}

#[test]
fn references_in_rec_reach_the_fragments() {
    let drawn = super::diagnostics::REC_PARTS.replace("  yes : -> Bool\n", "  yes : -> $0Bool\n//         ^^^^\n");
    check_references(&drawn.replace("Bit -> Bool\n", "Bit -> Bool\n//             ^^^^\n"), false);
}

#[test]
fn highlights_tell_definitions_from_uses() {
    check_highlights(
        "
        module main var x ; func f(1) ; rule f(x) => $0f(x) ; end module main
        //                       ^           ^ defines
        //                                           ^",
    );
    check_highlights(
        "
        //- a.ari
        (format TRS) (fun f 1) (rule (f $0x) x) (rule (f (f x)) x)
        //                              ^  ^",
    );
}

#[test]
fn calls_are_those_of_right_sides_conditions_and_terms() {
    let fixture = Fixture::new(
        "
        //- a.m
        module a export g ; var x ; func f(1), g(1), h(1), c ;
        rule g(x) => f(f(c)) if h(inc(x)) ; f(g(x)) => x ; h(x) => $0g(x) ; end module a
        //- b.m
        module b import a ; eval g(1) ; g(2) ; end module b",
    );
    let (view, show) = (fixture.view(), |calls: Vec<Calls>| -> Vec<_> {
        calls.iter().map(|calls| format!("{} {}", calls.other.name, calls.spans.len())).collect()
    });
    let start = calls::prepare(&view, fixture.offset()).unwrap().place.span.start;
    assert_eq!(show(calls::incoming(&view, start)), ["h 1", "b 2"]);
    assert_eq!(show(calls::outgoing(&view, start)), ["f 2", "h 1"]);
}
