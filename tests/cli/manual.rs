use crate::{Folder, repository};

#[test]
fn the_programs_of_the_manual_are_formatted_and_pass_their_tests() {
    let page =
        ["docs/language.md", "docs/axioms.md"].map(|path| std::fs::read_to_string(repository(path)).unwrap()).concat();
    let programs: Vec<_> =
        page.split("```lrr").skip(1).map(|rest| rest.split("```").next().unwrap().trim_start()).collect();
    assert!(!programs.is_empty());
    for program in programs {
        let folder = Folder::with(&[("example.m", program)]);
        folder.lrr("fmt --check example.m").ok();
        assert_ne!(folder.lrr("run example.m").ok(), "");
    }
}
