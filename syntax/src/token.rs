use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// With its quotes, if any. Words that are keywords only in some places, such as `if`, are names too.
    Name,
    Keyword,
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

pub(crate) fn is_word_start(c: char) -> bool {
    c == '_' || c.is_alphabetic()
}

/// Combining accents count, so that a decomposed `é` is still one word.
pub(crate) fn is_word_part(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'' | '\u{300}'..='\u{36f}')
}

pub(crate) fn is_operator(c: char) -> bool {
    matches!(c, '+' | '-' | '*' | '/' | '%' | '<' | '>' | '=' | '!' | '&' | '|' | '^' | '~')
        || matches!(c, ':' | '@' | '$' | '?' | '.' | '\\')
}
