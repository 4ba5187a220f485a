//! Tokens, and the classes of characters that they are made of.

use unicode_normalization::char::is_combining_mark;

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// With its quotes, if any. `eval` and the axioms are names too, even where they open a section.
    Name,
    Keyword,
    /// `if` after a whole term or `otherwise`.
    If,
    /// REC's `and-if`.
    AndIf,
    /// `otherwise` after a whole term.
    Otherwise,
    Integer,
    Float,
    Bool,
    Char,
    String,
    Open,
    Close,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    /// Between the sides of a rule: `=>` in LRR, `->` elsewhere.
    Arrow,
    /// `==`, or REC's `=`.
    Equals,
    /// REC's `<>`.
    Differs,
    /// REC's `:`.
    Colon,
    /// After the context of a rule.
    Backslash,
    Comment,
    /// Text that is no token.
    Invalid,
}

impl TokenKind {
    pub(crate) fn is_literal(self) -> bool {
        matches!(self, Self::Integer | Self::Float | Self::Bool | Self::Char | Self::String)
    }

    pub(crate) fn starts_term(self) -> bool {
        self.is_literal() || matches!(self, Self::Name | Self::OpenBrace)
    }

    pub(crate) fn ends_term(self) -> bool {
        self.is_literal() || matches!(self, Self::Name | Self::Close | Self::CloseBrace)
    }
}

/// Editors leave byte-order marks, zero-width spaces and a closing Ctrl-Z in files, where nobody sees them.
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

pub(crate) const LINE_ENDS: [char; 2] = ['\n', '\r'];

pub(crate) fn count_line_ends(text: &str) -> usize {
    text.matches(LINE_ENDS).count() - text.matches("\r\n").count()
}

pub(crate) fn is_word_start(c: char) -> bool {
    c == '_' || c.is_alphabetic()
}

/// Combining accents count, so that a decomposed `é` is still one word.
pub(crate) fn is_word_part(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'') || (!c.is_ascii() && is_combining_mark(c))
}

pub(crate) fn is_operator(c: char) -> bool {
    matches!(c, '+' | '-' | '*' | '/' | '%' | '<' | '>' | '=' | '!' | '&' | '|' | '^' | '~')
        || matches!(c, ':' | '@' | '$' | '?' | '.' | '\\')
}
