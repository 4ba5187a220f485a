use super::Fixture;
use crate::features::completion::{Piece, completions};
use crate::features::describe::Kind;
use crate::features::signature::help;

/// What each item would write, with its blanks in angle brackets. Built-ins count only once a letter is typed.
#[track_caller]
fn check(drawing: &str, expected: &str) {
    let fixture = Fixture::new(drawing);
    let found = completions(&fixture.view(), fixture.offset());
    let shown = found.items.iter().filter(|item| item.kind != Some(Kind::Builtin) || !found.span.is_empty());
    let written = shown.map(|item| {
        let pieces = item.snippet.iter().map(|piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Blank(text) => format!("<{text}>"),
        });
        if item.snippet.is_empty() { item.label.clone() } else { pieces.collect() }
    });
    assert_eq!(written.collect::<Vec<_>>().join(" | "), expected);
}

/// The label, with the active parameter in angle brackets.
#[track_caller]
fn check_signature(drawing: &str, expected: &str) {
    let fixture = Fixture::new(drawing);
    let shown = help(&fixture.view(), fixture.offset()).map(|mut help| {
        let active = help.call.parameters[help.argument].clone();
        help.call.label.insert(active.end, '>');
        help.call.label.insert(active.start, '<');
        help.call.label
    });
    assert_eq!(shown.unwrap_or_default(), expected);
}

const START: &str = "module main var x, y ; func pair(2), unit ; rule pair(x, y) => x ;";

#[test]
fn between_sections_come_the_keywords_that_may_follow() {
    check("$0", "module");
    check("module $0", "main");
    check(
        "module main\nfunc f ;\n$0\nend module main",
        "memo | ac | assoc | comm | unit | conj | rule | eval | end module main",
    );
    check("module main\nim$0\nend module main", "import");
    check("module main\nend module $0", "main");
}

#[test]
fn in_a_rule_its_own_variables_come_first_and_functions_have_snippets() {
    check(&format!("{START} pair(y, 1) => $0"), "y | pair(<x>, <y>) | unit | x | true | false");
    check(&format!("{START} $0"), "pair(<x>, <y>) | unit | x | y | true | false | eval | end module main");
    check(&format!("{START} eval uni$0"), "unit | union(<s>, <t>)");
    check(&format!("{START} eval pai$0(1, 2) ;"), "pair");
    check(&format!("{START} unit => pair(1, 2) $0"), "if | otherwise");
}

#[test]
fn nothing_is_offered_in_comments_and_literals() {
    for text in ["# pa$0", "rem pa$0 ;", "eval \"pa$0\" ;", "eval 1$0"] {
        check(&format!("{START} {text}"), "");
    }
}

#[test]
fn each_list_offers_what_may_stand_in_it() {
    let files = "//- a.m\nmodule a end module a\n//- b.lrr\nmodule b end module b\n//- objc.m\n#import <x.h>\n@end\n";
    check(&format!("{files}//- main.m\nmodule near end module near module main import a, $0"), "b | near");
    check(&format!("{files}//- main.t\nimport $0"), "a | b");
    check("module main export $0 ; var x ; func f(1) ; end module main", "f | x");
    check("module main var x ; func f(1) ; memo $0 ; end module main", "f");
    check("module main func f(1), $0 ; rule f(x) => g(x, x) ; end module main", "g(2) | x");
}

#[test]
fn among_many_names_the_best_are_offered_and_the_list_says_so() {
    let names: String = (0..300).map(|n| format!("name{n}, ")).collect();
    let fixture = Fixture::new(&format!("module main func {names} e1 ; eval e$0"));
    let found = completions(&fixture.view(), fixture.offset());
    assert!(found.is_partial && found.items[0].label == "e1" && found.items.len() < 250);
}

#[test]
fn the_other_formats_have_their_own_words() {
    let rec = "//- lib.rec\nREC-SPEC Lib END-SPEC\n//- a.rec\nREC-SPEC A";
    check(&format!("{rec} : $0"), "Lib");
    check(&format!("{rec}\nSORTS Nat\nCONS\n  s : $0"), "Nat");
    check(&format!("{rec}\nSORTS Nat\nCONS\n  s : Nat -> Nat\n$0"), "OPNS | VARS | RULES | EVAL | END-SPEC");
    check(&format!("{rec}\nSORTS Nat\nCONS\n  s : Nat -> Nat\nEVAL s($0"), "s(<Nat>)");
    check("//- a.ari\n(format TRS)\n($0", "fun | rule | format");
    check("//- a.ari\n(format TRS) (fun f 1) (rule (f x) $0)", "x | (f <arg1>)");
    check("//- a.ari\n(format TRS) (fun f 1) (rule (f x) (f$0))", "f <arg1>");
    check("//- a.trs\n(VAR x) (RULES foo(x) -> fo$0)", "foo(<x>)");
    check("//- a.trs\n(VAR x)\n($0", "VAR | RULES | COMMENT");
}

#[test]
fn signature_help_follows_the_innermost_open_call() {
    check_signature(&format!("{START} eval pair($0"), "pair(<x>, y)");
    check_signature(&format!("{START} eval pair(inc(1), $0"), "pair(x, <y>)");
    check_signature(&format!("{START} eval pair(1, nth({{1, 2, $0}}, 3)) ;"), "nth(<n>, s)");
    check_signature(&format!("{START} eval pair(1, 2)$0 ;"), "");
    check_signature("module main func f($02) ;", "");
    check_signature("//- a.rec\nREC-SPEC A SORTS S T CONS f : S T -> S\nEVAL f(a; $0", "f(S, <T>) -> S");
    check_signature("//- a.ari\n(format TRS) (fun f 2) (rule (f x y) (f (f x x) $0y))", "(f x <y>)");
    check_signature("//- a.ari\n(format TRS) (fun f 2) (rule (f x$0 y) x)", "(f <x> y)");
}
