//! Formatting of a whole document or a part of it.

use lrr_syntax::{Edit, File, Span};

/// The formatter's edits that lie in `span`.
pub fn edits(file: &File, span: Span) -> Vec<Edit> {
    let mut edits = file.formatting_edits();
    edits.retain(|edit| span.covers(edit.span));
    edits
}
