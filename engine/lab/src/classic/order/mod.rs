//! The reduction strategies. Each only proposes places: the rewriter tries them, and tells what came of it.

mod alu_list;
mod ds_list;
mod ring;
mod walk;

pub use alu_list::AluList;
pub use ds_list::DsList;
pub use walk::Walk;

use super::run::{Run, Verdict};
use super::terms::{Id, Terms};
use crate::classic::Strategy;

/// A strategy at work on one term, or on one condition.
pub trait Order: Sized {
    fn begin<S: Terms>(strategy: Strategy, run: &mut Run<'_, '_, S>, root: Id) -> Self;

    fn next<'a, S: Terms>(&mut self, run: &mut Run<'a, '_, S>, last: Verdict<'a>) -> Next;

    /// When its condition is normal.
    fn end<S: Terms>(self, _run: &mut Run<'_, '_, S>) {}

    fn bytes(&self) -> usize;
}

pub enum Next {
    Try(Place),
    /// The root is normal, or never will be because of this class.
    Done(Option<Id>),
}

pub struct Place {
    /// As `find` gives it, and not marked normal.
    pub id: Id,
    pub aim: Aim,
}

#[derive(Clone, Copy)]
pub enum Aim {
    AnyChange,
    /// The rule with this number.
    Candidate(u32),
    /// Only a merge with a class that has the same signature.
    Cascade,
}

impl Next {
    #[inline]
    fn at(id: Id) -> Self {
        Self::Try(Place { id, aim: Aim::AnyChange })
    }
}

/// Drops stale entries from a list whenever it has doubled, so that it stays in proportion to the term.
#[derive(Default)]
struct Pruning(usize);

impl Pruning {
    const LEAST: usize = 64;

    fn is_due(&self, length: usize) -> bool {
        length > 2 * self.0 + Self::LEAST
    }

    fn prune<T>(&mut self, list: &mut Vec<T>, holds: impl FnMut(&T) -> bool) {
        if self.is_due(list.len()) {
            list.retain(holds);
            self.0 = list.len();
        }
    }
}
