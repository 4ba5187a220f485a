//! The tokens of REC, ARI and TRS.

use super::{Lexer, valid_if};
use crate::TokenKind::{self, *};
use crate::format::REC_RESERVED;
use crate::token::{is_blank, is_word_part};

impl Lexer<'_> {
    pub(super) fn rec_token(&mut self, first: char) -> TokenKind {
        match first {
            '(' => self.single(first, Open),
            ')' => self.single(first, Close),
            ',' | ';' => self.single(first, Comma),
            ':' => self.single(first, Colon),
            '#' | '%' => self.line_comment(),
            '-' if self.eat("->") => Arrow,
            '=' if self.eat("=>") => Invalid,
            '=' => self.single(first, Equals),
            '<' if self.eat("<>") => Differs,
            _ if is_rec_name_part(first) => match self.eat_while(is_rec_name_part) {
                "REC" | "END" if self.eat("-SPEC") => Keyword,
                "and" if self.eat("-if") => AndIf,
                "if" if self.is_guard() => If,
                "META" => valid_if(self.eat_through("END-META"), Keyword),
                word if REC_RESERVED.contains(&word) => Keyword,
                _ => Name,
            },
            _ => self.single(first, Invalid),
        }
    }

    pub(super) fn ari_token(&mut self, first: char) -> TokenKind {
        match first {
            '(' => self.single(first, Open),
            ')' => self.single(first, Close),
            ',' => self.single(first, Comma),
            ';' => self.line_comment(),
            '|' => self.quoted_name('|'),
            '"' => self.foreign_string(),
            _ if is_ari_attribute(self.eat_while(is_ari_name_part)) => Keyword,
            _ => Name,
        }
    }

    pub(super) fn trs_token(&mut self, first: char, between_items: bool) -> TokenKind {
        match first {
            '(' if between_items && self.eat("(COMMENT") => valid_if(self.eat_bracketed(), Comment),
            '(' => self.single(first, Open),
            ')' => self.single(first, Close),
            ',' => self.single(first, Comma),
            '"' => self.foreign_string(),
            '-' if self.eat("->=") || self.eat("->") => Arrow,
            _ => {
                let rest = self.rest();
                let ends = |&(at, c): &(usize, char)| !is_trs_name_part(c) || rest[at..].starts_with("->");
                let length = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
                self.position += length;
                if &rest[..length] == "|" && self.is_guard() { If } else { Name }
            }
        }
    }

    /// Strings stand only in parts that are skipped. Anywhere else they are not terms.
    fn foreign_string(&mut self) -> TokenKind {
        self.quoted('"', false);
        Invalid
    }

    /// Goes past the `)` that closes a bracket already open.
    fn eat_bracketed(&mut self) -> bool {
        let mut depth = 1_usize;
        let end = self.rest().bytes().position(|byte| {
            depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
            depth == 0
        });
        self.position = end.map_or(self.text.len(), |end| self.position + end + 1);
        end.is_some()
    }
}

pub(crate) fn is_rec_name_part(c: char) -> bool {
    is_word_part(c) || c == '"'
}

pub(crate) fn is_ari_name_part(c: char) -> bool {
    !is_blank(c) && !matches!(c, '(' | ')' | '|' | ';' | ',' | '"')
}

/// Such as `:cost`.
pub(crate) fn is_ari_attribute(word: &str) -> bool {
    word.strip_prefix(':').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}

pub(crate) fn is_trs_name_part(c: char) -> bool {
    !is_blank(c) && !matches!(c, '(' | ')' | ',' | '"')
}
