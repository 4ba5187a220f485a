//! The entries of LRR's lists of names, and arities in every format.

use super::reader::Reader;
use super::{Parsed, grammar, syntax_error};
use crate::TokenKind::*;
use crate::token::is_word_start;
use crate::{Declaration, Detail, Diagnostic, ItemKind, Section, Span};

/// Far above any real use, and low enough that nothing built for each argument exhausts memory.
const MAX_ARITY: u32 = 1_000_000;

impl Reader<'_> {
    /// One name with the `,` or `;` after it.
    pub fn list_entry(&mut self, section: Section) -> Parsed {
        let is_typed = matches!(section, Section::Var | Section::Func) && self.is(0, Name) && self.word(1) == ":";
        let length = self.entry_extent(is_typed);
        let last = self.kind(length - 1);
        let is_separated = matches!(last, Some(Comma | Semicolon));
        let ends_list = last == Some(Semicolon) || self.list_breaks_off(length);
        let entry = grammar::list_entry(self.tokens(length), section);
        let error = match entry {
            Ok(_) if last == Some(Comma) && ends_list => {
                let comma = self.span(length - 1);
                Some(syntax_error(comma, "this list ends in `,`, not in `;`").with_fix("Write `;`", comma, ";"))
            }
            Ok(_) => None,
            Err(_) if is_typed && length > 1 => Some(
                syntax_error(self.span(1), "LRR has no types")
                    .with_help("Declare a variable by its name, and a function with its number of arguments: `f(2)`."),
            ),
            Err(fault) if fault.at == length && !is_separated && fault.expects(Semicolon) => Some(match ends_list {
                true => self.missing_semicolon(length),
                false => self.missing(length, ",", "between these names"),
            }),
            Err(fault) => Some(self.entry_mistake(section, length).unwrap_or_else(|| self.mistake(fault, length))),
        };
        if ends_list {
            self.state.list = None;
        }
        let mut parsed = self.declaration(section, length);
        parsed.diagnostics.extend(error);
        parsed
    }

    /// What an entry declares, even if a mistake follows the name: its uses should not all turn into errors.
    fn declaration(&mut self, section: Section, length: usize) -> Parsed {
        let (name, is_bracketed) = (self.span(0), length > 2 && self.is(1, Open));
        match section {
            _ if !self.is(0, Name) => Parsed::new(ItemKind::Broken, length),
            Section::Func if length > 2 && self.word(1) == ":" => {
                let types = (2..length).filter(|&index| self.word(index).starts_with(is_word_start)).count();
                let value = (types.saturating_sub(1) as u32).min(MAX_ARITY);
                declares(section, name, Detail::Arity { value, span: self.span(1) }, length)
            }
            Section::Func if length > 2 && self.is(2, Integer) => self.with_arity(name, self.span(2), length),
            Section::Func if is_bracketed && let Some(close) = self.entry_close(length) => {
                let value = ((close as u32 - 1) / 2).min(MAX_ARITY);
                declares(section, name, Detail::Arity { value, span: self.inside(close) }, length)
            }
            Section::Unit if is_bracketed && self.is(2, Name) => {
                declares(section, name, Detail::Unit(self.span(2)), length)
            }
            Section::Unit => Parsed::new(ItemKind::Broken, length),
            _ => declares(section, name, Detail::None, length),
        }
    }

    /// Declares the function `name` with the arity written at `span`.
    pub fn with_arity(&self, name: Span, span: Span, length: usize) -> Parsed {
        match self.text[span.range()].parse() {
            Ok(value) if value <= MAX_ARITY => declares(Section::Func, name, Detail::Arity { value, span }, length),
            _ => Parsed::broken(length, syntax_error(span, format!("an arity is a number from 0 to {MAX_ARITY}"))),
        }
    }

    fn entry_extent(&mut self, is_typed: bool) -> usize {
        if matches!(self.kind(0), Some(Comma | Semicolon)) {
            return 1;
        }
        let mut start = 1;
        if self.is(1, Open) {
            let stop = self.find(2, |reader, index, kind| {
                matches!(kind, Open | Close | Semicolon) || (kind == Keyword && reader.starts_line(index))
            });
            start = if self.is(stop, Close) { stop + 1 } else { 2 };
        }
        let end = self.find(start, |reader, index, kind| match kind {
            Comma | Semicolon => true,
            Keyword => reader.is_boundary(index, true),
            Name => reader.starts_line(index) || (index == start && !is_typed && !reader.gap_before(index).is_empty()),
            _ => false,
        });
        end + usize::from(matches!(self.kind(end), Some(Comma | Semicolon)))
    }

    /// Whether the list cannot go on at this token, though no `;` has ended it.
    pub fn list_breaks_off(&mut self, index: usize) -> bool {
        match self.kind(index) {
            None => true,
            Some(Keyword) => {
                self.is_boundary(index, true) && (self.starts_line(index) || !self.is(index + 1, Semicolon))
            }
            Some(Name) => {
                Section::OF_MODULE.iter().any(|(keyword, _)| *keyword == self.word(index))
                    && self.kind(index + 1).is_some_and(|next| next.starts_term())
            }
            _ => false,
        }
    }

    fn entry_close(&mut self, length: usize) -> Option<usize> {
        (2..length).find(|&index| self.is(index, Close))
    }

    /// The place between an entry's brackets.
    fn inside(&self, close: usize) -> Span {
        Span::new(self.span(1).end, self.span(close).start)
    }

    fn entry_mistake(&mut self, section: Section, length: usize) -> Option<Diagnostic> {
        let (first, name) = (self.span(0), self.word(0));
        if length == 1 && self.is(0, Semicolon) {
            let error = syntax_error(first, "a name is missing between the last `,` and this `;`");
            return Some(error.with_help("Add the name, or remove the comma."));
        }
        if self.is(0, Bool) {
            let error = syntax_error(first, format!("`{name}` is a literal, and cannot be declared"));
            return Some(error.with_help("It can be used without a declaration."));
        }
        if section == Section::Import && (self.is(0, String) || length > 2 && self.word(1) == ".") {
            let error = syntax_error(first, "an import names a module, not a file");
            return Some(error.with_help("For the file `lists.m`, write `import lists ;`."));
        }
        if !self.is(0, Name) {
            return None;
        }
        if section == Section::Func && length > 2 && self.word(1) == "/" && self.is(2, Integer) {
            let (span, arity) = (self.span(1).to(self.span(2)), format!("({})", self.word(2)));
            let error = syntax_error(span, format!("an arity stands in brackets: `{name}{arity}`"));
            return Some(error.with_fix(format!("Write `{name}{arity}`"), span, arity));
        }
        let close = self.entry_close(length).filter(|_| self.is(1, Open))?;
        let brackets = self.span(1).to(self.span(close));
        match section {
            Section::Func if close == 2 || self.word(2).starts_with(is_word_start) => {
                let count = (close - 1) / 2;
                let error =
                    syntax_error(brackets, format!("expected the number of arguments, as in `{name}({count})`"));
                Some(error.with_fix(format!("Write `{name}({count})`"), self.inside(close), count.to_string()))
            }
            Section::Func | Section::Unit => None,
            _ => {
                let error = syntax_error(brackets, format!("`{}` lists only names", section.keyword()));
                Some(error.with_help("Arities stand in `func`.").with_fix("Remove the brackets", brackets, ""))
            }
        }
    }
}

pub(super) fn declares(section: Section, name: Span, detail: Detail, length: usize) -> Parsed {
    Parsed::new(ItemKind::Declarations(Box::new([Declaration { section, name, detail }])), length)
}
