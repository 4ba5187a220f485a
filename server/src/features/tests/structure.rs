use lrr_core::Cancel;

use super::{Fixture, dedent};
use crate::features::outline::{Node, outline, shorten};
use crate::features::semantic::{self, Class};
use crate::features::{folding, formatting, references, selection, symbols};

const MODULE: &str = "
    # Lists,
    # and their lengths.
    module main
    var x, l ;
    func len(1), empty ;
    rule len(empty) => 0 ;
         len(:(x, l)) =>
           inc(le$0n(l)) ;
         nil => empty ;
    eval len(nil) ;
    end module main";

#[track_caller]
fn check_outline(drawing: &str, expected: &str) {
    fn draw(nodes: &[Node], depth: usize) -> String {
        let line = |node: &Node| {
            assert!(node.span.covers(node.focus) && node.children.iter().all(|child| node.span.covers(child.span)));
            format!("{:depth$}{} {:?}\n{}", "", node.name, node.kind, draw(&node.children, depth + 2))
        };
        nodes.iter().map(line).collect()
    }
    assert_eq!(draw(&outline(Fixture::new(drawing).document().tree()), 0), dedent(expected));
}

/// Only names are drawn.
#[track_caller]
fn check_tokens(drawing: &str) {
    let fixture = Fixture::new(drawing);
    let tokens = semantic::tokens(&fixture.view(), fixture.document().text.whole()).into_iter();
    fixture.assert_marks(tokens.filter_map(|token| match token.class {
        Class::Name(kind) => Some((fixture.here(token.span), format!("{kind:?}"))),
        _ => None,
    }));
}

#[test]
fn the_outline_groups_by_section_and_function() {
    check_outline(
        MODULE,
        "
        main Name(Module)
          var Section
            x Name(Variable)
            l Name(Variable)
          func Section
            len Name(Function)
            empty Name(Constructor)
          rule Section
            len Rules
            nil Rules
          eval Section
            len(nil) Term",
    );
    check_outline(
        "//- a.ari\n(format TRS) (fun f 1) (rule (f x) x)",
        "fun Section\n  f Name(Function)\nrule Section\n  f Rules",
    );
    check_outline("//- a.rec\nREC-SPEC A SORTS S END-SPEC", "A Name(Module)\n  SORTS Section\n    S Name(Sort)");
    check_outline("//- a.t\n1 2", "eval Section\n  1 Term\n  2 Term");
}

#[test]
fn workspace_symbols_come_from_unopened_files_the_best_first() {
    let fixture = Fixture::new(
        "
        //- deep/a.m
        module a var sum ; func assume, sum_all(1) ; end module a
        //- b.trs
        (RULES sum(a) -> a  other -> a  sum(b) -> b)
        //- .hidden/c.m
        module c func sum ; end module c
        //- main.m
        module main end module main",
    );
    let found = symbols::symbols(&fixture.workspace.snapshot(), "sum", &Cancel::default());
    let names: Vec<_> = found.iter().map(|symbol| (&*symbol.name, symbol.container.as_deref())).collect();
    assert_eq!(names, [("sum", None), ("sum_all", Some("a")), ("assume", Some("a"))]);
}

#[test]
fn comments_modules_sections_and_long_rules_fold() {
    let folds = folding::folds(&Fixture::new(MODULE).document());
    let lines: Vec<_> = folds.iter().map(|fold| (fold.first_line, fold.last_line, fold.is_comment)).collect();
    assert_eq!(lines, [(0, 1, true), (2, 10, false), (5, 8, false), (6, 7, false)]);
}

#[test]
fn a_selection_grows_from_the_name_to_the_module() {
    let fixture = Fixture::new(MODULE);
    let spans = selection::selection(fixture.document().tree(), fixture.offset()).into_iter();
    let starts: Vec<_> =
        spans.map(|span| fixture.document().text.slice(span).chars().take(11).collect::<String>()).collect();
    assert_eq!(starts, ["len", "len(l)", "inc(len(l))", "len(:(x, l)", "len(empty) ", "rule len(em", "module main"]);
}

#[test]
fn semantic_tokens_tell_the_kinds_of_name_apart() {
    check_tokens(
        "
        module main var x ; func f(1), c ; rule f(x) => :(c, typo) ; f(c) => inc(1) ;
        //     ^^^^ Module
        //              ^                         ^ Variable
        //                       ^              ^                    ^ Function
        //                             ^                  ^            ^ Constructor
        //                                              ^                    ^^^ Builtin",
    );
    check_tokens(
        "
        //- a.ari
        (format TRS) (fun f 1) (fun 0 0) (rule (f x) 0)
        //                ^                     ^ Function
        //                          ^                ^ Constructor
        //                                        ^ Variable",
    );
}

#[test]
fn a_comment_of_several_lines_is_a_token_a_line() {
    let fixture = Fixture::new("module main rem one\r\n\r\ntwo ;");
    let tokens = semantic::tokens(&fixture.view(), fixture.document().text.whole());
    let comments = tokens.iter().filter(|token| token.class == Class::Comment);
    assert_eq!(
        comments.map(|token| fixture.document().text.slice(token.span)).collect::<Vec<_>>(),
        ["rem one", "two ;"]
    );
}

#[test]
fn formatting_a_selection_leaves_the_rest_alone() {
    let fixture = Fixture::new("module main\neval +(1,2) ;\n     $0+(3,4) ;$1\nend module main");
    let edits = formatting::edits(&fixture.document(), fixture.selection);
    assert_eq!(fixture.apply(&edits), "module main\neval +(1,2) ;\n     +(3, 4) ;\nend module main\n");
}

#[test]
fn a_long_file_gets_one_formatting_edit_a_shortened_outline_and_the_nearest_highlights() {
    let terms = "+(1,2);".repeat(3000);
    let fixture = Fixture::new(&format!("module main eval {terms} $0{terms} end module main"));
    let document = fixture.document();
    let edits = formatting::edits(&document, document.text.whole());
    assert_eq!((edits.len(), fixture.apply(&edits)), (1, document.tree().formatted()));

    let mut nodes = outline(document.tree());
    shorten(&mut nodes);
    let section = &nodes[0].children[0];
    assert_eq!((section.children.len(), section.detail.as_deref()), (5000, Some("1,000 more are not listed")));

    let highlights = references::highlights(&fixture.view(), fixture.offset());
    assert_eq!((highlights.len(), highlights[1000].span.start), (2000, fixture.offset()));
}
