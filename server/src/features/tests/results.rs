use lrr_engine::internal::Value;

use super::{Fixture, dedent};
use crate::features::describe::Block;
use crate::features::evaluate::Request;
use crate::features::{expectations, hover, inlay, lens};
use crate::workspace::{Encoding, Settings, TextChange};

const LISTS: &str = "module main
var n, l ;
func len(1),  # The number of elements.
     spin(1), wide(1), p(2), other ;
rule len(nil) => 0 ;
     len(:(n, l)) => inc(len(l)) ;
     spin(n) => spin(inc(n)) ;
     wide(0) => nil ;
     wide(n) => p(wide(dec(n)), wide(dec(n))) otherwise ;
     other => +(len(nil), 7) ;
";

/// `LISTS` with some terms, and a budget that an endless one soon passes.
fn with_terms(terms: &str) -> Fixture {
    with_small_budget(&format!("{LISTS}eval {terms}\nend module main"))
}

fn with_small_budget(drawing: &str) -> Fixture {
    let (mut fixture, mut settings) = (Fixture::new(drawing), Settings { inlay_results: true, ..Settings::default() });
    (settings.automatic.steps, settings.automatic.time) = (1000, std::time::Duration::from_secs(60));
    fixture.workspace.set_settings(settings);
    fixture
}

/// Without the time, which varies.
fn titles(fixture: &Fixture) -> Vec<String> {
    let view = fixture.view();
    let resolved = lens::lenses(&view, view.document.text.whole()).into_iter().map(|it| lens::resolve(&view, it.span));
    let parts = |title: String| {
        title.rsplit_once(", ").filter(|_| title.ends_with('s')).map_or(&*title, |(start, _)| start).to_owned()
    };
    resolved.map(|lens| parts(lens.unwrap().title.unwrap())).collect()
}

#[track_caller]
fn check_hover(fixture: &Fixture, expected: &str) {
    let parts = hover::hover(&fixture.view(), fixture.offset()).map(|hover| hover.parts).unwrap_or_default();
    let lines = parts.into_iter().flatten().map(|block| match block {
        Block::Text(text) if text.starts_with("Normal form") => text.split(" in ").next().unwrap().to_owned(),
        Block::Code(text) | Block::Text(text) => text,
        Block::Manual(text) => text.to_owned(),
    });
    assert_eq!(lines.collect::<Vec<_>>().join("\n"), dedent(expected).trim());
}

#[test]
fn a_lens_shows_the_result_or_offers_to_find_it() {
    let fixture = with_terms("len(:(1, nil)) ; len(l) ; other == 7 ; other == 8 ; spin(0) ; typo ; len(, ; +(1, ;");
    let broken = "no result: this term has an error";
    let over = "▶ Evaluate (takes more than 1,000 steps)";
    let expected =
        ["⇒ 1 in 2 steps", "⇒ len(l) in 0 steps", "✓ 7 in 2 steps", "✗ 7, not 8", over, broken, broken, broken];
    assert_eq!(titles(&fixture), expected);
}

#[test]
fn a_result_with_more_leaves_than_memory_is_cut() {
    let fixture = with_terms("$0wide(60) ;");
    assert_eq!(titles(&fixture), [format!("⇒ {}… in 61 steps", "p(".repeat(40))]);
    let Block::Code(result) = &hover::hover(&fixture.view(), fixture.offset()).unwrap().parts[0][1] else { panic!() };
    assert!(result.len() < 3000 && result.ends_with('…'));
}

#[test]
fn names_that_are_not_exported_are_different_symbols() {
    let fixture = Fixture::new(
        "
        module a export f ; func f, h ; rule f => h ; h => 1 ; end module a
        module main import a ; func h ; rule h => 2 ; eval :(f, h) ; end module main",
    );
    assert_eq!(titles(&fixture), ["⇒ :(1,2) in 3 steps"]);
}

#[test]
fn a_result_is_kept_until_an_edit_reaches_a_rule_that_it_needs() {
    let mut fixture = with_terms("len(nil) ; other ; spin(0) ;");
    titles(&fixture);
    let mut known_after = |old: &str, new: &str| {
        let text = fixture.document().tree().text().replace(old, new);
        fixture.workspace.edit("main.m", 2, &[TextChange { range: None, text }], Encoding::Utf16);
        let (view, whole) = (fixture.view(), fixture.document().text.whole());
        lens::lenses(&view, whole).iter().map(|lens| lens.title.is_some()).collect::<Vec<_>>()
    };
    assert_eq!(known_after("wide(0) => nil", "wide(0) => 0"), [true, true, true]);
    assert_eq!(known_after("len(nil) => 0", "len(nil) => 1"), [false, false, true]);
    assert_eq!(titles(&fixture)[..2], ["⇒ 1 in 1 step", "⇒ 8 in 2 steps"]);
}

#[test]
fn hover_shows_a_subterms_value_and_what_its_head_is() {
    check_hover(
        &with_terms("+(1, l$0en(:(n, nil))) ;"),
        "
        Normal form, after 2 steps
        1
        len(arg1)
        function of arity 1 · 2 rules
        The number of elements.
        len(nil) => 0 ;
        len(:(n, l)) => inc(len(l)) ;",
    );
}

#[test]
fn hover_in_a_rule_evaluates_only_ground_terms() {
    let in_rules = |old: &str, new: &str| with_small_budget(&format!("{}end module main", LISTS.replace(old, new)));
    check_hover(
        &in_rules("+(len", "$0+(len"),
        "
        Normal form, after 1 step
        7
        +(x, y)
        built-in of arity 2
        The sum of two numbers. Integers never overflow; a float operand gives a float.",
    );
    check_hover(&in_rules("=> p(", "=> $0p("), "p(arg1, arg2)\nconstructor of arity 2");
    check_hover(&in_rules("var n", "var $0n"), "n\nvariable");
    check_hover(&in_rules("=> 0", "=$0> 0"), "");
}

#[test]
fn hover_names_the_axioms() {
    let module =
        |names: &str| Fixture::new(&format!("//- a.m\nmodule a func {names} ; conj f ; unit f(e) ; end module a"));
    check_hover(
        &module("$0f(2), e"),
        "f(arg1, arg2)\nconstructor of arity 2 · associative and commutative · conjunction · with unit e",
    );
    check_hover(&module("f(2), $0e"), "e\nconstructor of arity 0 · unit of f");
}

#[test]
fn hover_says_that_a_subterm_is_evaluated_without_its_context() {
    let says_alone = |term: &str, result: &str| {
        let text =
            format!(r"module main func &(2), t, a, b ; conj & ; rule t \ a => b ; eval {term} ; end module main");
        let fixture = with_small_budget(&text);
        let blocks = hover::hover(&fixture.view(), fixture.offset()).unwrap().parts.remove(0);
        assert_eq!(blocks[1], Block::Code(result.to_owned()));
        blocks.iter().any(|block| matches!(block, Block::Text(text) if text.starts_with("Evaluated alone")))
    };
    assert!(!says_alone("$0&(a, t)", "&(b,t)"));
    assert!(says_alone("&($0a, t)", "a"));
}

#[test]
fn hover_says_when_the_budget_is_passed() {
    check_hover(
        &with_terms("$0spin(0) ;"),
        "
        This term takes more than 1,000 steps. Select it and evaluate it to go on.
        spin(n)
        function of arity 1 · 1 rule
        spin(n) => spin(inc(n)) ;",
    );
}

#[test]
fn hover_on_an_import_describes_the_module() {
    let fixture = Fixture::new(
        "
        //- a.m
        module a
        rem Two constants. ;
        export f, g ; func f, g ; rule f => g ; end module a
        //- main.m
        module main import $0a ; end module main",
    );
    check_hover(&fixture, "a\nmodule in a.m · 1 rule\nTwo constants.\nexport f, g");
}

#[test]
fn hover_speaks_each_format_and_sees_a_fragment_through_its_importer() {
    check_hover(
        &Fixture::new(&super::diagnostics::REC_PARTS.replace("set(one) ->", "$0set(one) ->")),
        "
        Normal form, after 1 step
        yes
        set(Bit) -> Bool
        function of arity 1 · 1 rule
        set(one) -> yes",
    );
    check_hover(
        &Fixture::new("//- a.ari\n(format TRS) (fun $0f 2) (rule (f x y) y)"),
        "
        (f x y)
        function of arity 2 · 1 rule
        (rule (f x y) y)",
    );
    check_hover(
        &Fixture::new("//- a.trs\n(VAR x) (RULES a -> b  f(x) -> $0a)"),
        "
        Normal form, after 1 step
        b
        a
        function of arity 0 · 1 rule
        a -> b",
    );
}

#[test]
fn evaluate_takes_an_item_a_selection_or_the_subterm_at_the_cursor() {
    let run = |fixture: Fixture| {
        let view = fixture.view();
        let request = Request::at(&view, fixture.selection)?;
        let Value::Normal(result) = request.run(&view).value else { panic!() };
        Ok::<_, String>(format!("{} is {}", request.term, result.text))
    };
    assert_eq!(run(with_terms("+(1,\n len($0nil)) == 1 ;")).unwrap(), "+(1, len(nil)) is 1");
    assert_eq!(run(with_terms("+(1, $0len(nil)$1) ;")).unwrap(), "len(nil) is 0");
    assert_eq!(run(Fixture::new(&LISTS.replace("+(len", "$0+(len"))).unwrap(), "+(len(nil), 7) is 7");
    assert_eq!(
        run(with_terms("$0lem(nil) ;")).unwrap_err(),
        "This term cannot be evaluated: unknown name `lem`; did you mean `len`?"
    );
    assert_eq!(run(Fixture::new("mod$0ule main")).unwrap_err(), "There is no term here to evaluate.");
}

#[test]
fn a_requested_result_replaces_the_offer_in_the_lens() {
    let fixture = with_small_budget(
        "
        module main var n ; func down(1) ;
        rule down(0) => 0 ; down(n) => down(dec(n)) otherwise ;
        eval $0down(2000) ; end module main",
    );
    assert!(titles(&fixture)[0].starts_with("▶ Evaluate"));
    Request::at(&fixture.view(), fixture.selection).unwrap().run(&fixture.view());
    assert_eq!(titles(&fixture), ["⇒ 0 in 2,001 steps"]);
}

#[test]
fn inlay_hints_show_the_results_that_are_not_written() {
    let mut fixture = with_terms("other ; other == 7 ; spin(0) ; len(nil) == 1 ;");
    let hints = |fixture: &Fixture| inlay::hints(&fixture.view(), fixture.document().text.whole());
    let text = fixture.document().tree().text();
    let found: Vec<_> = hints(&fixture)
        .iter()
        .map(|hint| format!("{}{}", &text[hint.offset as usize - 5..][..5], hint.label))
        .collect();
    assert_eq!(found, ["other⇒ 7", "(nil)⇒ 0"]);
    fixture.workspace.set_settings(Settings::default());
    assert_eq!(hints(&fixture), []);
}

#[test]
fn expectations_are_listed_with_a_label_on_one_line() {
    let fixture = with_terms("other ; other # why\n == 7 ;");
    let labels: Vec<_> = expectations::expectations(fixture.document().tree()).into_iter().map(|it| it.label).collect();
    assert_eq!(labels, ["other == 7"]);
}
