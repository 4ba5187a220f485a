//! The ranked alphabet of the automata: every function symbol, and every literal that a left side tests.

use std::ops::Index;
use std::sync::Arc;

use lrr_core::{Builtin, Head, Literal, Rule, Signature, SymbolId};
use rustc_hash::FxHashMap;

use crate::forms::is_ordered;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Letter(pub(super) u32);

impl Letter {
    /// Any machine integer without a letter of its own.
    pub(super) const INTEGER: Self = Self(0);
    /// Any other literal without a letter of its own.
    pub(super) const LITERAL: Self = Self(1);
    pub(super) const VARIABLE: Self = Self(2);
    pub const FALSE: Self = Self(3);
    pub const TRUE: Self = Self(4);
    const FIRST_SYMBOL: u32 = 5;

    pub const fn of(symbol: SymbolId) -> Self {
        Self(Self::FIRST_SYMBOL + symbol.index() as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Whether the letter stands for many constants, which the words after a node's header tell apart.
    pub(super) fn has_payload(self) -> bool {
        self.0 < Self::FALSE.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// No step can change it. Literals and the variables of a term to evaluate are constructors too.
    Constructor,
    Function,
    Builtin(Builtin),
    /// A set or a function with axioms. Its arguments have no fixed places, so an automaton does not look at them.
    Variadic,
}

pub struct Rank {
    pub kind: Kind,
    /// The arguments that have fixed places.
    pub arity: u32,
    pub has_rules: bool,
    pub memo: bool,
    pub(super) head: Option<Head>,
}

pub struct Alphabet {
    pub signature: Arc<Signature>,
    ranks: Vec<Rank>,
    literals: FxHashMap<Literal, Letter>,
}

impl Alphabet {
    pub(super) fn new<'a>(signature: &Arc<Signature>, rules: impl Iterator<Item = &'a Rule>) -> Self {
        let mut alphabet = Self { signature: signature.clone(), ranks: Vec::new(), literals: FxHashMap::default() };
        alphabet.ranks.resize_with(Letter::FALSE.index(), || Rank::constant(None));
        alphabet.add_literal(&Literal::Bool(false));
        alphabet.add_literal(&Literal::Bool(true));
        alphabet.ranks.extend(signature.ids().map(|id| {
            let (kind, arity) = match id.builtin() {
                _ if is_ordered(signature, id) => (Kind::Variadic, 0),
                builtin => (builtin.map_or(Kind::Constructor, Kind::Builtin), signature[id].arity as u32),
            };
            Rank { kind, arity, ..Rank::constant(Some(Head::Symbol(id))) }
        }));
        for left in rules.map(|rule| rule.left.root()) {
            let root = left.symbol().expect("a rule that runs starts with a function");
            let rank = &mut alphabet.ranks[Letter::of(root).index()];
            rank.has_rules = true;
            rank.memo = signature[root].memo && !signature[root].theory.is_associative();
            if rank.kind == Kind::Constructor {
                rank.kind = Kind::Function;
            }
            for part in left.subterms() {
                if let Head::Literal(literal) = part.head() {
                    alphabet.add_literal(literal);
                }
            }
        }
        alphabet
    }

    pub fn size(&self) -> usize {
        self.ranks.len()
    }

    /// `None` for a variable, and for a literal that no left side tests.
    pub fn letter(&self, head: &Head) -> Option<Letter> {
        match head {
            Head::Symbol(symbol) => Some(Letter::of(*symbol)),
            Head::Literal(literal) => self.literals.get(literal).copied(),
            Head::Var(_) => None,
        }
    }

    pub(super) fn symbol(&self, letter: Letter) -> SymbolId {
        SymbolId::from_index((letter.0 - Letter::FIRST_SYMBOL) as usize)
    }

    fn add_literal(&mut self, literal: &Literal) {
        self.literals.entry(literal.clone()).or_insert_with(|| {
            self.ranks.push(Rank::constant(Some(Head::Literal(literal.clone()))));
            Letter(self.ranks.len() as u32 - 1)
        });
    }
}

impl Rank {
    fn constant(head: Option<Head>) -> Self {
        Self { kind: Kind::Constructor, arity: 0, has_rules: false, memo: false, head }
    }
}

impl Index<Letter> for Alphabet {
    type Output = Rank;

    #[inline]
    fn index(&self, letter: Letter) -> &Rank {
        &self.ranks[letter.index()]
    }
}
