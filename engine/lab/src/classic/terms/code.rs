//! Integer encoding: the head of a term is one word.

use lrr_core::{Head, Literal, SymbolId};

/// An odd word is a small integer. Any other ends in the bits `10`, and indexes the table of functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Code(pub(super) u32);

impl Code {
    /// A node on the free list.
    pub const FREE: Self = Self::numbered(0);
    /// What has become another node, or was merged into another class.
    pub const FORWARD: Self = Self::numbered(1);
    /// A class without an unreduced signature.
    pub const EXHAUSTED: Self = Self::numbered(2);
    /// A variable, or a literal that needs more than a word.
    pub const BOXED: Self = Self::numbered(3);
    pub const FALSE: Self = Self::numbered(4);
    pub const TRUE: Self = Self::numbered(5);
    pub const FIRST_SYMBOL: usize = 6;

    const fn numbered(number: usize) -> Self {
        Self((number as u32) << 2 | 2)
    }

    pub const fn of_symbol(symbol: SymbolId) -> Self {
        Self::numbered(Self::FIRST_SYMBOL + symbol.index())
    }

    #[inline]
    pub fn of_truth(truth: bool) -> Self {
        if truth { Self::TRUE } else { Self::FALSE }
    }

    #[inline]
    pub fn of_integer(value: i64) -> Option<Self> {
        (-1 << 30..1 << 30).contains(&value).then_some(Self((value as u32) << 1 | 1))
    }

    pub fn of(head: &Head) -> Self {
        match head {
            Head::Symbol(symbol) => Self::of_symbol(*symbol),
            Head::Literal(Literal::Bool(truth)) => Self::of_truth(*truth),
            Head::Literal(Literal::Int(value)) => Self::of_integer(*value).unwrap_or(Self::BOXED),
            _ => Self::BOXED,
        }
    }

    #[inline]
    pub fn integer(self) -> Option<i64> {
        (self.0 & 1 == 1).then_some(i64::from(self.0 as i32 >> 1))
    }

    /// Not for an integer.
    #[inline]
    pub fn index(self) -> usize {
        (self.0 >> 2) as usize
    }

    pub fn symbol(self) -> Option<SymbolId> {
        let index = self.index().checked_sub(Self::FIRST_SYMBOL).filter(|_| self.integer().is_none())?;
        Some(SymbolId::from_index(index))
    }

    /// Of a symbol, a boolean or an integer.
    #[inline]
    pub fn head(self) -> Head {
        match (self.integer(), self.symbol()) {
            (Some(value), _) => Head::Literal(Literal::Int(value)),
            (_, Some(symbol)) => Head::Symbol(symbol),
            _ => Head::Literal(Literal::Bool(self == Self::TRUE)),
        }
    }
}
