//! The function symbols of a program.

use std::sync::Arc;

use crate::Builtin;
use crate::axioms::Theory;

/// Every signature starts with the built-ins, `nil`, `:` and the set former, at fixed ids.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    symbols: Vec<Symbol>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    /// The name as it must be written in the program's format, quotes included.
    pub spelling: Arc<str>,
    /// An associative function has the arity 2, and takes two or more arguments.
    pub arity: usize,
    pub memo: bool,
    pub theory: Theory,
    /// The constant that is the identity of this associative function.
    pub unit: Option<SymbolId>,
    /// Whether this AC function is a conjunction, which context rules look through.
    pub conjunction: bool,
}

impl Symbol {
    pub fn new(spelling: impl Into<Arc<str>>, arity: usize) -> Self {
        Self { spelling: spelling.into(), arity, memo: false, theory: Theory::Free, unit: None, conjunction: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolId(u32);

impl SymbolId {
    pub const NIL: Self = Self(Builtin::ALL.len() as u32);
    pub const CONS: Self = Self(Self::NIL.0 + 1);
    /// `{a, b}`, with any number of arguments. In a normal form they ascend strictly in the term order.
    pub const SET: Self = Self(Self::NIL.0 + 2);

    pub const fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub fn builtin(self) -> Option<Builtin> {
        Builtin::ALL.get(self.index()).copied()
    }

    pub fn is_predefined(self) -> bool {
        self <= Self::SET
    }
}

impl Default for Signature {
    fn default() -> Self {
        let builtins = Builtin::ALL.iter().map(|builtin| Symbol::new(builtin.name(), builtin.arity()));
        Self { symbols: builtins.chain([Symbol::new("nil", 0), Symbol::new(":", 2), Symbol::new("{}", 0)]).collect() }
    }
}

impl Signature {
    pub fn add(&mut self, symbol: Symbol) -> SymbolId {
        self.symbols.push(symbol);
        SymbolId::from_index(self.symbols.len() - 1)
    }

    pub fn has_axioms(&self) -> bool {
        self.symbols.iter().any(|symbol| symbol.theory != Theory::Free)
    }

    pub fn ids(&self) -> impl ExactSizeIterator<Item = SymbolId> + use<> {
        (0..self.symbols.len()).map(SymbolId::from_index)
    }
}

impl std::ops::Index<SymbolId> for Signature {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.index()]
    }
}

impl std::ops::IndexMut<SymbolId> for Signature {
    fn index_mut(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.symbols[id.index()]
    }
}
