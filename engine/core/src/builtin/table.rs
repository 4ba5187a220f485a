//! Each built-in's name, parameters and manual entry.

use crate::SymbolId;

macro_rules! builtins {
    ($($variant:ident $name:literal ($($parameter:ident),+) $manual:literal)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin {
            $($variant),+
        }

        impl Builtin {
            /// In the order of their symbol ids.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),+ }
            }

            pub fn parameters(self) -> &'static [&'static str] {
                match self { $(Self::$variant => &[$(stringify!($parameter)),+]),+ }
            }

            /// A sentence or two of Markdown.
            pub fn manual(self) -> &'static str {
                match self { $(Self::$variant => $manual),+ }
            }
        }
    };
}

builtins! {
    Add "+" (x, y) "The sum of two numbers. Integers never overflow; a float operand gives a float."
    Subtract "-" (x, y) "The difference of two numbers. Integers never overflow; a float operand gives a float."
    Multiply "*" (x, y) "The product of two numbers. Integers never overflow; a float operand gives a float."
    Divide "/" (x, y) "The quotient, which for two integers is truncated towards zero. Division by zero stays as it is."
    Remainder "%" (x, y) "The remainder of `/`, with the sign of `x`. Division by zero stays as it is."
    Increment "inc" (x) "The number `x` plus one."
    Decrement "dec" (x) "The number `x` minus one."
    Greater ">" (x, y) "Whether `x` is greater than `y`, for two numbers, two characters or two strings."
    Less "<" (x, y) "Whether `x` is less than `y`, for two numbers, two characters or two strings."
    GreaterOrEqual ">=" (x, y) "Whether `x` is at least `y`, for two numbers, two characters or two strings."
    LessOrEqual "<=" (x, y) "Whether `x` is at most `y`, for two numbers, two characters or two strings."
    Equal "=" (x, y) "Whether two normal forms are the same term. Different terms that hold variables stay undecided."
    NotEqual "!=" (x, y) "Whether two normal forms differ. Different terms that hold variables stay undecided."
    And "and" (p, q) "Whether both booleans are `true`. `and(false, q)` never evaluates `q`."
    Or "or" (p, q) "Whether either boolean is `true`. `or(true, q)` never evaluates `q`."
    Xor "xor" (p, q) "Whether exactly one of two booleans is `true`."
    Not "not" (p) "The opposite of a boolean."
    Union "union" (s, t) "The set of the elements that are in `s` or in `t`."
    Intersect "intersect" (s, t) "The set of the elements that are in both `s` and `t`."
    Insert "insert" (x, s) "The set `s` with the ground term `x`."
    Delete "delete" (x, s) "The set `s` without the ground term `x`."
    Member "member" (x, s) "Whether the ground term `x` is in the set `s`."
    Nth "nth" (n, s) "The `n`-th element of the set `s` in the term order, counting from 1."
    Card "card" (s) "The number of elements of a set."
    Concat "concat" (s, t) "The string `s` followed by the string `t`."
    Length "length" (s) "The number of characters in a string."
}

impl Builtin {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|builtin| builtin.name() == name)
    }

    pub fn arity(self) -> usize {
        self.parameters().len()
    }

    pub const fn symbol(self) -> SymbolId {
        SymbolId::from_index(self as usize)
    }
}
