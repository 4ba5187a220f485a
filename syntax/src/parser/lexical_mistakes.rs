//! Why a piece of text is no token.

use super::reader::Reader;
use super::syntax_error;
use crate::literal::unescape;
use crate::token::LINE_ENDS;
use crate::unicode::DASHES;
use crate::{Diagnostic, Edit, Format, Span, TokenKind};

/// What word processors and papers print for our signs.
const LOOKALIKES: &[(&str, &str)] = &[
    ("“”„‟«»", "\""),
    ("‘’‚‛′´", "'"),
    (DASHES, "-"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("×∗", "*"),
    ("÷", "/"),
    ("（", "("),
    ("）", ")"),
    ("，", ","),
    ("；;", ";"),
];

impl Reader<'_> {
    /// The error in a token, if it is invalid.
    pub fn lexical_mistake(&mut self, index: usize) -> Option<Diagnostic> {
        let text = self.word(index);
        let first = text.chars().next().filter(|_| self.is(index, TokenKind::Invalid))?;
        let span = self.span(index);
        let start = |length: usize| Span::new(span.start, span.start + length as u32);
        let unclosed = |opener: &str, closer: &str| {
            syntax_error(start(opener.len()), format!("this `{opener}` is never closed by `{closer}`"))
        };
        Some(match first {
            'r' => unclosed("rem", ";")
                .with_help("A `rem` comment runs up to a `;`, and a `#` comment to the end of its line."),
            'M' => unclosed("META", "END-META"),
            '(' => unclosed("(COMMENT", ")"),
            '"' if !self.format.is_lrr() => syntax_error(span, "this format has no strings"),
            '"' | '\'' if self.format.is_lrr() => quoted_literal(text, span),
            '`' | '|' if text.len() == 2 && text.ends_with(first) => syntax_error(span, "a name cannot be empty"),
            '`' | '|' if self.format != Format::Rec => syntax_error(span, "this quoted name is not closed on its line"),
            '0'..='9' | '-' if self.format.is_lrr() => syntax_error(span, "this number is too large for a float"),
            '[' | ']' if self.format.is_lrr() => syntax_error(span, "LRR has no square brackets")
                .with_help("A list is written `:(1, :(2, nil))`, and a set `{1, 2}`."),
            '→' | '⟶' | '⟹' | '↦' | '⇒' | '=' => self.wrong_arrow(index),
            _ => self.stray_character(first, span),
        })
    }

    /// Where any sign can be part of a name, `−>` is a valid token.
    pub fn typographic_arrow(&mut self, index: usize) -> Option<Diagnostic> {
        let (word, start) = (self.word(index), self.span(index).start);
        let dash = word.chars().next().filter(|&c| DASHES.contains(c) && word[c.len_utf8()..].starts_with('>'))?;
        Some(self.stray_character(dash, Span::new(start, start + dash.len_utf8() as u32)))
    }

    fn stray_character(&mut self, found: char, span: Span) -> Diagnostic {
        let Some((kin, plain)) = LOOKALIKES.iter().find(|(kin, _)| kin.contains(found)) else {
            let shown = if found.is_control() { String::new() } else { format!("`{found}` ") };
            let error = syntax_error(span, format!("the character {shown}(U+{:04X}) cannot stand here", found as u32));
            return if self.format.is_lrr() {
                error.with_help("In backquotes, a name may hold any character.")
            } else {
                error
            };
        };
        let mut edits = vec![Edit::new(span, *plain)];
        if matches!(*plain, "\"" | "'") {
            let rest = &self.text[span.end as usize..];
            let stop = rest.char_indices().find(|(_, c)| LINE_ENDS.contains(c) || kin.contains(*c));
            self.look_at(span.end as usize + stop.map_or(rest.len(), |(at, _)| at));
            let closer = stop.filter(|(_, c)| kin.contains(*c));
            edits.extend(closer.map(|(at, c)| Edit::new(Span::from(at..at + c.len_utf8()).shifted(span.end), *plain)));
        }
        typographic(found, span, plain).with_edits(format!("Write `{plain}`"), edits)
    }
}

fn typographic(found: char, span: Span, plain: &str) -> Diagnostic {
    syntax_error(span, format!("`{found}` is a typographic sign, where `{plain}` is needed"))
        .with_help("Word processors and PDF files put these in.")
}

fn quoted_literal(text: &str, span: Span) -> Diagnostic {
    let (quote, rest) = text.split_at(1);
    let what = if quote == "'" { "character" } else { "string" };
    let escapes_last = |content: &str| (content.len() - content.trim_end_matches('\\').len()) % 2 == 1;
    let Some(content) = rest.strip_suffix(quote).filter(|content| !escapes_last(content)) else {
        let (kin, _) = LOOKALIKES.iter().find(|(_, plain)| *plain == quote).expect("both quotes are listed");
        // Two are a pair inside the text.
        let mut lookalikes = rest.char_indices().filter(|&(_, c)| kin.contains(c));
        if let (Some((at, closer)), None) = (lookalikes.next(), lookalikes.next()) {
            let place = Span::from(at..at + closer.len_utf8()).shifted(span.start + 1);
            return typographic(closer, place, quote).with_fix(format!("Write `{quote}`"), place, quote);
        }
        let end = span.start + 1 + rest.trim_end_matches([' ', '\t', ';', ')']).len() as u32;
        return syntax_error(span, format!("this {what} is not closed on its line"))
            .with_help("A line break inside quotes is written `\\n`.")
            .with_fix(format!("Insert `{quote}`"), Span::empty(end), quote);
    };
    match unescape(content) {
        Err(escape) => syntax_error(Span::from(escape).shifted(span.start + 1), "this is not an escape")
            .with_help(r#"The escapes are `\n`, `\r`, `\t`, `\0`, `\\`, `\'`, `\"` and `\u{1F600}`."#),
        Ok(_) => syntax_error(span, "single quotes hold exactly one character")
            .with_help("A string stands in double quotes.")
            .with_fix("Make it a string", span, format!("\"{}\"", content.replace("\\\"", "\"").replace('"', "\\\""))),
    }
}
