//! A pattern, compiled to the steps of a search.

use super::planner::{Planner, grouped};
use super::{Theory, theory_of};
use crate::{Head, Signature, Subterm, SymbolId};

/// Flat patterns, to be matched together against as many subjects.
#[derive(Debug)]
pub struct Pattern {
    pub(super) variables: usize,
    pub(super) given: Vec<Slot>,
    pub(super) extension: bool,
    pub(super) general: Plan,
    /// Together they find every match that takes one of the fresh arguments of an otherwise irreducible AC term.
    pub(super) anchored: Vec<Plan>,
    /// The number of arguments of the first pattern.
    pub(super) places: usize,
}

/// What the caller knows of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It has a value before the search starts.
    Given,
    /// The caller may reject a match for its value, as a condition does.
    Tested,
    /// The caller rejects every value that is not one argument, as a comparison rejects all but literals.
    Single,
    /// Any value will do, so matches that differ only in such variables may be passed over.
    Free,
}

#[derive(Debug, Default)]
pub(super) struct Plan {
    pub steps: Vec<Step>,
    pub slots: usize,
}

/// A place for a term: first the variables, then the subjects, then the subterms met on the way.
pub(super) type Slot = usize;

/// Lists are numbered in the order in which they are opened.
#[derive(Debug)]
pub(super) enum Step {
    /// Checks the head, and puts the arguments in consecutive slots, in either order if they commute.
    Decompose {
        slot: Slot,
        head: Head,
        arity: usize,
        first: Slot,
        commutes: bool,
    },
    Copy {
        from: Slot,
        to: Slot,
    },
    Equal(Slot, Slot),
    /// Reads the subject as a list of arguments of `function`.
    Open {
        slot: Slot,
        function: SymbolId,
    },
    /// Chooses one of the fresh arguments, with this head if there is one.
    Anchor {
        slot: Slot,
        head: Option<Head>,
    },
    /// Takes the arguments that a known term consists of.
    Locate {
        list: usize,
        slot: Slot,
        times: u64,
    },
    /// Takes one argument that agrees with the key.
    Strip {
        list: usize,
        slot: Slot,
        times: u64,
        key: Vec<KeyPart>,
    },
    /// Takes any part. With `once`, no other part would fare better than the first.
    Distribute {
        list: usize,
        slot: Slot,
        times: u64,
        once: bool,
    },
    /// Takes all that is left.
    Collect {
        list: usize,
        slot: Slot,
        times: u64,
    },
    /// Cuts the sequence that is matched with extension in two lists, around one argument if there is a `pivot`. A
    /// shortest match reaches at most so far before and after the cut.
    Split {
        pivot: Option<Slot>,
        before: Option<usize>,
        after: Option<usize>,
    },
    TakeOne {
        list: usize,
        slot: Slot,
        end: End,
    },
    TakeKnown {
        list: usize,
        slot: Slot,
        end: End,
    },
    /// Takes any number of arguments from one end.
    TakeRun {
        list: usize,
        slot: Slot,
        end: End,
    },
    /// Checks that nothing is left.
    Close {
        list: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Front,
    Back,
}

/// The start of a pattern in preorder, as far as it fixes the place of its instances in the term order.
#[derive(Debug)]
pub(super) enum KeyPart {
    Apply(Head, usize),
    Known(Slot),
    /// Nothing is known of the arguments, so the key ends here.
    HeadOnly(SymbolId),
}

impl Pattern {
    /// `roles` has one for each variable. With `extension`, the first pattern is the left side of a rule for an
    /// associative function, and may match a part of its subject's arguments.
    pub fn new(signature: &Signature, patterns: &[Subterm<'_>], roles: &[Role], extension: bool) -> Self {
        let mut occurrences = vec![0; roles.len()];
        patterns.iter().flat_map(|pattern| pattern.variables()).for_each(|variable| occurrences[variable.index()] += 1);
        let is_spare = roles.iter().zip(&occurrences).map(|(&role, &count)| role == Role::Free && count == 1).collect();
        let problem = Problem { signature, patterns, roles, is_spare, extension };
        let anchors = if extension { problem.anchors() } else { Vec::new() };
        Self {
            variables: roles.len(),
            given: (0..roles.len()).filter(|&variable| roles[variable] == Role::Given).collect(),
            extension,
            general: Planner::plan(&problem, None),
            anchored: anchors.into_iter().map(|anchor| Planner::plan(&problem, Some(anchor))).collect(),
            places: patterns[0].arity(),
        }
    }
}

pub(super) struct Problem<'a> {
    signature: &'a Signature,
    pub patterns: &'a [Subterm<'a>],
    pub roles: &'a [Role],
    /// By variable: it stands once, and any value will do.
    is_spare: Vec<bool>,
    pub extension: bool,
}

/// How a match can take a fresh argument.
#[derive(Clone, Copy)]
pub(super) enum Anchor<'a> {
    /// This argument of the pattern matches just that.
    Exactly(Subterm<'a>),
    /// This variable stands for several arguments, so its value has the AC function at its head.
    Within(Subterm<'a>),
}

/// Beyond this, a plan for each argument costs more than it saves.
const MOST_ANCHORED_PLACES: usize = 16;

impl<'a> Problem<'a> {
    /// None, if the general plan is as good. A spare variable needs none: it could as well take an old argument.
    fn anchors(&self) -> Vec<Anchor<'a>> {
        let top = self.patterns[0];
        let is_in_alien = |variable| top.arguments().any(|a| a.arity() > 0 && a.variables().any(|v| v == variable));
        let suits = |argument: Subterm<'_>| match argument.variable() {
            Some(variable) => self.is_spare[variable.index()] || is_in_alien(variable) || self.is_single(argument),
            None => self.is_single(argument),
        };
        // A ground application, or one of spare variables only, is found at once or not at all.
        let is_found_at_once = |argument: Subterm<'_>| match argument.variable() {
            Some(_) => !self.is_single(argument),
            None => argument.is_ground() || argument.arguments().all(|part| self.is_spare(part)),
        };
        let scans = top.arguments().any(|argument| !is_found_at_once(argument));
        if !self.theory(top).is_commutative()
            || top.arity() > MOST_ANCHORED_PLACES
            || !top.arguments().all(suits)
            || !scans
        {
            return Vec::new();
        }
        let items = grouped(top).into_iter().map(|item| item.pattern).filter(|&pattern| !self.is_spare(pattern));
        items
            .flat_map(|item| [Some(Anchor::Exactly(item)), (!self.is_single(item)).then_some(Anchor::Within(item))])
            .flatten()
            .collect()
    }

    pub fn theory(&self, pattern: Subterm<'_>) -> Theory {
        theory_of(self.signature, pattern)
    }

    /// Whether it always matches exactly one argument. Most variables do not, nor does what a unit lets collapse.
    pub fn is_single(&self, pattern: Subterm<'_>) -> bool {
        match *pattern.head() {
            Head::Var(variable) => self.roles[variable.index()] == Role::Single,
            Head::Symbol(symbol) => self.signature[symbol].unit.is_none(),
            Head::Literal(_) => true,
        }
    }

    pub fn is_spare(&self, pattern: Subterm<'_>) -> bool {
        pattern.variable().is_some_and(|variable| self.is_spare[variable.index()])
    }
}
