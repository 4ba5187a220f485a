//! The items of ARI files: one s-expression each.

use super::reader::Reader;
use super::{Parsed, grammar, syntax_error, unsupported};
use crate::ItemKind;
use crate::TokenKind::*;
use crate::token::LINE_ENDS;

impl Reader<'_> {
    pub fn ari_item(&mut self) -> Parsed {
        if self.state.refused {
            return Parsed::new(ItemKind::Trivia, self.find(1, |_, _, _| false));
        }
        let length = self.bracketed_extent(Self::begins_ari_item);
        let keyword = if length > 1 && self.is(0, Open) { self.word(1) } else { "" };
        match keyword {
            "format" => self.ari_format(length),
            "meta-info" => self.skipped(length),
            "fun" | "rule" if let Some(index) = (2..length).find(|&index| self.is(index, Keyword)) => {
                let message = format!("the attribute `{}` is not supported", self.word(index));
                Parsed::broken(length, unsupported(self.span(index), message))
            }
            "fun" => self.bracketed_arity(1, length),
            "rule" => self.parse(length, grammar::ari_rule),
            _ => {
                let index = usize::from(!keyword.is_empty());
                let message = format!("expected `(fun …)` or `(rule …)`, but found {}", self.describe(index));
                let error = syntax_error(self.span(index), message);
                let is_in_wrong_case = matches!(&*keyword.to_ascii_lowercase(), "format" | "fun" | "rule");
                Parsed::broken(
                    length,
                    if is_in_wrong_case { error.with_help("Keywords are in lower case.") } else { error },
                )
            }
        }
    }

    /// A bracketed item that means nothing to LRR. Unless it is closed, it may have swallowed a rule.
    pub fn skipped(&mut self, length: usize) -> Parsed {
        let [opened, closed] = [Open, Close].map(|kind| (0..length).filter(|&index| self.is(index, kind)).count());
        if opened == closed {
            return Parsed::new(ItemKind::Trivia, length);
        }
        let message = format!("this `({}` is never closed", self.word(1));
        Parsed::broken(length, syntax_error(self.span(0).to(self.span(1)), message))
    }

    /// `(fun f 2)` or `(f 2)`.
    pub fn bracketed_arity(&mut self, keywords: usize, length: usize) -> Parsed {
        match grammar::bracketed_arity(self.tokens(length), keywords) {
            Ok((name, arity)) => self.with_arity(name, arity, length),
            Err(fault) => Parsed::broken(length, self.mistake(fault, length)),
        }
    }

    /// Up to the bracket that closes the first, unless an item clearly begins before. Stray text, up to a bracket.
    pub fn bracketed_extent(&mut self, begins_item: fn(&mut Self, usize) -> bool) -> usize {
        if !self.is(0, Open) {
            return self.find(1, |_, _, kind| kind == Open);
        }
        let (mut depth, mut length) = (1_usize, 1);
        while depth > 0 {
            match self.kind(length) {
                None => break,
                Some(Open) if begins_item(self, length) => break,
                Some(Open) => depth += 1,
                Some(Close) => depth -= 1,
                Some(_) => {}
            }
            length += 1;
        }
        length
    }

    fn begins_ari_item(&mut self, index: usize) -> bool {
        self.gap_before(index).ends_with(LINE_ENDS) && matches!(self.word(index + 1), "format" | "fun" | "rule")
    }

    fn ari_format(&mut self, length: usize) -> Parsed {
        let header = Parsed::new(ItemKind::ModuleStart { name: None }, length);
        if length < 4 || !self.is(2, Name) || !self.is(length - 1, Close) {
            return header.with(syntax_error(self.span(0).to(self.span(length - 1)), "expected `(format TRS)`"));
        }
        let words: Vec<_> = (2..length - 1).map(|index| self.word(index)).collect();
        if words == ["TRS"] || words == ["TRS", ":number", "1"] {
            return header;
        }
        self.state.refused = true;
        let message = format!("the ARI format `{}` is not supported", words.join(" "));
        header.with(unsupported(self.span(2).to(self.span(length - 2)), message).with_help("LRR reads `(format TRS)`."))
    }
}
