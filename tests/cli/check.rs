use serde_json::json;

use crate::Folder;

#[test]
fn both_places_are_shown_with_their_lines() {
    let folder = Folder::with(&[
        ("lib/pairs.m", "module pairs\nexport pair ;\nfunc pair(2) ;\nend module pairs\n"),
        ("a.m", "module a\r\nimport pairs ;\r\neval\tpair(\"𝔹\u{1b}[0m\") ; 1 + 2 ;\r\nend module a"),
    ]);
    let done = folder.lrr("check a.m -I lib");
    done.fails(1, "Checked 1 file: 2 errors.");
    insta::assert_snapshot!(done.out.replace('\\', "/"));
}

#[test]
fn a_long_line_is_cut_around_the_place() {
    let text = format!("module a eval {}typo{} ; end module a", "inc(".repeat(5000), ")".repeat(5000));
    let out = Folder::with(&[("a.m", &text)]).lrr("check a.m").out;
    assert!(out.contains("a.m:1:20015 ") && out.contains("…inc(") && out.contains("typo") && out.len() < 1000, "{out}");
}

#[test]
fn json_counts_lines_and_characters_from_one() {
    let done = Folder::with(&[("a.m", "module a\reval :(\"𝔹\", zzz) ;\rend module a")]).lrr("check a.m --json");
    let row = json!({
        "file": "a.m", "line": 2, "column": 13, "severity": "error", "code": "unknown-name", "message": "unknown name `zzz`"
    });
    assert_eq!((done.status, done.rows()), (1, vec![row]));
}

#[test]
fn only_errors_fail() {
    let done = Folder::with(&[("a.m", "module a var x ; end module a")]).lrr("check a.m --json");
    assert_eq!((done.status, &done.rows()[0]["code"]), (0, &json!("unused")));
}

#[test]
fn a_folder_is_searched_for_our_files_only() {
    let folder = Folder::with(&[
        ("b.m", "module b eval q ; end module b"),
        ("b.t", "q"),
        ("a.lrr", "oops"),
        ("deep/c.trs", "(RULES a ->)"),
        ("deep/view.m", "#import <UIKit/UIKit.h>\n@implementation View\n@end\n"),
        ("deep/plot.m", "function y = plot(x)\n  y = x;\nend\n"),
        ("deep/perl.t", "use Test::More;\n"),
        ("deep/script.m", "module = 3;\nplot(module)\n"),
        ("deep/lower.rec", "rec-spec a\nend-spec\n"),
        ("perl.t", "# a test\nuse strict;\nok(1, \"a\");\n"),
        (".hidden/d.lrr", "oops"),
        ("notes.txt", "oops"),
    ]);
    folder.write("deep/chinese.m", b"% \xcf\xb5\xca\xfd\nx = 1;\n");
    folder.write("mixed/e.m", b"module e # \xc3\xa9 \xe9\nend module e");
    folder.lrr("check mixed").fails(2, "line 1 is not in UTF-8");
    std::fs::remove_dir_all(folder.path("mixed")).unwrap();
    assert_eq!(folder.lrr("check . --json").err, "");
    let mut files: Vec<_> = folder
        .lrr("check . --json")
        .rows()
        .iter()
        .map(|row| row["file"].as_str().unwrap().replace('\\', "/"))
        .collect();
    files.dedup();
    assert_eq!(files, ["./a.lrr", "./b.m", "./b.t", "./deep/c.trs", "./deep/lower.rec"]);
}

#[cfg(unix)]
#[test]
fn a_folders_files_come_before_its_folders_and_no_link_to_a_folder_is_followed() {
    let folder = Folder::with(&[("top/a/x.lrr", "oops"), ("top/b.lrr", "oops"), ("top/c/y.lrr", "oops")]);
    for (target, link) in [("top", "named"), ("top", "top/circle"), ("top/b.lrr", "top/d.lrr"), ("gone", "top/e.lrr")] {
        std::os::unix::fs::symlink(folder.path(target), folder.path(link)).unwrap();
    }
    let mut files: Vec<_> = folder.lrr("check named --json").rows().iter().map(|row| row["file"].clone()).collect();
    files.dedup();
    assert_eq!(files, ["named/b.lrr", "named/d.lrr", "named/a/x.lrr", "named/c/y.lrr"]);
}

#[test]
fn overlaps_of_a_function_with_hundreds_of_nested_rules_are_examined_within_the_budget() {
    let rules: String =
        (0..300).map(|n| format!("@(@({n}, x), y) => {}y{} ; ", "@(x, ".repeat(99), ")".repeat(99))).collect();
    let text = format!("module a var x, y, z ; func @(2) ; rule {rules} @(@(x, y), z) => z ; end module a");
    let out = Folder::with(&[("a.m", &text)]).lrr("check a.m --json").out;
    assert!(out.contains("not-confluent") && out.contains("found but not examined"), "{out}");
}
