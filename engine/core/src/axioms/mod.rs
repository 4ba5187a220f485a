//! Terms modulo associativity, commutativity and units: their canonical form, the one matcher, and unification.
//!
//! In a *canonical* term, an application of an associative function is flat: it has two or more arguments, none
//! with the same head and none its unit. The arguments of a commutative function ascend in the term order. Two
//! terms are equal modulo the axioms exactly when their canonical forms are the same.
//!
//! Rules and terms to evaluate are kept as written. [`flatten`] and [`with_collapses`] prepare them for an engine,
//! which keeps its own terms canonical and shows them to the matcher as a [`Store`].

mod attempt;
mod bank;
mod flat;
mod pattern;
mod planner;
mod roles;
mod search;
mod store;
#[cfg(test)]
mod tests;
mod unify;

pub use bank::{Bank, BankId};
pub use flat::{flat_forms, flatten, with_collapses};
pub use pattern::{Pattern, Role};
pub use roles::roles;
pub use search::{Binding, Focus, Match, Search};
pub use store::{Entry, Store, bisect, combine, sort_entries};
pub use unify::{Unifiers, unify};

use crate::{Signature, Subterm};

/// The axioms of a binary function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Theory {
    #[default]
    Free,
    Commutative,
    Associative,
    AssociativeCommutative,
}

impl Theory {
    pub fn is_associative(self) -> bool {
        matches!(self, Self::Associative | Self::AssociativeCommutative)
    }

    pub fn is_commutative(self) -> bool {
        matches!(self, Self::Commutative | Self::AssociativeCommutative)
    }
}

/// The axioms of the function at the root.
#[inline]
pub fn theory_of(signature: &Signature, term: Subterm<'_>) -> Theory {
    term.symbol().map_or(Theory::Free, |symbol| signature[symbol].theory)
}

/// Whether the function at the root has any.
#[inline]
pub fn has_axioms(signature: &Signature, term: Subterm<'_>) -> bool {
    theory_of(signature, term) != Theory::Free
}
