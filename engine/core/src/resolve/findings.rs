//! The diagnostics of one producer for one file, within the caps and without those that the file allows.

use std::collections::BTreeMap;

use lrr_syntax::{Code, Diagnostic, File, ItemKind, Span};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    /// How many of each code were found, shown or not.
    counts: BTreeMap<Code, usize>,
    /// What was not looked at, each as a sentence.
    gaps: Vec<String>,
}

impl Findings {
    /// The most diagnostics of one code from one producer.
    pub const CAP: usize = 100;

    /// Adds a diagnostic that starts at `offset`. It is worded only if it will be shown.
    pub fn add(&mut self, file: &File, code: Code, offset: u32, word: impl FnOnce() -> Diagnostic) {
        if file.allows(code, offset) {
            return;
        }
        let count = self.counts.entry(code).or_default();
        *count += 1;
        if *count <= Self::CAP {
            self.diagnostics.push(word());
        }
    }

    pub fn push(&mut self, file: &File, diagnostic: Diagnostic) {
        self.add(file, diagnostic.code, diagnostic.span.start, || diagnostic);
    }

    /// Records that the analysis passed over something: "12 rules were not searched for overlaps."
    pub fn leave_out(&mut self, sentence: impl Into<String>) {
        add_once(&mut self.gaps, sentence.into());
    }

    /// The diagnostics of all producers by place, with one `analysis-incomplete` for all that they left out.
    pub fn merge<'a>(file: &File, producers: impl IntoIterator<Item = &'a Findings>) -> Vec<Diagnostic> {
        let (mut diagnostics, mut gaps) = (Vec::new(), Vec::new());
        for findings in producers {
            diagnostics.extend_from_slice(&findings.diagnostics);
            findings.gaps.iter().for_each(|gap| add_once(&mut gaps, gap.clone()));
            let capped = findings.counts.iter().filter(|&(_, &count)| count > Self::CAP);
            gaps.extend(
                capped.map(|(code, _)| format!("Only the first {} `{code}` diagnostics are shown.", Self::CAP)),
            );
        }
        let span = heading(file);
        if !gaps.is_empty() && !file.allows(Code::AnalysisIncomplete, span.start) {
            diagnostics.push(Diagnostic::new(Code::AnalysisIncomplete, span, gaps.join(" ")));
        }
        diagnostics.sort_by_key(|diagnostic| (diagnostic.span.start, diagnostic.code));
        diagnostics
    }
}

fn add_once(sentences: &mut Vec<String>, sentence: String) {
    if !sentences.contains(&sentence) {
        sentences.push(sentence);
    }
}

/// Where what is said of a whole file stands.
pub(super) fn heading(file: &File) -> Span {
    let first = file.entries().iter().find(|entry| !matches!(entry.item.kind, ItemKind::Trivia));
    first.map_or(Span::default(), |entry| entry.span())
}
