//! The tokens of modules and term files.

use super::{Lexer, valid_if};
use crate::TokenKind::{self, *};
use crate::format::RESERVED;
use crate::literal::unescape;
use crate::token::{is_operator, is_word_part, is_word_start};

impl Lexer<'_> {
    pub(super) fn lrr_token(&mut self, first: char, between_items: bool) -> TokenKind {
        match first {
            '(' => self.single(first, Open),
            ')' => self.single(first, Close),
            ',' => self.single(first, Comma),
            ';' => self.single(first, Semicolon),
            '{' => self.single(first, OpenBrace),
            '}' => self.single(first, CloseBrace),
            '⇒' => self.single(first, Arrow),
            '#' => self.line_comment(),
            '`' => self.quoted_name('`'),
            '"' => valid_if(self.quoted('"', true).is_some_and(|text| unescape(text).is_ok()), String),
            '\'' => {
                let content = self.quoted('\'', true).and_then(|text| unescape(text).ok());
                valid_if(content.is_some_and(|text| text.chars().count() == 1), Char)
            }
            '0'..='9' => self.number(),
            '-' if self.digit_at(1) => self.number(),
            '=' if self.eat("=>") => Arrow,
            '=' if self.eat("==") => Equals,
            _ if is_word_start(first) => self.word(between_items),
            _ if is_operator(first) => match self.eat_while(is_operator) {
                "\\" => Backslash,
                _ => Name,
            },
            _ => self.single(first, Invalid),
        }
    }

    fn word(&mut self, between_items: bool) -> TokenKind {
        match self.eat_while(is_word_part) {
            "rem" if between_items => valid_if(self.eat_through(";"), Comment),
            "true" | "false" => Bool,
            "if" if self.is_guard() => If,
            "otherwise" if self.is_guard() => Otherwise,
            word if RESERVED.contains(&word) => Keyword,
            _ => Name,
        }
    }

    fn number(&mut self) -> TokenKind {
        let start = self.position;
        self.digits_after(&["-", ""]);
        let has_fraction = self.digits_after(&["."]);
        let has_exponent = self.digits_after(&["e", "e-", "e+", "E", "E-", "E+"]);
        if has_fraction || has_exponent {
            valid_if(self.text[start..self.position].parse().is_ok_and(f64::is_finite), Float)
        } else {
            Integer
        }
    }

    fn digits_after(&mut self, prefixes: &[&str]) -> bool {
        let prefix = prefixes.iter().find(|prefix| self.rest().starts_with(**prefix) && self.digit_at(prefix.len()));
        prefix.is_some_and(|prefix| self.eat(prefix) && !self.eat_while(|c| c.is_ascii_digit()).is_empty())
    }

    fn digit_at(&self, offset: usize) -> bool {
        self.rest().as_bytes().get(offset).is_some_and(u8::is_ascii_digit)
    }
}
