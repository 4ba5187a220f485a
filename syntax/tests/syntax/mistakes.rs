//! Each case has one mistake, and must get one diagnostic. Its fix, if it has one, must leave none.

use std::fmt::Write;

use lrr_syntax::{File, Fix, Format, ItemKind};

fn report(format: Format, cases: &[&str], complete: impl Fn(&str) -> String) -> String {
    let mut out = String::new();
    for case in cases {
        let text = complete(case);
        let found = File::parse(&text, format).diagnostics();
        let [diagnostic] = &found[..] else { panic!("{case}: {found:#?}") };
        let place = &text[diagnostic.span.range()];
        writeln!(out, "{}\n  {} at «{place}»: {}", case.replace('\n', "⏎"), diagnostic.code, diagnostic.message)
            .unwrap();
        for fix in &diagnostic.fixes {
            let mended = apply(&text, fix);
            assert_eq!(File::parse(&mended, format).diagnostics(), [], "{mended}");
            writeln!(out, "  {}: {}", fix.title, mended.replace('\n', "⏎")).unwrap();
        }
    }
    out
}

fn apply(text: &str, fix: &Fix) -> String {
    let (mut text, mut edits) = (text.to_owned(), fix.edits.clone());
    edits.sort_by_key(|edit| edit.span);
    edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
    text
}

fn in_module(body: &str) -> String {
    format!("module m\n{body}\nend module m")
}

#[test]
fn in_rules_and_terms() {
    let cases = [
        "rule f(x) -> x ;",
        "rule f(x)->+(x, 1) ;",
        "rule f(x) = x ;",
        "rule f(x) → x ;",
        "rule f(x) => x\n g(x) => x ;",
        "rule f(x) => x\n if(x) => x ;",
        "rule f(x) => x\neval f(1) ;",
        "rule f(x) => g(x) h(x) => x ;",
        "rule f(x) => x",
        "rule f(x) =>\n g(x) => x ;",
        "rule f(x) => +(x, ;\n g(x) => x ;",
        "rule f(x) => g(x ;",
        "rule f(x => x ;",
        "rule f(x) => g(x)) ;",
        "rule f(x) => g(x y) ;",
        "rule f x => x ;",
        "rule f(x) => g(x) + 1 ;",
        "rule f(x) => x * 2 + 1 ;",
        "rule f(x) => f(x-1) ;",
        "rule f(x) => x if x == 0 ;",
        "rule f(x) => x if ==(x, 0) ;",
        "// lists\nvar x ;",
        "rule f(x) => x if (x > 0) ;",
        "rule f(x) => x when >(x, 0) ;",
        "rule f(x) => x if ;",
        "rule f(x) => (x) ;",
        "rule f() => a ;",
        "rule f(end) => a ;",
        "rule f(x) => 2nd ;",
        "rule f(x) => [1] ;",
        "rule f(x) => x ; // same",
        "f(x) => x ;\n g(x) => x ;",
        "eval f(1) = 2 ;",
        "eval f(1) => 2 ;",
        "eval f(“a”) ;",
        "eval f(−1) ;",
        "eval f(\"a) ;\n g(1) ;",
        "eval 'ab' ;",
        "eval \"\\q\" ;",
        "eval 1e999 ;",
        "eval {1, 2) ;",
        "eval a § ;",
        "eval a ; # lrr: allow(everything)",
    ];
    insta::assert_snapshot!(report(Format::Module, &cases, in_module));
}

#[test]
fn in_lists_and_sections() {
    let cases = [
        "var x, y\nfunc f(1) ;",
        "var x y ;",
        "var x,\nfunc f(1) ;",
        "var x, ;",
        "var x,, y ;",
        "var x(1) ;",
        "var end, x ;",
        "import\nvar x ;",
        "func f(1)\neval f(1) ;",
        "func f(x, y), g(1) ;",
        "func f(), g(1) ;",
        "func f/2 ;",
        "func f(2, g(1) ;",
        "func f(-1) ;",
        "func 0, s(1) ;",
        "func true ;",
        "func f(2) ; unit f ;",
        "VAR x ;",
        "vars x ;",
        "var x ; y, z ;",
        "func f(1) ;\nvar x ; # last",
        "rule a => b ;\nassoc f ;\nc => d ;",
        "eval a ;\nrule a => b ;",
        "rule a => b ;\neval a ;\nc => d ;\ne => f ;\neval c ;",
    ];
    insta::assert_snapshot!(report(Format::Module, &cases, in_module));
}

#[test]
fn from_other_languages() {
    let cases = [
        "rule f(x) => if >(x, 0) then 1 else 2 ;",
        "rule f(x) => 1 if >(x, 0) else 2 ;",
        "rule f(x) => let y = x in y ;",
        "rule f(x) => y where y = 1 ;",
        "rule f(x) | >(x, 0) => 1 ;",
        "rule f(x) if >(x, 0) => 1 ;",
        "rule f(x) => x.\n g(x) => x ;",
        "rule f(x :: l) => x ;",
        "rule f(x) => -x ;",
        "rule f(x) => rem(x, 2) ;",
        "rule is-even(x) => x ;",
        "rule f(x) => x ;\n f(1) ;",
        "rule (* the identity *)\n f(x) => x ;",
        "rule /* the\n identity */\n f(x) => x ;",
        "func even?(1) ;",
        "func f : int -> int ;",
        "var x : int, y ;",
        "import lists.m ;",
        "import \"lists.m\" ;",
    ];
    insta::assert_snapshot!(report(Format::Module, &cases, in_module));
}

#[test]
fn around_modules() {
    let cases = [
        "module m\nend module n",
        "module m\nend module",
        "module m\nend m",
        "module m\nend",
        "module m\nvar x ;\n",
        "module m\nmodule n\nend module n",
        "MODULE m\nend module m",
        "module\nvar x ;\nend module m",
        "var x ;\neval x ;\n",
        "module m end module m end module m",
        "module m end module m rem no end",
        "@interface Foo : NSObject\n- (void) bar;\n@end",
    ];
    insta::assert_snapshot!(report(Format::Module, &cases, str::to_owned));
}

#[test]
fn in_other_formats() {
    let terms = ["f(1\ng(2)", "1 + 2", "f(1)\nimport m ;", "var x ;"];
    let rec = [
        "CONS\n z : Nat\n s : Nat -> Nat",
        "VARS\n X Nat",
        "RULES\n f(X) => X",
        "RULES\n f(X) -> g(X\n g(X) -> X",
        "RULES\n f(X) -> X if X\n g(X) -> X",
        "EVAL\n f(1) + 2",
        "VARS\n X : Nat\nrules\n f(X) -> X",
    ];
    let ari = [
        "(format CTRS oriented)\n(rule a b (= c d))",
        "(format TRS :number 2)",
        "(fun f 1)",
        "(format TRS)\n(fun f)",
        "(format TRS)\n(fun f x)",
        "(format TRS)\n(rule (f x) x\n(rule a b)",
        "(format TRS)\n(rule (f x))",
        "(format TRS)\n(rule a b :cost 0)",
        "(format TRS)\n(sort Nat)",
        "(format TRS)\n(meta-info (comment \"x\") (rule a b)",
    ];
    let trs = [
        "(VAR x\n(RULES f(x) -> x)",
        "(RULES a -> b",
        "(RULES a => b\n c -> d)",
        "(RULES a −> b)",
        "(RULES a ->= b)",
        "(RULES a -> b | c == d, e == f\n c -> d)",
        "(STRATEGY INNERMOST) (RULES a -> b)",
        "(rules a -> b)",
        "(RULES a -> b) (EXTRA b -> a)",
        "(VRA x) (RULES f(x) -> f(a))",
        "(theory (AC f)) (RULES f(a, b) -> f(b, a))",
        "(from a book (VAR x) (SIG (a 0))",
    ];
    insta::assert_snapshot!(
        [
            report(Format::Terms, &terms, str::to_owned),
            report(Format::Rec, &rec, |body| format!("REC-SPEC S\n{body}\nEND-SPEC")),
            report(Format::Rec, &["rec-spec S : A\nEND-SPEC", "REC-SPEC S\nEVAL\n a\nEND−SPEC"], str::to_owned),
            report(Format::Ari, &ari, str::to_owned),
            report(Format::Trs, &trs, str::to_owned),
        ]
        .join("\n")
    );
}

#[test]
fn a_broken_rule_costs_only_itself() {
    for broken in ["f(x) => +(x, ;", "f(x) =>", "f(x", "f(x) => \"a ;", "f(x) => g(x,", ") ;", "f(x) => x if"] {
        let file = File::parse(&in_module(&format!("rule a => b ;\n{broken}\nc => d ;")), Format::Module);
        let rules = file.entries().iter().filter(|entry| matches!(entry.item.kind, ItemKind::Rule(_)));
        assert_eq!(rules.map(|entry| entry.item.slice(entry.item.span)).collect::<Vec<_>>(), ["a => b ;", "c => d ;"]);
    }
}
