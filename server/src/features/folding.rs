//! Folding: modules, sections, the rules of a function, long items and blocks of comments.

use lrr_syntax::{Span, TokenKind};

use super::outline::{extent, rule_groups, sections};
use crate::workspace::Document;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub first_line: u32,
    pub last_line: u32,
    pub is_comment: bool,
}

/// By first line. A line starts at most one fold, the longest.
pub fn folds(document: &Document) -> Vec<Fold> {
    let (entries, text) = (document.tree().entries(), &document.text);
    let fold =
        |span: Span, is_comment| Fold { first_line: text.line(span.start), last_line: text.line(span.end), is_comment };
    let modules = document.tree().modules().into_iter().filter(|module| module.header.is_some());
    let runs = modules.map(|module| &entries[module.entries]).chain(sections(entries).map(|(_, run)| run));
    let long_items = entries.chunks(1).filter(|run| run[0].item.slice(run[0].item.span).contains(['\n', '\r']));
    let spans = runs.chain(rule_groups(entries)).chain(long_items).filter_map(extent);
    let mut folds: Vec<_> = spans.map(|span| fold(span, false)).collect();
    for entry in entries {
        let above = entry.item.tokens().take_while(|token| token.span.start < entry.item.span.start);
        for comment in above.filter(|token| token.kind == TokenKind::Comment) {
            let comment = fold(comment.span.shifted(entry.start), true);
            match folds.last_mut().filter(|last| last.is_comment && last.last_line + 1 == comment.first_line) {
                Some(block) => block.last_line = comment.last_line,
                None => folds.push(comment),
            }
        }
    }
    folds.retain(|fold| fold.first_line < fold.last_line);
    folds.sort_by_key(|fold| (fold.first_line, std::cmp::Reverse(fold.last_line)));
    folds.dedup_by_key(|fold| fold.first_line);
    folds
}
