//! The one way in which built-ins, ordering and printing look at a term, wherever it is stored.

use std::hash::Hash;

use crate::Head;

pub trait TermView {
    /// Equal nodes are equal terms. Different nodes may be equal terms too.
    type Node: Copy + Eq + Hash;

    fn head_of(&self, node: Self::Node) -> Head;

    fn arguments_of(&self, node: Self::Node) -> impl ExactSizeIterator<Item = Self::Node>;

    /// `false` promises that every term in the store is ground, which spares built-ins a traversal.
    fn may_hold_variables(&self) -> bool {
        true
    }
}
