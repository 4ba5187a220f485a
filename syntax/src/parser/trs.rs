//! The items of the older `(VAR x) (RULES …)` form.

use super::lists::declares;
use super::reader::Reader;
use super::{Parsed, State, grammar, syntax_error, unsupported};
use crate::TokenKind::*;
use crate::{Detail, ItemKind, Section};

const SECTIONS: &[(&str, Section)] = &[("VAR", Section::Var), ("SIG", Section::Func), ("RULES", Section::Rule)];

/// Sections that change what the rules mean, so that skipping them would give wrong answers.
const REFUSED: &[&str] = &["THEORY", "STRATEGY", "CONDITIONTYPE", "EQUATIONS", "REPLACEMENT-MAP"];

impl Reader<'_> {
    pub fn trs_item(&mut self) -> Parsed {
        let Some(section) = self.state.section() else { return self.trs_section() };
        if self.is(0, Close) {
            self.state = State::default();
            return Parsed::new(ItemKind::Trivia, 1);
        }
        let parsed = match section {
            Section::Rule => self.trs_rule(),
            Section::Func => {
                let length = self.bracketed_extent(Self::is_trs_section);
                self.bracketed_arity(0, length)
            }
            _ if self.is(0, Name) => declares(section, self.span(0), Detail::None, 1),
            _ => Parsed::broken(
                1,
                syntax_error(self.span(0), format!("expected a variable, but found {}", self.describe(0))),
            ),
        };
        self.check_closed(parsed)
    }

    pub fn is_trs_section(&mut self, index: usize) -> bool {
        let word = self.word(index + 1);
        self.is(index, Open)
            && !matches!(self.kind(index + 2), Some(Comma | Close) if word != "VAR" && word != "RULES")
            && (word == "COMMENT" || REFUSED.contains(&word) || SECTIONS.iter().any(|(keyword, _)| *keyword == word))
    }

    fn trs_section(&mut self) -> Parsed {
        let word = if self.is(0, Open) && self.is(1, Name) { self.word(1) } else { "" };
        if let Some(&(_, section)) = SECTIONS.iter().find(|(keyword, _)| *keyword == word) {
            self.state.open(section);
            return self.check_closed(Parsed::new(ItemKind::Section(section), 2));
        }
        let length = self.bracketed_extent(|reader, index| reader.starts_line(index) && reader.is_trs_section(index));
        let upper = word.to_uppercase();
        if REFUSED.contains(&&*upper) && (word, self.word(2)) != ("STRATEGY", "FULL") {
            let error = unsupported(self.span(1), format!("the section `{word}` is not supported"));
            return Parsed::broken(length, error.with_help("LRR reads plain systems: `VAR`, `SIG` and `RULES`."));
        }
        // The format lets a file hold sections of its author's own, but skipping one of ours would turn a verdict.
        let is_misspelled =
            SECTIONS.iter().any(|(keyword, _)| upper.starts_with(&keyword[..3]) || is_anagram(&upper, keyword));
        let holds_rule = upper != "COMMENT" && (0..length).any(|index| self.is(index, Arrow));
        if !word.is_empty() && !is_misspelled && !holds_rule {
            return self.skipped(length);
        }
        let index = usize::from(!word.is_empty() && length > 1);
        let error = self.lexical_mistake(0).unwrap_or_else(|| {
            syntax_error(
                self.span(index),
                format!("expected `(VAR …)` or `(RULES …)`, but found {}", self.describe(index)),
            )
        });
        let is_in_wrong_case = SECTIONS.iter().any(|(keyword, _)| *keyword == upper);
        Parsed::broken(length, if is_in_wrong_case { error.with_help("Keywords are in capitals.") } else { error })
    }

    fn trs_rule(&mut self) -> Parsed {
        let length = self.extent(Section::Rule);
        for index in 0..length {
            if self.word(index) == "->=" {
                return Parsed::broken(length, unsupported(self.span(index), "relative rules are not supported"));
            }
            if self.is(index, If) {
                let error = unsupported(self.span(index), "conditional rules are not supported in this format");
                return Parsed::broken(self.end_of_conditions(index), error);
            }
        }
        self.parse(length, grammar::trs_rule)
    }

    fn end_of_conditions(&mut self, bar: usize) -> usize {
        let mut depth = 0_isize;
        self.find(bar + 1, |reader, index, kind| {
            depth += isize::from(kind == Open) - isize::from(kind == Close);
            depth < 0 || (depth == 0 && reader.starts_line(index) && !reader.is(index - 1, Comma))
        })
    }

    /// Ends the section after this item if its closing bracket is missing.
    fn check_closed(&mut self, parsed: Parsed) -> Parsed {
        if self.kind(parsed.length).is_some() && !self.is_trs_section(parsed.length) {
            return parsed;
        }
        self.state = State::default();
        let error = self.missing(parsed.length, ")", "at the end of this section");
        if parsed.diagnostics.is_empty() { parsed.with(error) } else { parsed }
    }
}

fn is_anagram(word: &str, keyword: &str) -> bool {
    word.len() == keyword.len() && keyword.chars().all(|letter| word.contains(letter))
}
