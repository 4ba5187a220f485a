//! Recognizes what is read as a module and is none: the other languages of `.m`, and our formats under another name.

use crate::{Code, Diagnostic, File, Format};

struct Language {
    name: &'static str,
    /// How its lines begin. LRR's own mistakes, such as `function f(1) ;` or a `%` comment, must not be among them.
    starts: &'static [&'static str],
    /// Under which LRR reads it.
    extension: Option<&'static str>,
}

const MATLAB: Language = Language {
    name: "MATLAB",
    starts: &["classdef ", "function [", "%%", "disp(", "fprintf(", "clear all", "close all"],
    extension: None,
};

const LANGUAGES: &[Language] = &[
    Language {
        name: "Objective-C",
        starts: &["#import <", "#import \"", "#include <", "@interface ", "@implementation ", "@import "],
        extension: None,
    },
    MATLAB,
    Language { name: "Mercury", starts: &[":- module "], extension: None },
    Language { name: "REC", starts: &["REC-SPEC "], extension: Some("rec") },
    Language { name: "ARI", starts: &["(format "], extension: Some("ari") },
    Language { name: "the TRS format", starts: &["(VAR", "(RULES"], extension: Some("trs") },
];

const ITEMS_READ: usize = 200;

impl File {
    /// The one error of a file in another language, which stands for all that the parser finds in it.
    pub fn other_language(&self) -> Option<Diagnostic> {
        if self.format() != Format::Module || self.has_header() {
            return None;
        }
        let first = self.notable().find_map(|(_, it)| Some(it.item.diagnostics.first()?.span.shifted(it.start)))?;
        let start: String = self.entries().iter().take(ITEMS_READ).map(|entry| &*entry.item.text).collect();
        let lines = || start.split(['\n', '\r']).map(str::trim_start);
        let first_statement = lines().find(|line| !line.is_empty() && !line.starts_with(['%', '#']));
        let script = first_statement.is_some_and(opens_matlab_script).then_some(&MATLAB);
        let Language { name, extension, .. } = lines().find_map(language_of).or(script)?;
        let error = Diagnostic::new(Code::Syntax, first, format!("this file looks like {name}, not an LRR module"));
        Some(error.with_help(match extension {
            Some(extension) => format!("A file's extension tells its format: end its name with `.{extension}`."),
            None => "Both use the extension `.m`. An LRR module begins with `module` and its name.".to_owned(),
        }))
    }
}

fn language_of(line: &str) -> Option<&'static Language> {
    let is_matlab_function = line.starts_with("function ") && !line.contains(';');
    let found = LANGUAGES.iter().find(|language| language.starts.iter().any(|start| line.starts_with(start)));
    found.or(is_matlab_function.then_some(&MATLAB))
}

/// Only a file's first statement tells: further down, `a = b` is more likely a rule with the wrong arrow.
fn opens_matlab_script(line: &str) -> bool {
    let (word, rest) = line.split_at(line.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(line.len()));
    let rest = rest.trim_start();
    let assigns = !word.is_empty() && rest.strip_prefix('=').is_some_and(|value| !value.starts_with(['>', '=']));
    assigns || matches!(word, "clc" | "clear" | "figure") && (rest.is_empty() || rest.starts_with([';', ',']))
}
