//! Formatting of a whole document or a part of it.

use lrr_syntax::{Edit, Span};

use crate::workspace::Document;

/// Small edits keep the cursor and marks in their places, but an editor is slow to apply very many.
const MOST_EDITS: usize = 2000;

/// The formatter's edits that lie in `span`.
pub fn edits(document: &Document, span: Span) -> Vec<Edit> {
    let mut edits = document.tree().formatting_edits();
    edits.retain(|edit| span.covers(edit.span));
    if edits.len() <= MOST_EDITS {
        return edits;
    }
    let whole = edits[0].span.to(edits[edits.len() - 1].span);
    let (old, mut new, mut done) = (document.tree().text(), String::new(), whole.start);
    for edit in &edits {
        new.extend([&old[Span::new(done, edit.span.start).range()], &edit.text]);
        done = edit.span.end;
    }
    vec![Edit::new(whole, new)]
}
