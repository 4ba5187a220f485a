//! Whatever is shipped with LRR must allow it to be offered under MIT or Apache-2.0.

use std::process::Command;

use spdx::{Expression, ParseMode};

use crate::repository;

/// Each asks for no more than a notice.
const PERMISSIVE: &[&str] =
    &["MIT", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "ISC", "Zlib", "Unicode-3.0", "BlueOak-1.0.0", "BSL-1.0"];

fn is_permissive(licence: &str) -> bool {
    Expression::parse_mode(licence, ParseMode::LAX).is_ok_and(|expression| {
        expression.evaluate(|term| term.license.id().is_some_and(|id| PERMISSIVE.contains(&id.name)))
    })
}

#[test]
fn a_licence_that_asks_for_more_is_refused() {
    let licences = ["MIT OR GPL-3.0-only", "MIT AND GPL-3.0-only", "MPL-2.0", ""];
    assert_eq!(licences.map(is_permissive), [true, false, false, false]);
}

#[test]
fn the_crates_of_the_binary_are_permissive() {
    let arguments = "tree --locked --offline --package lrr --edges normal,build --prefix none --format {l}|{p}";
    let tree = Command::new(env!("CARGO")).args(arguments.split(' ')).current_dir(repository("")).output().unwrap();
    let crates = String::from_utf8(tree.stdout).unwrap();
    assert!(crates.contains("|cranelift-codegen "), "{}", String::from_utf8_lossy(&tree.stderr));
    let refused: Vec<_> = crates.lines().filter(|line| !is_permissive(line.split('|').next().unwrap())).collect();
    assert!(refused.is_empty(), "{refused:#?}");
}

#[test]
fn the_packages_of_the_extension_are_permissive() {
    let lock: serde_json::Value = std::fs::read_to_string(repository("package-lock.json")).unwrap().parse().unwrap();
    let packages = lock["packages"].as_object().unwrap().iter();
    let shipped: Vec<_> = packages
        .filter(|(path, it)| path.contains("node_modules/") && it["dev"] != true && it["link"] != true)
        .collect();
    assert!(shipped.iter().any(|(path, _)| path.ends_with("vscode-languageclient")));
    for (path, package) in shipped {
        assert!(is_permissive(package["license"].as_str().unwrap_or_default()), "{path}: {}", package["license"]);
    }
}
