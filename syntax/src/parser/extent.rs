//! Where a rule or a term to evaluate ends. On correct text this is exact; on broken text it goes by the lines.

use super::grammar::{self, Grammar};
use super::reader::Reader;
use super::{Parsed, State};
use crate::TokenKind::{self, *};
use crate::{Format, Section};

impl Reader<'_> {
    /// Parses the rule or the term to evaluate that starts here.
    pub fn body_item(&mut self, section: Section, grammar: Grammar) -> Parsed {
        let length = self.extent(section);
        self.parse(length, grammar)
    }

    pub fn parse(&mut self, length: usize, grammar: Grammar) -> Parsed {
        match grammar(self.tokens(length)) {
            Ok(kind) => Parsed::new(kind, length),
            Err(fault) => Parsed::broken(length, self.mistake(fault, length)),
        }
    }

    pub fn lone_term(&mut self) -> Parsed {
        let length = self.find(0, |_, _, _| false);
        let is_s_expression = self.format == Format::Ari && self.is(0, Open);
        let parsed = self.parse(length, if is_s_expression { grammar::ari_eval } else { grammar::open_eval });
        self.state = State::default();
        parsed
    }

    /// How many tokens the item takes: at least one.
    pub fn extent(&mut self, section: Section) -> usize {
        let (mut depth, mut after_term, mut has_arrow) = (0_usize, false, false);
        // The last token that starts a line and could start an item, and the depth there.
        let mut line_start = None;
        let mut index = 0;
        while let Some(kind) = self.kind(index) {
            let starts_line = index > 0 && self.starts_line(index);
            let could_start = kind.starts_term() && (starts_line || after_term) && !self.is_bare_operator(index);
            let ends_before = match kind {
                Semicolon => return index + 1,
                Keyword => self.is_boundary(index, starts_line || (after_term && depth == 0)),
                Open => self.format == Format::Trs && starts_line && self.is_trs_section(index),
                Close => self.format == Format::Trs && depth == 0,
                _ if !(could_start && after_term) => false,
                _ if depth > 0 => starts_line && section == Section::Eval,
                _ => starts_line || self.format == Format::Terms || (self.format == Format::Trs && has_arrow),
            };
            if ends_before && index > 0 {
                return index;
            }
            if could_start && starts_line {
                line_start = Some((index, depth));
            }
            match (kind, line_start) {
                (Arrow, Some((start, there))) if there == depth && (has_arrow || depth > 0) => return start,
                (Arrow, _) => (has_arrow, line_start) = (true, None),
                (Open | OpenBrace, _) => depth += 1,
                (Close | CloseBrace, _) => depth = depth.saturating_sub(1),
                _ => {}
            }
            after_term = self.leaves_a_term(index, kind, after_term);
            index += 1;
        }
        index
    }

    /// Whether a keyword begins the next item, rather than being misused as a name.
    pub fn is_boundary(&mut self, index: usize, could_end_here: bool) -> bool {
        let is_name = |reader: &mut Self| match reader.kind(index + 1) {
            // Not so before a comment in the style `(* … *)`.
            Some(Open) => reader.word(index + 2) != "*" || reader.is(index + 3, Open),
            next => matches!(next, Some(Close | Comma | Arrow)),
        };
        !self.format.is_lrr() || (could_end_here && !is_name(self))
    }

    /// An operator between two terms waits for the second.
    fn leaves_a_term(&mut self, index: usize, kind: TokenKind, after_term: bool) -> bool {
        match kind {
            Name if after_term => !self.is_bare_operator(index),
            _ => kind.ends_term() || kind == Otherwise || (kind == Invalid && !after_term),
        }
    }
}
