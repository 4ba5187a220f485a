//! What comments mean to tools: the description of a name, and `lrr: allow(code)`.

use crate::token::{LINE_ENDS, count_line_ends};
use crate::{Code, Diagnostic, File, Format, Item, ItemKind, Severity, Span, TokenKind};

const DIRECTIVE: &str = "lrr: allow(";

/// A set of diagnostic codes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Codes(u32);

impl Codes {
    fn of(code: Code) -> Codes {
        Codes(1 << code as u32)
    }

    fn add(&mut self, other: Codes) {
        self.0 |= other.0;
    }
}

/// The codes that an item's comments allow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Allowed {
    above: Codes,
    /// In the item, or at the end of its line.
    beside: Codes,
}

impl Allowed {
    pub fn read(text: &str, comments: &[Span], item: Span, diagnostics: &mut Vec<Diagnostic>) -> Allowed {
        let mut allowed = Allowed::default();
        for &comment in comments {
            let Some((before, rest)) = text[comment.range()].split_once(DIRECTIVE) else { continue };
            let Some((list, _)) = rest.split_once(')') else { continue };
            let start = before.len() + DIRECTIVE.len();
            let span = Span::from(start..start + list.len()).shifted(comment.start);
            let codes = if comment.start < item.start { &mut allowed.above } else { &mut allowed.beside };
            for name in list.split(',').map(str::trim) {
                match Code::from_name(name) {
                    Some(code) => codes.add(Codes::of(code)),
                    None => diagnostics.push(
                        Diagnostic::new(Code::Notice, span, format!("`{name}` is not a diagnostic code"))
                            .with_help("`lrr explain` lists the codes."),
                    ),
                }
            }
        }
        allowed
    }

    pub fn is_empty(self) -> bool {
        self == Allowed::default()
    }
}

impl File {
    /// Whether a `# lrr: allow(code)` comment silences `code` at `offset`. None silences an error.
    pub fn allows(&self, code: Code, offset: u32) -> bool {
        code.severity() != Severity::Error
            && self.entries[self.entry_holding(offset)].silenced.0 & Codes::of(code).0 != 0
    }

    /// What the comments just above an entry, or else at the end of its line, say: without their markers.
    /// Those around a section's keyword speak of the item that follows on its line.
    pub fn comment(&self, entry: usize) -> Option<String> {
        let item = &self.entries[entry].item;
        let keyword = entry.checked_sub(1).map(|before| &self.entries[before].item);
        let keyword = keyword.filter(|before| matches!(before.kind, ItemKind::Section(_)) && !starts_line(item));
        let mut lines = comments_above(keyword.unwrap_or(item));
        if lines.is_empty() {
            lines.extend(comments(item).filter(|span| span.start >= item.span.end).map(|span| item.slice(span)));
        }
        let lines: Vec<_> = lines.into_iter().filter(|line| !line.contains(DIRECTIVE)).map(without_markers).collect();
        Some(lines.join("\n")).filter(|text| !text.trim().is_empty())
    }

    /// Marks each entry with the codes that are silenced in it.
    pub(crate) fn spread_allowances(&mut self) {
        let mut everywhere = Codes::default();
        let mut marks = Vec::new();
        for (index, entry) in self.notable() {
            let Allowed { above, beside } = entry.item.allowed;
            // The older TRS form has no header, and takes no comment beside a rule.
            if self.format() == Format::Trs {
                everywhere.add(above);
                everywhere.add(beside);
            } else if matches!(entry.item.kind, ItemKind::ModuleStart { .. }) {
                everywhere.add(above);
            } else if above != Codes::default() {
                marks.push((index..self.end_of_next_item(index), above));
            }
        }
        self.silenced_everywhere = everywhere;
        // A comment beside an item reaches back to the start of its line.
        let mut in_line = everywhere;
        for entry in self.entries.iter_mut().rev() {
            if entry.is_notable {
                in_line.add(entry.item.allowed.beside);
            }
            entry.silenced = in_line;
            if in_line != everywhere && entry.item.text.contains(LINE_ENDS) {
                in_line = everywhere;
            }
        }
        for (range, codes) in marks {
            self.entries[range].iter_mut().for_each(|entry| entry.silenced.add(codes));
        }
    }

    /// Where what a reader takes for one item ends: a whole list, a keyword with its first rule, or else a line.
    fn end_of_next_item(&self, index: usize) -> usize {
        let kind = &self.entries[index].item.kind;
        let continues = |next: usize| {
            let item = &self.entries[next].item;
            match kind {
                ItemKind::Section(section) if section.is_list() => matches!(item.kind, ItemKind::Declarations(_)),
                ItemKind::Section(_) if next == index + 1 => true,
                _ => !starts_line(item) && !item.span.is_empty(),
            }
        };
        (index + 1..self.entries.len()).find(|&next| !continues(next)).unwrap_or(self.entries.len())
    }
}

fn starts_line(item: &Item) -> bool {
    item.text[..item.span.start as usize].contains(LINE_ENDS)
}

fn comments(item: &Item) -> impl Iterator<Item = Span> {
    item.tokens().filter(|token| token.kind == TokenKind::Comment).map(|token| token.span)
}

/// The comments before an item that no empty line parts from it.
fn comments_above(item: &Item) -> Vec<&str> {
    let leading = item.tokens().take_while(|token| token.span.start < item.span.start);
    let mut spans: Vec<_> = leading.map(|token| token.span).collect();
    spans.push(item.span);
    let is_parted = |pair: &[Span]| count_line_ends(item.slice(Span::new(pair[0].end, pair[1].start))) > 1;
    let first = spans.windows(2).rposition(is_parted).map_or(0, |index| index + 1);
    spans[first..spans.len() - 1].iter().map(|&span| item.slice(span)).collect()
}

fn without_markers(comment: &str) -> &str {
    let between = |start, end| comment.strip_prefix(start)?.strip_suffix(end);
    between("rem", ';').or(between("(COMMENT", ')')).unwrap_or(comment.trim_start_matches(['#', '%', ';'])).trim()
}
