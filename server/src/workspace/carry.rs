//! Keeps the slow producers' diagnostics in their places over an edit, so that they do not flicker while it is analyzed.

use lrr_core::resolve::Findings;
use lrr_syntax::{Change, Entry, File, Span};

/// Moves `findings` from `old` to `new`, and drops those that have a place in an item that changed.
pub(super) fn carry(findings: &mut Findings, old: &File, new: &File) {
    if findings.diagnostics.is_empty() {
        return;
    }
    let (old, new) = (old.entries(), new.entries());
    let Change { removed, inserted } = Change::between(old, new);
    let start_of = |entries: &[Entry], index: usize| entries.get(index).map_or(u32::MAX, |entry| entry.start);
    let (changed, old_rest, new_rest) =
        (start_of(old, removed.start), start_of(old, removed.end), start_of(new, inserted.end));
    let moves = |span: &mut Span| {
        let is_after = span.start >= old_rest;
        if is_after {
            *span = Span::new(span.start - old_rest + new_rest, span.end - old_rest + new_rest);
        }
        is_after || span.end <= changed
    };
    findings.diagnostics.retain_mut(|diagnostic| {
        // A fix was worked out for the old text.
        diagnostic.fixes.clear();
        let mut own = diagnostic.related.iter_mut().filter(|related| related.file.is_none());
        moves(&mut diagnostic.span) && own.all(|related| moves(&mut related.span))
    });
}
