//! A value is one word, whose low three bits say what it is.
//!
//! | tag | value |
//! |---|---|
//! | `000` | an integer of 61 bits |
//! | `001` | the address of an evaluated object |
//! | `010` | the address of a thunk, which may have been evaluated since |
//! | `100` | a constant: a boolean, a character, or a symbol without arguments |

use lrr_core::{Head, Literal, SymbolId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value(pub(super) u64);

const FIRST_CHAR: u64 = 4;
const FIRST_SYMBOL: u64 = FIRST_CHAR + char::MAX as u64 + 1;

impl Value {
    pub const TAG_BITS: u32 = 3;
    pub const TAG_MASK: u64 = 7;
    pub const NODE_TAG: u64 = 1;
    pub const THUNK_TAG: u64 = 2;
    const CONSTANT_TAG: u64 = 4;

    pub const FALSE: Self = Self::constant(0);
    pub const TRUE: Self = Self::constant(1);
    /// No term: a primitive's way to say "nothing".
    pub const NONE: Self = Self::constant(2);

    const fn constant(number: u64) -> Self {
        Self(number << Self::TAG_BITS | Self::CONSTANT_TAG)
    }

    pub fn bool(value: bool) -> Self {
        Self::constant(value.into())
    }

    pub fn symbol(symbol: SymbolId) -> Self {
        Self::constant(FIRST_SYMBOL + symbol.index() as u64)
    }

    #[inline]
    pub fn int(value: i64) -> Option<Self> {
        value.checked_mul(1 << Self::TAG_BITS).map(|bits| Self(bits as u64))
    }

    /// A length or a multiplicity, which is far below the largest small integer.
    #[inline]
    pub fn count(count: u64) -> Self {
        Self(count << Self::TAG_BITS)
    }

    #[inline]
    pub fn as_count(self) -> u64 {
        self.0 >> Self::TAG_BITS
    }

    /// The value of a head without arguments, unless it needs an object.
    pub fn immediate(head: &Head) -> Option<Self> {
        match head {
            Head::Symbol(symbol) => Some(Self::symbol(*symbol)),
            Head::Literal(Literal::Int(value)) => Self::int(*value),
            Head::Literal(Literal::Bool(value)) => Some(Self::bool(*value)),
            Head::Literal(Literal::Char(value)) => Some(Self::constant(FIRST_CHAR + u64::from(*value))),
            _ => None,
        }
    }

    /// The inverse of [`Self::immediate`].
    #[inline]
    pub(super) fn immediate_head(self) -> Head {
        if let Some(value) = self.as_int() {
            return Head::Literal(Literal::Int(value));
        }
        match self.0 >> Self::TAG_BITS {
            number @ FIRST_SYMBOL.. => Head::Symbol(SymbolId::from_index((number - FIRST_SYMBOL) as usize)),
            number @ FIRST_CHAR.. => Head::Literal(Literal::Char(
                char::from_u32((number - FIRST_CHAR) as u32).expect("it was made from a character"),
            )),
            number => Head::Literal(Literal::Bool(number == 1)),
        }
    }

    pub fn bits(self) -> u64 {
        self.0
    }

    #[inline]
    pub fn as_int(self) -> Option<i64> {
        (self.0 & Self::TAG_MASK == 0).then_some(self.0 as i64 >> Self::TAG_BITS)
    }

    #[inline]
    pub fn is_node(self) -> bool {
        self.0 & Self::NODE_TAG != 0
    }

    #[inline]
    pub fn is_thunk(self) -> bool {
        self.0 & Self::THUNK_TAG != 0
    }

    #[inline]
    pub fn is_pointer(self) -> bool {
        self.0 & (Self::NODE_TAG | Self::THUNK_TAG) != 0
    }

    #[inline]
    pub(super) fn address(self) -> usize {
        (self.0 & !Self::TAG_MASK) as usize
    }
}
