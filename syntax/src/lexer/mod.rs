//! Text to tokens, one at a time. A token depends on no text but its own and the few bytes after it.

mod foreign;
mod lrr;

pub(crate) use foreign::{is_ari_attribute, is_ari_name_part, is_rec_name_part, is_trs_name_part};

use crate::token::{LINE_ENDS, is_blank};
use crate::{Format, Token, TokenKind};

/// How far past the end of a token the lexer may look to find that end.
const LOOKAHEAD: usize = 12;

pub(crate) struct Lexer<'text> {
    text: &'text str,
    format: Format,
    position: usize,
    reach: usize,
    after_term: bool,
}

impl<'text> Lexer<'text> {
    pub fn new(text: &'text str, format: Format) -> Lexer<'text> {
        Lexer { text, format, position: 0, reach: 0, after_term: false }
    }

    /// The next token. `rem … ;` and `(COMMENT …)` are comments only `between_items`.
    pub fn next(&mut self, between_items: bool) -> Option<Token> {
        let start = self.skip_blanks() as usize;
        let first = self.rest().chars().next()?;
        let kind = match self.format {
            Format::Module | Format::Terms => self.lrr_token(first, between_items),
            Format::Rec => self.rec_token(first),
            Format::Ari => self.ari_token(first),
            Format::Trs => self.trs_token(first, between_items),
        };
        if kind != TokenKind::Comment {
            self.after_term = kind.ends_term() || kind == TokenKind::Otherwise;
        }
        Some(Token { kind, span: (start..self.position).into() })
    }

    /// Goes to the start of the next token, and tells where that is.
    pub fn skip_blanks(&mut self) -> u32 {
        self.eat_while(is_blank);
        self.position as u32
    }

    /// Whether only blanks are left of this line.
    pub fn at_line_end(&mut self) -> bool {
        self.eat_while(|c| is_blank(c) && !LINE_ENDS.contains(&c));
        self.rest().is_empty() || self.rest().starts_with(LINE_ENDS)
    }

    pub fn seek(&mut self, position: u32) {
        self.look_at(self.position);
        self.position = position as usize;
    }

    pub fn look_at(&mut self, position: usize) {
        self.reach = self.reach.max(position + LOOKAHEAD);
    }

    /// No byte from here on has had a part in any token. Past the text if its end has.
    pub fn reach(&self) -> usize {
        self.reach.max(self.position + LOOKAHEAD)
    }

    fn rest(&self) -> &'text str {
        &self.text[self.position..]
    }

    fn eat_while(&mut self, accepts: impl Fn(char) -> bool) -> &'text str {
        let rest = self.rest();
        let length = rest.find(|c| !accepts(c)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.position += if found { prefix.len() } else { 0 };
        found
    }

    /// Goes past `end`, or to the end of the text if there is none.
    fn eat_through(&mut self, end: &str) -> bool {
        let found = self.rest().find(end);
        self.position = found.map_or(self.text.len(), |at| self.position + at + end.len());
        found.is_some()
    }

    fn single(&mut self, first: char, kind: TokenKind) -> TokenKind {
        self.position += first.len_utf8();
        kind
    }

    fn line_comment(&mut self) -> TokenKind {
        self.eat_while(|c| !LINE_ENDS.contains(&c));
        TokenKind::Comment
    }

    /// The text between this quote and the next. Without one on the line, the token is the rest of the line.
    fn quoted(&mut self, quote: char, has_escapes: bool) -> Option<&'text str> {
        let content = &self.rest()[1..];
        let mut escaped = false;
        let length = content.find(|c| {
            let ends = LINE_ENDS.contains(&c) || (c == quote && !escaped);
            escaped = has_escapes && c == '\\' && !escaped;
            ends
        });
        let length = length.unwrap_or(content.len());
        let closed = content[length..].starts_with(quote);
        self.position += 1 + length + usize::from(closed);
        closed.then(|| &content[..length])
    }

    fn quoted_name(&mut self, quote: char) -> TokenKind {
        valid_if(self.quoted(quote, false).is_some_and(|name| !name.is_empty()), TokenKind::Name)
    }

    /// Whether the word just read stands after a whole term and is not applied to arguments, as a guard's keyword does.
    fn is_guard(&mut self) -> bool {
        let end = self.position as u32;
        let applied = self.after_term && !self.at_line_end() && self.rest().starts_with('(');
        self.seek(end);
        self.after_term && !applied
    }
}

fn valid_if(valid: bool, kind: TokenKind) -> TokenKind {
    if valid { kind } else { TokenKind::Invalid }
}
