//! The matches of a pattern, one at a time.
//!
//! All that a search remembers is the list of the choices that it made. To go on, it raises the last choice and
//! runs the plan again from the start. So it needs no undoing and no recursion, and it can be put aside as plain
//! numbers while conditions are evaluated and terms move.

use std::ops::Range;

use smallvec::SmallVec;

use super::attempt::{Attempt, Miss};
use super::{Pattern, Store};
use crate::{Limit, Meter};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Search {
    choices: SmallVec<[u64; 8]>,
    started: bool,
}

#[derive(Debug)]
pub struct Match<N> {
    /// By variable. One that is neither given nor in the patterns has none.
    pub bindings: SmallVec<[Option<Binding<N>>; 10]>,
    /// The arguments that a match with extension left over, before it and after it. Those of an AC term are after.
    pub extension: [Option<Binding<N>>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding<N> {
    pub term: N,
    /// For a new term of several arguments of a subject matched with extension: the index at which it starts in a
    /// sequence, or 0. Like that subject, it may be reducible at its root.
    pub part_from: Option<usize>,
}

/// Where the subject of a match with extension has changed since its parts were irreducible. Other matches may be
/// passed over, since there are none.
#[derive(Clone, Debug)]
pub enum Focus<N> {
    Everywhere,
    /// Without these entries of another flat term, the AC subject is irreducible.
    Fresh(N, Range<usize>),
    /// A match in the sequence ends after the first of these indices, and starts before the second.
    Seams(usize, usize),
}

impl Search {
    /// The search that has just given the match with these [choices](Self::choices).
    pub fn after(choices: impl IntoIterator<Item = u64>) -> Self {
        Self { choices: choices.into_iter().collect(), started: true }
    }

    pub fn choices(&self) -> &[u64] {
        &self.choices
    }

    /// The next match. `inputs` are the values of the given variables in order, then the subjects. They are
    /// canonical, and they and the focus are the same terms in every call. A match may come more than once.
    #[inline]
    pub fn next<S: Store>(
        &mut self,
        pattern: &Pattern,
        store: &mut S,
        (inputs, focus): (&[S::Node], &Focus<S::Node>),
        meter: &mut Meter,
    ) -> Result<Option<Match<S::Node>>, Limit> {
        loop {
            meter.tick()?;
            if std::mem::replace(&mut self.started, true) {
                let Some(last) = self.choices.last_mut() else { return Ok(None) };
                *last += 1;
            }
            match Attempt::new(store, focus, &mut self.choices, meter).run(pattern, inputs) {
                Ok(found) => return Ok(Some(found)),
                Err(Miss::Mismatch) => store.abandon_attempt(),
                Err(Miss::Limit(limit)) => return Err(limit),
            }
        }
    }
}
