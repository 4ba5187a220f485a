//! The formatter. It changes only the blanks between tokens, and never joins two lines.

use crate::TokenKind::{self, Close, CloseBrace, Comma, Comment, Open, OpenBrace};
use crate::token::{LINE_ENDS, count_line_ends, is_blank};
use crate::{Diagnostic, Edit, Entry, File, Format, Item, ItemKind, Section, Span};

/// Lines are indented no further, so that a deep term does not grow with the square of its depth.
const MAX_INDENT: usize = 60;
const STEP: usize = 2;

impl File {
    /// The text in the standard layout. An item with an error stays as it is.
    pub fn formatted(&self) -> String {
        let (text, mut formatted, mut position) = (self.text(), String::new(), 0);
        for edit in self.formatting_edits() {
            formatted.extend([&text[position..edit.span.start as usize], &edit.text]);
            position = edit.span.end as usize;
        }
        formatted + &text[position..]
    }

    /// What [`File::formatted`] changes, by place.
    pub fn formatting_edits(&self) -> Vec<Edit> {
        let text = self.text();
        let splits_lines = !self.notable().any(|(_, entry)| has_error(&entry.item));
        let mut formatter =
            Formatter { file: self, text: &text, newline: self.line_ending(), splits_lines, page: Page::default() };
        self.entries().iter().for_each(|entry| formatter.item(entry));
        formatter.page.edits
    }
}

struct Formatter<'a> {
    file: &'a File,
    text: &'a str,
    newline: &'static str,
    /// The parser recovers from an error by the lines, so they stay whole in a file that has one.
    splits_lines: bool,
    page: Page,
}

/// What has been laid out so far.
#[derive(Default)]
struct Page {
    edits: Vec<Edit>,
    /// The end of the last token in the old text.
    position: u32,
    column: usize,
    line_indent: usize,
    /// The indentation of the items of the open section.
    section_indent: usize,
    /// The last item opened a section.
    after_keyword: bool,
    after_error: bool,
    /// The line of a `lrr: allow` must stay whole.
    after_allowance: bool,
}

/// What stands between two tokens.
#[derive(Clone, Copy)]
struct Gap {
    /// Unless they were on different lines.
    space: bool,
    /// If they were.
    indent: usize,
}

/// A bracket that is open.
struct Bracket {
    /// Of the line on which it stands.
    line_indent: usize,
    /// Of the lines inside it, once its first token has been placed.
    indent: Option<usize>,
}

impl Formatter<'_> {
    fn item(&mut self, entry: &Entry) {
        let item = &*entry.item;
        let format = self.file.format();
        let is_broken = has_error(item);
        let indent = if stands_at_margin(item) { 0 } else { self.page.section_indent };
        let mut tokens = item.tokens().map(|token| (token.kind, token.span.shifted(entry.start))).peekable();
        let span = entry.span();

        while let Some((_, comment)) = tokens.next_if(|(_, token)| token.start < span.start) {
            let is_indented = !self.gap_before(comment).ends_with(LINE_ENDS);
            self.comment(comment, if is_indented { self.page.section_indent } else { indent });
        }
        if span.is_empty() {
            // A comment that is never closed runs up to here, and would take a new line end in.
            let is_ended = self.page.position == 0 || (self.page.after_error && self.gap_before(span).is_empty());
            return self.write(span, if is_ended { "" } else { self.newline });
        }
        let is_allowed = entry.silenced != self.file.silenced_everywhere;
        let breaks = self.splits_lines && self.begins_line(item) && !(is_allowed && self.page.after_allowance);
        let is_closer = format == Format::Trs && item.slice(item.span) == ")";
        if is_broken || (item.kind == ItemKind::Trivia && item.span.len() > 1) {
            self.keep(span);
            while tokens.next_if(|(_, token)| token.start < span.end).is_some() {}
        } else if let Some((kind, first)) = tokens.next() {
            self.place(first, Gap { space: !is_closer, indent }, breaks);
            let rest = std::iter::from_fn(|| tokens.next_if(|(_, token)| token.start < span.end));
            self.rest_of_item(item, kind, rest);
        }
        tokens.for_each(|(_, comment)| self.comment(comment, indent));

        self.page.after_keyword = matches!(item.kind, ItemKind::Section(_));
        (self.page.after_error, self.page.after_allowance) = (is_broken, is_allowed);
        self.page.section_indent = match item.kind {
            ItemKind::Section(Section::Import) | ItemKind::Declarations(_) if format == Format::Terms => 0,
            ItemKind::Section(section) if format.is_lrr() => section.keyword().len() + 1,
            ItemKind::Section(_) => STEP,
            ItemKind::Rule(_) if format == Format::Module => "rule ".len(),
            ItemKind::ModuleStart { .. } | ItemKind::ModuleEnd { .. } => 0,
            _ if is_closer => 0,
            _ => self.page.section_indent,
        };
    }

    /// Whether an item gets a line of its own. The names of a list stay on the lines where they are.
    fn begins_line(&self, item: &Item) -> bool {
        let format = self.file.format();
        match &item.kind {
            ItemKind::Trivia | ItemKind::Broken => false,
            ItemKind::Declarations(list) if format == Format::Rec => {
                !matches!(list[0].section, Section::Import | Section::Sorts)
            }
            ItemKind::Declarations(_) => format == Format::Ari,
            ItemKind::Rule(_) | ItemKind::Eval(_) => !(format.is_lrr() && self.page.after_keyword),
            ItemKind::ModuleStart { .. } | ItemKind::ModuleEnd { .. } | ItemKind::Section(_) => true,
        }
    }

    /// A broken line goes on under the first argument of the innermost bracket.
    fn rest_of_item(&mut self, item: &Item, mut previous: TokenKind, tokens: impl Iterator<Item = (TokenKind, Span)>) {
        let outer = self.page.line_indent.max(if stands_at_margin(item) { 0 } else { self.page.section_indent });
        let is_applicative = self.file.format() != Format::Ari;
        let mut brackets: Vec<Bracket> = Vec::new();
        for (kind, span) in tokens {
            if matches!(previous, Open | OpenBrace) {
                brackets.push(Bracket { line_indent: self.page.line_indent.max(outer), indent: None });
            }
            let hangs = kind == Comment || self.gap_before(span).contains(LINE_ENDS) || !is_applicative;
            let column = self.page.column;
            let indent = match (kind, brackets.last_mut()) {
                (Close | CloseBrace, _) => brackets.pop().map_or(outer, |bracket| bracket.line_indent),
                (_, Some(bracket)) => {
                    *bracket.indent.get_or_insert(if hangs { bracket.line_indent + STEP } else { column })
                }
                (_, None) => outer + STEP,
            };
            let is_tight = matches!(previous, Open | OpenBrace)
                || matches!(kind, Close | CloseBrace | Comma)
                || (kind == Open && is_applicative);
            match kind {
                Comment => self.comment(span, indent),
                _ => self.place(span, Gap { space: !is_tight, indent }, false),
            }
            previous = kind;
        }
    }

    /// A comment at the end of a line keeps its column, since people line such comments up.
    fn comment(&mut self, span: Span, indent: usize) {
        let span = Span::new(span.start, span.start + self.text[span.range()].trim_end_matches(is_blank).len() as u32);
        let gap = self.gap_before(span);
        let ends_line = self.text[span.end as usize..]
            .trim_start_matches([' ', '\t'])
            .chars()
            .next()
            .is_none_or(|c| LINE_ENDS.contains(&c));
        if self.page.position == 0 || gap.contains(LINE_ENDS) || matches!(gap, "" | " ") || !ends_line {
            return self.place(span, Gap { space: true, indent }, false);
        }
        let padding = last_line_width(&self.text[..span.start as usize]).saturating_sub(self.page.column).max(1);
        self.write(span, &" ".repeat(padding));
    }

    fn place(&mut self, token: Span, gap: Gap, breaks: bool) {
        let lines = count_line_ends(self.gap_before(token)).clamp(usize::from(breaks), 2);
        if self.page.position == 0 || lines == 0 {
            return self.write(token, if gap.space && self.page.position > 0 { " " } else { "" });
        }
        self.write(token, &(self.newline.repeat(lines) + &" ".repeat(gap.indent.min(MAX_INDENT))));
    }

    fn keep(&mut self, tokens: Span) {
        self.write(tokens, &self.text[self.page.position as usize..tokens.start as usize]);
    }

    /// Puts `gap` before a token.
    fn write(&mut self, token: Span, gap: &str) {
        if gap != self.gap_before(token) {
            self.page.edits.push(Edit::new(Span::new(self.page.position, token.start), gap));
        }
        if gap.contains(LINE_ENDS) {
            self.page.line_indent = last_line_width(gap);
        }
        for text in [gap, &self.text[token.range()]] {
            self.page.column = last_line_width(text) + if text.contains(LINE_ENDS) { 0 } else { self.page.column };
        }
        self.page.position = token.end;
    }

    fn gap_before(&self, token: Span) -> &str {
        &self.text[self.page.position as usize..token.start as usize]
    }
}

fn has_error(item: &Item) -> bool {
    item.diagnostics.iter().any(Diagnostic::is_error)
}

fn stands_at_margin(item: &Item) -> bool {
    match item.kind {
        ItemKind::ModuleStart { .. } | ItemKind::ModuleEnd { .. } | ItemKind::Section(_) => true,
        ItemKind::Trivia => item.slice(item.span) != ";",
        _ => false,
    }
}

fn last_line_width(text: &str) -> usize {
    text.chars().rev().take_while(|c| !LINE_ENDS.contains(c)).count()
}
