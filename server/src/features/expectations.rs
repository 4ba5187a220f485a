//! The `term == expected` items of a file, which a client can list as tests.

use lrr_syntax::{File, ItemKind, Span};

use crate::words::one_line;

#[derive(Debug, PartialEq, Eq)]
pub struct Expectation {
    pub span: Span,
    pub label: String,
}

const LABEL_BYTES: usize = 120;

pub fn expectations(file: &File) -> Vec<Expectation> {
    let found = file.entries().iter().filter_map(|entry| {
        let ItemKind::Eval(eval) = &entry.item.kind else { return None };
        let both = eval.term.span().to(eval.expected.as_ref()?.span());
        Some(Expectation { span: entry.span(), label: one_line(&entry.item, both, LABEL_BYTES) })
    });
    found.collect()
}
