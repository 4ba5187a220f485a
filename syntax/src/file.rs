use std::ops::Range;
use std::sync::Arc;

use crate::{Code, Diagnostic, Format, Item, Span};

/// A parsed file. A clone shares the items.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    format: Format,
    entries: Vec<Entry>,
}

/// An item and where its text starts in the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub start: u32,
    pub item: Arc<Item>,
}

/// What an edit did: the entries that had the indices `removed` gave way to those now at `inserted`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub removed: Range<usize>,
    pub inserted: Range<usize>,
}

/// The entries of one module. A file of any format but [`Format::Module`] is exactly one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Module<'file> {
    pub name: Option<&'file str>,
    /// The index of its [`ItemKind::ModuleStart`](crate::ItemKind::ModuleStart).
    pub header: Option<usize>,
    pub entries: Range<usize>,
}

impl File {
    pub fn parse(_text: &str, format: Format) -> File {
        File { format, entries: Vec::new() }
    }

    /// Reads one term, or `term == expected`, as a file whose first entry is an eval item or a broken one.
    pub fn parse_term(text: &str, format: Format) -> File {
        File::parse(text, format)
    }

    /// Writes `text` in place of `span`, which lies on character boundaries, and parses the items touched again.
    pub fn edit(&mut self, _span: Span, _text: &str) -> Change {
        Change { removed: 0..0, inserted: 0..0 }
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// Never empty: the last is the trivia at the end of the file.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The index of the entry at a cursor. Between two, it is the one whose last token the cursor touches.
    pub fn entry_at(&self, offset: u32) -> usize {
        self.entries.partition_point(|entry| entry.start <= offset).saturating_sub(1)
    }

    pub fn text(&self) -> String {
        self.entries.iter().map(|entry| &*entry.item.text).collect()
    }

    pub fn modules(&self) -> Vec<Module<'_>> {
        Vec::new()
    }

    /// The items' diagnostics and those of their order, by place.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// Whether a `# lrr: allow(code)` comment silences `code` at `offset`. None silences an error.
    pub fn allows(&self, _code: Code, _offset: u32) -> bool {
        false
    }

    /// What the comments above an entry, or at the end of its line, say: without their markers.
    pub fn comment(&self, _entry: usize) -> Option<String> {
        None
    }
}

impl Entry {
    /// The item's tokens, as a span of the file.
    pub fn span(&self) -> Span {
        self.item.span.shifted(self.start)
    }
}
