//! A file as a list of items.

use std::sync::Arc;

use crate::comments::Codes;
use crate::parser::{State, Step, parse_item};
use crate::token::{LINE_ENDS, is_blank};
use crate::{Format, Item, ItemKind, Section, Span};

/// A parsed file. A clone shares the items.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    format: Format,
    pub(crate) entries: Vec<Entry>,
    pub(crate) silenced_everywhere: Codes,
}

/// An item and where its text starts in the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub start: u32,
    pub item: Arc<Item>,
    /// The section of the names that the item declares, so that a pass over a file need not look at each item.
    pub declares: Option<Section>,
    /// How many bytes from `start` the parser looked at to make the item.
    pub(crate) reach: u32,
    /// The item shapes the file, has diagnostics or silences some. Passes over a file need not visit the others.
    pub(crate) is_notable: bool,
    pub(crate) silenced: Codes,
}

impl File {
    /// `text` is at most [`MAX_FILE_BYTES`](crate::MAX_FILE_BYTES) long.
    pub fn parse(text: &str, format: Format) -> File {
        File::parse_from(text, format, State::at_start_of(format))
    }

    /// Reads one term, or `term == expected`, as a file whose first entry is an eval item or a broken one.
    /// In ARI, the term may be written `(f a b)` or `f(a,b)`.
    pub fn parse_term(text: &str, format: Format) -> File {
        File::parse_from(text, format, State::before_lone_term())
    }

    fn parse_from(text: &str, format: Format, mut state: State) -> File {
        let mut file = File { format, entries: Vec::new(), silenced_everywhere: Codes::default() };
        let mut start = 0;
        loop {
            let step = parse_item(&text[start..], format, state);
            let (length, is_last) = (step.item.text.len(), step.is_last);
            state = step.next;
            file.entries.push(Entry::new(start as u32, step));
            start += length;
            if is_last {
                file.spread_allowances();
                return file;
            }
        }
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// Never empty: the last is the trivia at the end of the file.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The index of the entry at a cursor. Between two, it is the first, unless the second's token starts right there.
    pub fn entry_at(&self, offset: u32) -> usize {
        let index = self.entry_holding(offset);
        let Entry { start, item, .. } = &self.entries[index];
        let is_before_it = *start == offset && (item.span.start > 0 || item.span.is_empty());
        index.saturating_sub(usize::from(is_before_it))
    }

    /// The index of the entry that holds the byte at `offset`.
    pub(crate) fn entry_holding(&self, offset: u32) -> usize {
        self.entries.partition_point(|entry| entry.start <= offset).saturating_sub(1)
    }

    pub fn text(&self) -> String {
        self.entries.iter().map(|entry| &*entry.item.text).collect()
    }

    /// How the file's first line with any text ends, for whoever adds a line.
    pub fn line_ending(&self) -> &'static str {
        let characters = self.entries.iter().flat_map(|entry| entry.item.text.chars());
        let mut from_end = characters.skip_while(|&c| is_blank(c)).skip_while(|c| !LINE_ENDS.contains(c));
        match (from_end.next(), from_end.next()) {
            (Some('\r'), Some('\n')) => "\r\n",
            (Some('\r'), _) => "\r",
            _ => "\n",
        }
    }

    pub(crate) fn notable(&self) -> impl Iterator<Item = (usize, &Entry)> {
        self.entries.iter().enumerate().filter(|(_, entry)| entry.is_notable)
    }
}

impl Entry {
    pub(crate) fn new(start: u32, Step { item, reach, .. }: Step) -> Entry {
        let shapes =
            matches!(item.kind, ItemKind::ModuleStart { .. } | ItemKind::ModuleEnd { .. } | ItemKind::Section(_));
        let is_notable = shapes || !item.diagnostics.is_empty() || !item.allowed.is_empty();
        let declares =
            if let ItemKind::Declarations(list) = &item.kind { list.first().map(|it| it.section) } else { None };
        Entry { start, item: Arc::new(item), declares, reach: reach as u32, is_notable, silenced: Codes::default() }
    }

    /// The item's tokens, as a span of the file.
    pub fn span(&self) -> Span {
        self.item.span.shifted(self.start)
    }

    /// Where the item's text ends in the file.
    pub fn end(&self) -> u32 {
        self.start + self.item.text.len() as u32
    }
}
