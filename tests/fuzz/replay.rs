//! Runs the targets without a fuzzer: on what they once found, and on their seeds.

use std::fs;
use std::path::{Path, PathBuf};

use crate::load::load_module;

type Target = fn(&[u8]);

const TARGETS: [(&str, Target); 7] = [
    ("lrr", crate::lrr),
    ("rec", crate::rec),
    ("ari", crate::ari),
    ("trs", crate::trs),
    ("edits", crate::edits),
    ("executors", crate::executors),
    ("engines", crate::engines),
];

/// `folder` counts from this file's.
fn entries(folder: impl AsRef<Path>) -> impl Iterator<Item = PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder);
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

#[test]
fn every_finding_stays_mended() {
    for folder in entries("findings") {
        let (_, target) = TARGETS.iter().find(|(name, _)| folder.ends_with(name)).expect("the name of a target");
        for finding in entries(folder) {
            println!("{}", finding.display());
            target(&fs::read(finding).unwrap());
        }
    }
}

#[test]
fn every_target_takes_a_file_of_each_format_with_an_edit() {
    for seed in
        entries("../../examples/formats").chain(entries("../../examples/axioms").filter(|it| it.ends_with("map.m")))
    {
        let text = fs::read(seed).unwrap();
        for (_, target) in TARGETS {
            target(&text);
        }
        crate::edits(&[&text, &b"\xff\x00\x90\x03 f(x) ;"[..]].concat());
    }
}

#[test]
fn most_bytes_give_the_executors_a_correct_module() {
    let inputs = (1..=50_u32).map(|seed| (0..400_u32).map(move |at| ((seed * 7919 + at) * (at + seed) % 251) as u8));
    let modules = inputs.map(|bytes| crate::executors::module(&bytes.collect::<Vec<_>>()));
    assert!(modules.filter(|text| load_module(text).errors().is_empty()).count() > 35);
}
