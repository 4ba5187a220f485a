//! The values of literals, and their escapes.

use std::ops::Range;

use crate::composed;

/// The value of a literal.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal<'text> {
    /// Decimal digits, perhaps after a `-`.
    Integer(&'text str),
    /// Always finite.
    Float(f64),
    Bool(bool),
    Char(char),
    String(String),
}

impl Literal<'_> {
    /// `text` is a token that the lexer took for a literal.
    pub(crate) fn read(text: &str) -> Literal<'_> {
        let content = || unescape(&text[1..text.len() - 1]).unwrap_or_default();
        match text.as_bytes()[0] {
            b't' | b'f' => Literal::Bool(text == "true"),
            b'"' => Literal::String(content()),
            b'\'' => Literal::Char(content().chars().next().unwrap_or_default()),
            _ if text.contains(['.', 'e', 'E']) => Literal::Float(text.parse().unwrap_or_default()),
            _ => Literal::Integer(text),
        }
    }
}

/// The characters that the text between two quotes stands for, or the place of its first bad escape.
/// What is written out is composed, and what is escaped stays as it is.
pub(crate) fn unescape(text: &str) -> Result<String, Range<usize>> {
    let mut content = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        content.push_str(&composed(plain));
        let (meaning, length) = read_escape(escape);
        let start = text.len() - escape.len();
        content.push(meaning.ok_or(start - 1..start + length)?);
        rest = &escape[length..];
    }
    content.push_str(&composed(rest));
    Ok(content)
}

/// The character meant by what follows a backslash, and how many bytes say so.
fn read_escape(text: &str) -> (Option<char>, usize) {
    if let Some((digits, _)) = text.strip_prefix("u{").and_then(|rest| rest.split_once('}')) {
        return (u32::from_str_radix(digits, 16).ok().and_then(char::from_u32), digits.len() + "u{}".len());
    }
    match text.chars().next() {
        Some('n') => (Some('\n'), 1),
        Some('r') => (Some('\r'), 1),
        Some('t') => (Some('\t'), 1),
        Some('0') => (Some('\0'), 1),
        Some(c @ ('\\' | '\'' | '"')) => (Some(c), 1),
        other => (None, other.map_or(0, char::len_utf8)),
    }
}
