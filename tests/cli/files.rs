//! Files as people save them.

use lrr_syntax::{Encoding, composed, decomposed};

use crate::Folder;

/// For each format: a file, what it imports, and a term whose result is `café(é)`.
const PROGRAMS: &[&[(&str, &str)]] = &[
    &[
        ("été.m", "module été\nimport bibliothèque ;\neval thé(é) ;\nend module été\n"),
        (
            "bibliothèque.m",
            "module bibliothèque\nexport thé, é ;\nvar x ;\nfunc thé(1), café(1), é ;\nrule thé(x) => café(x) ;\n\
             end module bibliothèque\n",
        ),
    ],
    &[
        ("été.rec", "REC-SPEC Été : Bibliothèque\nSORTS\nCONS\nOPNS\nVARS\nRULES\nEVAL\nthé(é)\nEND-SPEC\n"),
        (
            "bibliothèque.rec",
            "REC-SPEC Bibliothèque\nSORTS\nS\nCONS\né : -> S\ncafé : S -> S\nOPNS\nthé : S -> S\nVARS\nX : S\nRULES\n\
             thé(X) -> café(X)\nEND-SPEC\n",
        ),
    ],
    &[("été.ari", "(format TRS)\n(fun thé 1)\n(fun café 1)\n(fun é 0) ; a comment\n(rule (thé x) (café x))\n")],
    &[("été.trs", "(VAR x)\n(RULES\nthé(x) -> café(x)\na -> é\n)\n")],
];

/// Each way to save a text.
fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("clean", text.into()),
        ("byte-order mark", Encoding::Utf8 { marked: true }.encode(text)),
        ("UTF-16", Encoding::Utf16 { marked: true, big_endian: false }.encode(&text.replace('\n', "\r\n"))),
        ("bare UTF-16", Encoding::Utf16 { marked: false, big_endian: true }.encode(text)),
        ("Windows-1252", Encoding::Windows1252.encode(text)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("no last newline", text.trim_end().into()),
        ("Ctrl-Z", format!("{text}\u{1a}").into()),
        ("decomposed", decomposed(text).into()),
    ]
}

#[test]
fn every_way_to_save_a_file_gives_the_same_result() {
    for files in PROGRAMS {
        for &(changed, text) in *files {
            for (how, bytes) in variants(text) {
                let folder = Folder::with(&[]);
                files.iter().for_each(|(name, text)| folder.write(&format!("mes règles/{name}"), text.as_bytes()));
                folder.write(&format!("mes règles/{changed}"), &bytes);
                let done = folder.lrr_with(&["run", &format!("mes règles/{}", files[0].0), "-e", "thé(é)"]);
                assert_eq!((&*done.out, &*done.err), ("café(é)\n", ""), "{changed}: {how}");
            }
        }
    }
}

#[test]
fn a_file_name_may_be_decomposed() {
    for files in &PROGRAMS[..2] {
        let folder = Folder::with(&[]);
        files.iter().for_each(|(name, text)| folder.write(&decomposed(name), text.as_bytes()));
        assert_eq!(folder.lrr_with(&["run", &decomposed(files[0].0)]).ok(), "café(é)\n");
    }
    let name = decomposed("été.m");
    let folder = Folder::with(&[(&name, "module été func a ; end module été module last end module last")]);
    assert_eq!(folder.lrr_with(&["run", &name, "-e", "a"]).ok(), "a\n");
}

#[test]
fn literals_and_names_of_any_script_are_composed() {
    let text = "module a func が, 한 ; eval length(\"é한\") ; 'é' ; が ; 한 ; end module a";
    assert_eq!(Folder::with(&[("a.m", &decomposed(text))]).lrr("run a.m").ok(), composed("2\n'é'\nが\n한\n"));
}

#[test]
fn an_escaped_accent_stays_apart_and_reads_back() {
    let folder = Folder::with(&[("a.m", "module a end module a")]);
    assert_eq!(folder.lrr(r#"run a.m -e "e\u{301}" -e length("e\u{301}")"#).ok(), "\"e\\u{301}\"\n2\n");
}

#[test]
fn formatting_changes_nothing_in_a_tidy_file_however_it_is_saved() {
    let is_layout = |how| matches!(how, "tabs" | "no-break spaces" | "no last newline" | "Ctrl-Z");
    for (how, bytes) in variants(PROGRAMS[0][1].1).into_iter().filter(|(how, _)| !is_layout(*how)) {
        let folder = Folder::with(&[]);
        folder.write("a.m", &bytes);
        assert_eq!(folder.lrr("fmt a.m").ok(), "", "{how}");
    }
}

#[test]
fn what_is_no_module_gets_one_error_that_names_the_cause() {
    for (name, text, cause) in [
        ("a.m", "#import <UIKit/UIKit.h>\n@implementation View\n- (void)f { x = 1; }\n@end\n", "like Objective-C"),
        ("a.m", "% Plots.\nfunction y = plot(x)\n  y = x;\nend\n", "like MATLAB"),
        ("a.m", "x = 0:0.1:10;\ny = sin(x);\nplot(x, y)\n", "like MATLAB"),
        ("a.m", "% Counts.\r\n\r\nlast_1=10;\r\n", "like MATLAB"),
        ("a.m", "clc; clear;\nfor i = 1:3\nend\n", "like MATLAB"),
        ("a.txt", "(VAR x)\n(RULES f(x) -> x)\n", "like the TRS format"),
        ("a.txt", "; a comment\n(format TRS)\n(fun f 1)\n", "like ARI"),
        ("a.m", "MODULE a\nend module a\n", "`MODULE` is written `module`"),
        ("a.m", "module a\nfunction f(1)\n; eval f(1) ;\nend module a\n", "`function` is written `func`"),
        ("a.m", "module a eval inc(−5) ; end module a", "typographic"),
        ("a.m", "module a eval “text” ; end module a", "typographic"),
    ] {
        let folder = Folder::with(&[(name, text)]);
        let rows = folder.lrr(&format!("check --json {name}")).rows();
        assert!(rows.len() == 1 && rows[0]["message"].as_str().unwrap().contains(cause), "{text}: {rows:?}");
        let done = folder.lrr(&format!("run {name}"));
        done.fails(1, cause);
        assert_eq!(done.err.matches("error[").count(), 1, "{text}");
    }
}

#[test]
fn rules_without_a_header_are_not_taken_for_a_matlab_script() {
    for text in ["a => b ;\n", "clear => b ;\n", "a == b ;\n", "f(x) = x ;\n", "rule\na = b ;\n", "module m\na = b ;\n"]
    {
        let rows = Folder::with(&[("a.m", text)]).lrr("check --json a.m").rows();
        assert!(rows.iter().any(|row| row["code"] == "syntax"), "{text}: {rows:?}");
        assert!(rows.iter().all(|row| !row["message"].as_str().unwrap().contains("MATLAB")), "{text}: {rows:?}");
    }
}
