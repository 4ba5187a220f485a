use crate::Folder;

#[test]
fn help_and_version_go_to_standard_output() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.lrr("-help").ok(), folder.lrr("--help").ok());
    assert_eq!(folder.lrr("--version").ok(), format!("lrr {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn wrong_usage_has_status_2() {
    let folder = Folder::with(&[("a.m", "module a end module a")]);
    folder.lrr("").fails(2, "Usage");
    folder.lrr("chek a.m").fails(2, "'check'");
    folder.lrr("check -I nowhere a.m").fails(2, "no such folder");
    folder.lrr("check b.m").fails(2, "cannot read b.m");
    folder.write("c.m", b"\x7fELF\0\0\0");
    folder.lrr("check c.m").fails(2, "not a text file");
}

#[test]
fn explain_lists_and_explains_the_codes() {
    let folder = Folder::with(&[]);
    assert!(
        folder.lrr("explain").ok().lines().any(|line| line.starts_with("not-confluent") && line.contains("warning"))
    );
    assert!(folder.lrr("explain arity").ok().contains("    eval pair(1, 2, 3) ;"));
    folder.lrr("explain arty").fails(2, "'arity'");
}

#[test]
fn a_slip_on_the_command_line_gets_a_hint() {
    let folder = Folder::with(&[("a.m", "module a end module a")]);
    folder.lrr("run a").fails(2, "did you mean a.m?");
    folder.lrr("run a.m inc(1)").fails(2, "a term is given with -e");
    folder.write("b.m", b"module b import a ; end module b");
    folder.lrr("run a.m b.m").fails(2, "b.m is a module, not a term file");
    folder.lrr("run a.m -e mod(7,2)").fails(1, "the remainder `%`");
    folder.lrr("run a.m -e True").fails(1, "`true` and `false`");
}

#[test]
fn completions_and_the_man_page_know_the_commands_and_their_options() {
    let folder = Folder::with(&[]);
    for what in ["bash", "zsh", "fish", "powershell", "man"] {
        let text = folder.lrr_with(&["generate", what]).ok().replace('\\', "");
        assert!(["convert", "max-steps", "timeout"].iter().all(|word| text.contains(word)), "{what}");
    }
    assert!(folder.lrr("generate fish").ok().contains("-a \"confluence termination\""));
    let ask = "source <(lrr generate bash); COMP_WORDS=(lrr run --engine sm); COMP_CWORD=3; _lrr lrr sm --engine";
    assert_eq!(folder.shell(&format!("bash -c '{ask}; echo $COMPREPLY'")).ok(), "smaran\n");
}
