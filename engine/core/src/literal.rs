//! Booleans, numbers, characters and strings.

use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::sync::Arc;

use dashu_int::IBig;

/// A constant of a built-in type. Each value has one representation, so `==` is equality of terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Bool(bool),
    Int(i64),
    /// Always outside the range of `i64`: build it with [`Literal::integer`].
    BigInt(Arc<IBig>),
    Float(Float),
    Char(char),
    Text(Arc<String>),
}

impl Literal {
    pub fn integer(value: IBig) -> Self {
        i64::try_from(&value).map_or_else(|_| Self::BigInt(Arc::new(value)), Self::Int)
    }

    pub fn text(value: impl Into<String>) -> Self {
        Self::Text(Arc::new(value.into()))
    }

    pub fn to_integer(&self) -> Option<IBig> {
        match self {
            Self::Int(value) => Some((*value).into()),
            Self::BigInt(value) => Some((**value).clone()),
            _ => None,
        }
    }

    /// Orders two numbers by exact value, or two characters, or two strings.
    pub fn compare_values(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(b)),
            (Self::Char(a), Self::Char(b)) => Some(a.cmp(b)),
            (Self::Text(a), Self::Text(b)) => Some(a.cmp(b)),
            (Self::Float(a), Self::Float(b)) => Some(a.value().total_cmp(&b.value())),
            (Self::Float(a), _) => Some(a.compare_with_integer(&other.to_integer()?)),
            (_, Self::Float(b)) => Some(b.compare_with_integer(&self.to_integer()?).reverse()),
            _ => Some(self.to_integer()?.cmp(&other.to_integer()?)),
        }
    }

    fn family(&self) -> u8 {
        match self {
            Self::Int(_) | Self::BigInt(_) | Self::Float(_) => 0,
            Self::Bool(_) => 1,
            Self::Char(_) => 2,
            Self::Text(_) => 3,
        }
    }
}

/// Numbers ascending (an integer before the float of equal value), then booleans, characters and strings.
impl Ord for Literal {
    fn cmp(&self, other: &Self) -> Ordering {
        let tie_break = |literal: &Self| matches!(literal, Self::Float(_) | Self::Bool(true));
        let by_value = self.compare_values(other).unwrap_or_else(|| self.family().cmp(&other.family()));
        by_value.then(tie_break(self).cmp(&tie_break(other)))
    }
}

impl PartialOrd for Literal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Writes the literal so that it reads back as itself.
impl fmt::Display for Literal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => write!(out, "{value}"),
            Self::Int(value) => write!(out, "{value}"),
            Self::BigInt(value) => write!(out, "{value}"),
            Self::Float(value) => write!(out, "{value}"),
            Self::Char(value) => write_quoted(out, '\'', value.encode_utf8(&mut [0; 4])),
            Self::Text(value) => write_quoted(out, '"', value),
        }
    }
}

fn write_quoted(out: &mut fmt::Formatter<'_>, quote: char, text: &str) -> fmt::Result {
    // Reading composes all but escapes.
    let reads_back = lrr_syntax::is_composed(text);
    out.write_char(quote)?;
    for character in text.chars() {
        match character {
            '\n' => out.write_str("\\n")?,
            '\r' => out.write_str("\\r")?,
            '\t' => out.write_str("\\t")?,
            _ if character == quote || character == '\\' => write!(out, "\\{character}")?,
            _ if character.is_control() || !(reads_back || character.is_ascii()) => {
                write!(out, "\\u{{{:x}}}", u32::from(character))?
            }
            _ => out.write_char(character)?,
        }
    }
    out.write_char(quote)
}

/// A finite float, never negative zero. The language has no spelling for the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Float(u64);

impl Float {
    pub fn new(value: f64) -> Option<Self> {
        value.is_finite().then(|| Self((value + 0.0).to_bits()))
    }

    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }

    fn compare_with_integer(self, integer: &IBig) -> Ordering {
        let whole = self.value().floor();
        let exact = IBig::try_from(whole).expect("the floor of a finite float is an integer");
        exact.cmp(integer).then(if self.value() > whole { Ordering::Greater } else { Ordering::Equal })
    }
}

impl fmt::Display for Float {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shortest = format!("{:?}", self.value());
        match shortest.split_once('e') {
            Some((digits, exponent)) if !digits.contains('.') => write!(out, "{digits}.0e{exponent}"),
            _ => out.write_str(&shortest),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn float(value: f64) -> Literal {
        Literal::Float(Float::new(value).unwrap())
    }

    #[test]
    fn literals_print_as_they_are_written() {
        let literals = [float(2.0), float(1e300), float(-0.0), Literal::Char('\''), Literal::text("a\"'\n\u{1}")];
        assert_eq!(literals.map(|l| l.to_string()), ["2.0", "1.0e300", "0.0", r"'\''", r#""a\"'\n\u{1}""#]);
    }

    #[test]
    fn numbers_are_ordered_by_exact_value() {
        let ascending = [
            float(-1e300),
            Literal::Int(-1),
            float(-0.5),
            Literal::Int(1 << 53),
            float((1u64 << 53) as f64),
            Literal::Int((1 << 53) + 1),
            Literal::integer(IBig::from(u64::MAX)),
            Literal::Bool(false),
            Literal::Bool(true),
            Literal::Char('a'),
            Literal::text(""),
        ];
        for (i, a) in ascending.iter().enumerate() {
            for (j, b) in ascending.iter().enumerate() {
                assert_eq!(a.cmp(b), i.cmp(&j), "{a} and {b}");
            }
        }
    }
}
