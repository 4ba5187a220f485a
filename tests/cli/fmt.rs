use std::fs;

use lrr_syntax::Encoding;

use crate::{Folder, repository};

const UNTIDY: &str = "module a\r\nfunc größe(1);\r\nend module a";
const TIDY: &str = "module a\r\nfunc größe(1) ;\r\nend module a\r\n";

#[test]
fn check_lists_what_would_change_and_changes_nothing() {
    let folder = Folder::with(&[("a.m", UNTIDY), ("b.m", TIDY)]);
    let done = folder.lrr("fmt --check a.m b.m");
    assert_eq!((done.status, &*done.out), (1, "a.m\n"));
    assert_eq!(fs::read_to_string(folder.path("a.m")).unwrap(), UNTIDY);
}

#[test]
fn the_encoding_and_the_line_ends_are_kept() {
    let utf16 = Encoding::Utf16 { marked: true, big_endian: false };
    for encoding in [Encoding::Utf8 { marked: true }, utf16, Encoding::Windows1252] {
        let folder = Folder::with(&[]);
        folder.write("a.m", &encoding.encode(UNTIDY));
        assert_eq!(folder.lrr("fmt a.m").ok(), "a.m\n");
        assert_eq!(fs::read(folder.path("a.m")).unwrap(), encoding.encode(TIDY));
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
    }
}

#[test]
fn an_error_is_reported_and_a_foreign_file_is_left_alone() {
    let matlab = "function y=f(x)\n  y=x;\nend";
    let folder = Folder::with(&[("a.m", "module a\nrule a=>b;\nc->d;\nend module a\n"), ("f.m", matlab)]);
    folder.lrr("fmt a.m").fails(1, "a.m:3:2");
    assert_eq!(fs::read_to_string(folder.path("a.m")).unwrap(), "module a\nrule a => b ;\nc->d;\nend module a\n");
    folder.lrr("fmt f.m").fails(1, "not an LRR module");
    assert_eq!(fs::read_to_string(folder.path("f.m")).unwrap(), matlab);
    let perl = "#!/usr/bin/perl\nuse Test::More;\nok(1,2);\nmy $x = [];\n";
    folder.write("p.t", perl.as_bytes());
    folder.lrr("fmt p.t").fails(1, "not a term file");
    assert_eq!(fs::read_to_string(folder.path("p.t")).unwrap(), perl);
}

#[cfg(unix)]
#[test]
fn a_link_and_the_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[("a.m", UNTIDY)]);
    fs::set_permissions(folder.path("a.m"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("a.m", folder.path("link.m")).unwrap();
    folder.lrr("fmt link.m").ok();
    assert!(folder.path("link.m").is_symlink());
    assert_eq!(fs::read_to_string(folder.path("a.m")).unwrap(), TIDY);
    assert_eq!(fs::metadata(folder.path("a.m")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn the_examples_are_formatted() {
    let done = Folder::with(&[]).lrr_with(&["fmt", "--check", &repository("examples")]);
    assert_eq!((done.status, &*done.out), (0, ""));
}
