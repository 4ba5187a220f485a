//! The items of REC specifications.

use super::lists::declares;
use super::reader::Reader;
use super::{Parsed, State, grammar, syntax_error};
use crate::TokenKind::*;
use crate::{Code, Detail, Diagnostic, ItemKind, Section, Span};

const SECTIONS: &[(&str, Section)] = &[
    ("SORTS", Section::Sorts),
    ("CONS", Section::Constructors),
    ("OPNS", Section::Func),
    ("VARS", Section::Var),
    ("RULES", Section::Rule),
    ("EVAL", Section::Eval),
];

impl Reader<'_> {
    pub fn rec_item(&mut self) -> Parsed {
        if self.is(0, Keyword) {
            return self.rec_keyword();
        }
        let parsed = self.rec_member();
        if parsed.kind == ItemKind::Broken { self.misspelled_rec_keyword().unwrap_or(parsed) } else { parsed }
    }

    /// A keyword in the wrong case, or with a typographic dash. It counts as the keyword, to spare what follows.
    fn misspelled_rec_keyword(&mut self) -> Option<Parsed> {
        let word = self.word(0).to_ascii_uppercase();
        let is_bracket =
            matches!(&*word, "REC" | "END") && self.is(1, Invalid) && self.word(2).eq_ignore_ascii_case("SPEC");
        let (keyword, length) = if is_bracket { (word + "-SPEC", 3) } else { (word, 1) };
        let parsed = match SECTIONS.iter().find(|(known, _)| *known == keyword) {
            Some(&(_, section)) if self.kind(1).is_none() || self.starts_line(1) => {
                self.state = State::default();
                self.state.open(section);
                Parsed::new(ItemKind::Section(section), 1)
            }
            _ if keyword == "END-SPEC" => Parsed::new(ItemKind::ModuleEnd { name: None }, 3),
            _ if is_bracket => {
                let end = self.find(3, |reader, index, _| reader.starts_line(index));
                Parsed::new(ItemKind::ModuleStart { name: None }, end)
            }
            _ => return None,
        };
        let span = self.span(0).to(self.span(length - 1));
        let error = syntax_error(span, format!("this keyword is written `{keyword}`"))
            .with_help("REC's keywords are in capitals, with a plain hyphen.");
        Some(parsed.with(error.with_fix(format!("Write `{keyword}`"), span, keyword)))
    }

    fn rec_member(&mut self) -> Parsed {
        match self.state.section() {
            Some(section @ (Section::Import | Section::Sorts)) if self.is(0, Name) => {
                declares(section, self.span(0), Detail::None, 1)
            }
            Some(section @ (Section::Constructors | Section::Func | Section::Var)) => self.profile(section),
            Some(Section::Rule) => self.body_item(Section::Rule, grammar::rec_rule),
            Some(Section::Eval) => self.body_item(Section::Eval, grammar::open_eval),
            section => {
                let expected = if section.is_some() { "a name" } else { "`REC-SPEC` or a section such as `SORTS`" };
                let error = self.lexical_mistake(0).unwrap_or_else(|| {
                    syntax_error(self.span(0), format!("expected {expected}, but found {}", self.describe(0)))
                });
                Parsed::broken(self.find(1, |_, _, kind| kind == Keyword || (kind == Name && section.is_some())), error)
            }
        }
    }

    fn rec_keyword(&mut self) -> Parsed {
        let word = self.word(0);
        if word.starts_with("META") {
            let span = Span::new(self.span(0).start, self.span(0).start + "META".len() as u32);
            let notice = Diagnostic::new(Code::Notice, span, "this `META` block is skipped")
                .with_help("It is a program that would print more terms, and LRR runs nothing that a file holds.");
            return Parsed::new(ItemKind::Trivia, 1).with(notice);
        }
        self.state = State::default();
        if let Some(&(_, section)) = SECTIONS.iter().find(|(keyword, _)| *keyword == word) {
            self.state.open(section);
            return Parsed::new(ItemKind::Section(section), 1);
        }
        if word == "END-SPEC" {
            return Parsed::new(ItemKind::ModuleEnd { name: None }, 1);
        }
        let mut length = 1 + usize::from(self.is(1, Name));
        if self.is(length, Colon) {
            self.state.open(Section::Import);
            length += 1;
        }
        let parsed = self.parse(length, grammar::rec_start);
        if parsed.kind == ItemKind::Broken {
            Parsed { kind: ItemKind::ModuleStart { name: None }, ..parsed }
        } else {
            parsed
        }
    }

    /// A declaration ends with the sort after its last sign, or else where the next line begins another.
    fn profile(&mut self, section: Section) -> Parsed {
        let last_sign = if section == Section::Var { Colon } else { Arrow };
        let length = self.find(1, |reader, index, kind| {
            kind == Keyword
                || (index > 1 && reader.is(index - 2, last_sign))
                || (section != Section::Var && reader.starts_line(index) && reader.is(index + 1, Colon))
        });
        match grammar::rec_profile(self.tokens(length), section) {
            Ok(kind) => Parsed::new(kind, length),
            Err(fault) => Parsed::broken(length, self.mistake(fault, length)),
        }
    }
}
