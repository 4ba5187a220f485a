//! Where terms are kept: the graph of Tree and TGR, and Smaran's classes. The rewriter sees both as [`Terms`].

mod classes;
mod code;
mod dag;
mod slab;

pub use classes::Classes;
pub use code::Code;
pub use dag::Dag;
use lrr_core::{Head, TermView};
use rustc_hash::FxHashMap;

use crate::export::Numbered;
use crate::literals::outside_bytes;
use crate::watch::Class;

/// A node of the graph, or a class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Id(u32);

/// A subterm as it was when a list took note of it. It keeps nothing alive.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mark {
    pub id: Id,
    version: u32,
}

/// [`Terms::unpack`] may fill this many slots, however few arguments there are.
pub const LEAST_UNPACKED: usize = 6;

/// Methods that look at a term want an id that [`Terms::find`] has given. Those that store one take any.
///
/// A new term is held by nothing: it must become an argument, be retained, or be discarded.
pub trait Terms: Default {
    /// Whether equal terms are one, and steps are remembered. Only then can a term hold itself.
    const REMEMBERS: bool;

    /// Before each term. `tracks` turns on marks and the list of births.
    fn prepare(&mut self, tracks: bool);

    /// What the term has become.
    fn find(&self, id: Id) -> Id;

    fn code(&self, id: Id) -> Code;

    fn arguments(&self, id: Id) -> &[Id];

    /// Copies the arguments to the start of `slots`.
    fn unpack(&self, id: Id, slots: &mut [Id]);

    /// The don't-reduce mark.
    fn is_normal(&self, id: Id) -> bool;

    fn mark_normal(&mut self, id: Id);

    /// Whether a condition has failed here since the head last changed.
    fn is_refused(&self, id: Id) -> bool;

    fn mark_refused(&mut self, id: Id);

    /// A small integer, a boolean or a constant without rules.
    fn leaf(&mut self, code: Code) -> Id;

    fn boxed(&mut self, head: Head) -> Id;

    fn unbox(&self, id: Id) -> &Head;

    /// An `inert` head is marked don't-reduce if all its arguments are.
    fn build(&mut self, code: Code, arguments: impl ExactSizeIterator<Item = Id>, inert: bool) -> Id;

    /// Replaces the term, wherever it stands, by what [`Self::build`] would give.
    fn rewrite(&mut self, id: Id, code: Code, arguments: impl ExactSizeIterator<Item = Id>, inert: bool);

    /// Replaces the term, wherever it stands, by another.
    fn redirect(&mut self, id: Id, target: Id);

    fn retain(&mut self, id: Id);

    /// Undoes [`Self::retain`]. The term lasts until it is discarded.
    fn loosen(&mut self, id: Id);

    /// Recycles the term if nothing holds it.
    fn discard(&mut self, id: Id);

    /// `None` for what is normal, or no longer part of a term.
    fn mark(&self, id: Id) -> Option<Mark>;

    /// Whether the subterm is still there, with the same head, and not known to be normal.
    fn holds(&self, mark: Mark) -> bool;

    /// The reducible subterms that have come into the term since the list was last emptied.
    fn births(&mut self) -> &mut Vec<Mark>;

    /// A number below [`Self::count`], unless the id is the whole term.
    fn number(&self, id: Id) -> Option<usize>;

    fn count(&self) -> usize;

    fn bytes(&self) -> usize;

    /// Brings a signature up to date, and gives the class that already has it, with which it must be merged.
    fn congruent(&mut self, _id: Id) -> Option<Id> {
        None
    }

    /// For each class, a signature that stands for a finite term.
    fn oldest(&self) -> FxHashMap<Id, (Code, &[Id])> {
        FxHashMap::default()
    }

    fn table(&self) -> Option<Vec<Class>> {
        None
    }

    #[inline]
    fn head(&self, id: Id) -> Head {
        match self.code(id) {
            Code::BOXED => self.unbox(id).clone(),
            code => code.head(),
        }
    }

    fn literal(&mut self, head: Head) -> Id {
        match Code::of(&head) {
            Code::BOXED => self.boxed(head),
            code => self.leaf(code),
        }
    }

    #[inline]
    fn has_normal_arguments(&self, id: Id) -> bool {
        self.arguments(id).iter().all(|&argument| self.is_normal(self.find(argument)))
    }
}

/// Finite terms, as the built-ins and the term order see them.
pub struct View<'a, S> {
    pub terms: &'a S,
    pub has_variables: bool,
}

impl<S: Terms> TermView for View<'_, S> {
    type Node = Id;

    fn head_of(&self, id: Id) -> Head {
        self.terms.head(id)
    }

    fn arguments_of(&self, id: Id) -> impl ExactSizeIterator<Item = Id> {
        self.terms.arguments(id).iter().map(|&argument| self.terms.find(argument))
    }

    fn may_hold_variables(&self) -> bool {
        self.has_variables
    }
}

impl<S: Terms> Numbered for View<'_, S> {
    fn number(&self, id: Id) -> Option<usize> {
        self.terms.number(id)
    }

    fn bound(&self) -> usize {
        self.terms.count()
    }
}

fn bytes_of(head: &Head) -> usize {
    size_of::<Head>() + outside_bytes(head)
}
