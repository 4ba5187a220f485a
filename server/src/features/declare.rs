//! Writes a name into one of a module's lists, and makes the list if there is none.

use std::ops::Range;

use lrr_core::resolve::{Module, ModuleId, Unit};
use lrr_syntax::{Edit, Entry, File, FileId, Format, ItemKind, Section, Span, TokenKind};

/// A module's text, whether it is resolved or not.
pub struct Lists<'a> {
    file: FileId,
    tree: &'a File,
    entries: Range<usize>,
}

impl<'a> Lists<'a> {
    pub fn of(module: &'a Module) -> Lists<'a> {
        Lists { file: module.source().id, tree: &module.source().tree, entries: module.entries() }
    }

    /// Where the names for the terms of `module` are declared: a term file's are in its module.
    pub fn declaring_for(unit: &'a Unit, module: ModuleId) -> Option<Lists<'a>> {
        let is_terms = unit.module(module).source().tree.format() == Format::Terms;
        Some(Lists::of(unit.module(if is_terms { unit.module(module).imports().next()? } else { module })))
    }

    /// Adds `text`, which is one member of `section` as the format writes it: `f(2)`, `X : Nat`, `(fun f 2)`.
    pub fn add(&self, section: Section, text: &str) -> Option<Edit> {
        let entries = &self.tree.entries()[self.entries.clone()];
        let is_member = |entry: &&Entry| matches!(&entry.item.kind, ItemKind::Declarations(list) if list.iter().any(|it| it.section == section));
        let last = entries.iter().rfind(is_member);
        let keyword = entries.iter().find(|entry| entry.item.kind == ItemKind::Section(section));
        let header = entries.iter().find(|entry| matches!(entry.item.kind, ItemKind::ModuleStart { .. }));
        let newline = self.tree.line_ending();
        let (at, text) = match (self.tree.format(), last, keyword) {
            (Format::Module, Some(last), _) => (end_of_words(last), format!(", {text}")),
            (Format::Module | Format::Trs, None, Some(keyword)) => (end_of_words(keyword), format!(" {text}")),
            (Format::Module, None, None) => (
                header?.end().max(place_of_section(entries, section)?),
                format!("{newline}{} {text} ;", section.keyword()),
            ),
            (Format::Terms, ..) => (0, format!("import {text} ;{newline}")),
            (Format::Rec, _, _) if section == Section::Import => {
                let has_colon = header?.item.tokens().any(|token| token.kind == TokenKind::Colon);
                (last.or(header)?.span().end, format!("{} {text}", if has_colon { "" } else { " :" }))
            }
            (Format::Rec, Some(last), _) => (last.end(), format!("{newline}{}{text}", indentation(last))),
            (Format::Rec, None, Some(keyword)) => (keyword.end(), format!("{newline}  {text}")),
            (Format::Rec, None, None) => {
                let keyword = rec_keyword(section);
                (place_of_section(entries, section)?, format!("{newline}{keyword}{newline}  {text}"))
            }
            (Format::Ari, ..) => (last.or(header)?.end(), format!("{newline}{text}")),
            (Format::Trs, Some(last), _) => (last.span().end, format!(" {text}")),
            (Format::Trs, None, None) => (0, format!("(VAR {text}){newline}")),
        };
        Some(Edit { file: Some(self.file), span: Span::empty(at), text })
    }
}

/// Before the `,` or `;` that closes a member or an empty list.
fn end_of_words(entry: &Entry) -> u32 {
    let is_word = |kind| !matches!(kind, TokenKind::Comment | TokenKind::Comma | TokenKind::Semicolon);
    let last = entry.item.tokens().filter(|token| is_word(token.kind)).last();
    entry.start + last.map_or(entry.item.span.end, |token| token.span.end)
}

/// After the text of all that comes before `section`.
fn place_of_section(entries: &[Entry], section: Section) -> Option<u32> {
    // REC has its variables after its functions.
    let rank = |section: Section, format| match (section, format) {
        (Section::Var, Format::Rec) => Section::Memo.rank(),
        _ => section.rank(),
    };
    let is_later = |entry: &&Entry| match entry.item.kind {
        ItemKind::Section(other) => rank(other, entry.item.format()) > rank(section, entry.item.format()),
        ItemKind::ModuleEnd { .. } => true,
        _ => false,
    };
    entries.iter().find(is_later).or(entries.last()).map(|entry| entry.start)
}

fn indentation(entry: &Entry) -> &str {
    let before = &entry.item.text[..entry.item.span.start as usize];
    before.rsplit_once(['\n', '\r']).map_or("  ", |(_, indentation)| indentation)
}

pub fn rec_keyword(section: Section) -> &'static str {
    match section {
        Section::Sorts => "SORTS",
        Section::Constructors => "CONS",
        Section::Var => "VARS",
        Section::Rule => "RULES",
        Section::Eval => "EVAL",
        _ => "OPNS",
    }
}
