//! Proofs as data: what the search hands to the checker, and what is then worded for the user.

use lrr_core::{Head, RuleId, Term};
use rustc_hash::FxHashMap;

use super::check::Termination;
use crate::reach::Redex;

pub enum Certificate {
    Yes(Confluent),
    /// For a program with conditions, `otherwise` or built-ins.
    ProgramYes(ProgramConfluent),
    No(Conversion, Separation),
    /// Two steps after which evaluation ends in different normal forms.
    ProgramNo(Term, [Redex; 2]),
}

/// Why a system of unconditional rules, in which every symbol is a plain name, is confluent.
#[derive(Clone)]
pub enum Confluent {
    /// Each peak that the criterion asks about has a diagram of the shape that it asks for, or equal sides.
    Peaks(Criterion, Vec<Diagram>),
    /// The decision procedure for rules without variables says so.
    Ground,
    /// The system with more rules at its end is confluent. Each leads from a term along steps of the rules before it.
    Added(Vec<(Term, Vec<Redex>)>, Box<Confluent>),
    /// A part is confluent, and by its rules the sides of every other rule can be converted into one another.
    Removed(Box<Part>, Vec<(RuleId, Conversion)>),
    /// The rules are left-linear, and no rule overlaps one of another part.
    Commuting(Vec<Part>),
    /// The rules respect these sorts, and the rules that can apply within a term of any one sort are in one part.
    Sorted(Sorts, Vec<Part>),
}

#[derive(Clone)]
pub enum Criterion {
    DevelopmentClosed,
    StronglyClosed,
    Simultaneous,
    KnuthBendix(Termination),
    /// The weak rules of the termination proof are the equations, and its strict rules all the others.
    Modulo(Termination),
    /// A confluent part, relative to which the other rules terminate.
    Relative(Termination, Box<Part>),
    CriticalPairSystem(Termination),
    Labelling(Labelling),
}

#[derive(Clone)]
pub struct Labelling {
    /// Two labels for each rule: one for each direction of a peak.
    pub labels: [Vec<u32>; 2],
    /// Whether the peaks are the parallel ones. If not, the rules are linear.
    pub parallel: bool,
    /// A confluent part that holds every rule with a label 0. Both its labels are then 0.
    pub base: Option<Box<Part>>,
}

#[derive(Clone)]
pub enum ProgramConfluent {
    /// The rules are unconditional and left-linear, so they commute with the built-ins.
    Commutes(Confluent),
    /// The rules are left-linear, and the conditions rule out every overlap whose sides differ.
    Orthogonal,
    /// Every overlap is ruled out or evaluates to one term.
    Decreasing(Termination),
}

#[derive(Clone)]
pub struct Part {
    pub rules: Vec<RuleId>,
    pub proof: Confluent,
}

/// The sort of each symbol's result (place 0) and arguments.
pub type Sorts = FxHashMap<(Head, usize), usize>;

/// Redexes of one term, in preorder, that do not overlap and are contracted together.
pub type Step = Vec<Redex>;

/// Two steps from one term, whose variables are numbered by their first occurrence.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Peak {
    pub source: Term,
    /// In an ordinary critical peak, the one inner redex.
    pub many: Step,
    /// At the root, except in some simultaneous peaks.
    pub single: Redex,
}

#[derive(Clone, Debug)]
pub struct Diagram {
    pub peak: Peak,
    /// From the result of `many`, and from that of `single`, to one term.
    pub paths: [Vec<Step>; 2],
}

/// Terms of which each is one step from the next, in either direction.
#[derive(Clone, Debug)]
pub struct Conversion {
    pub start: Term,
    pub links: Vec<Link>,
}

#[derive(Clone, Debug)]
pub struct Link {
    pub redex: Redex,
    /// Whether the step leads to `term` or comes from it.
    pub forward: bool,
    pub term: Term,
}

/// Why the ends of a conversion have no common reduct.
#[derive(Clone, Debug)]
pub enum Separation {
    /// They differ in a part that no step can change. Normal forms are the simplest case.
    Caps,
    /// Each has at most this many reducts, and none is shared.
    Finite(usize),
    Automata([Automaton; 2]),
}

/// A bottom-up tree automaton. Variables are constants to it.
#[derive(Clone, Debug, Default)]
pub struct Automaton {
    pub states: usize,
    pub transitions: Vec<Transition>,
    pub accepting: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    pub head: Head,
    pub arguments: Vec<usize>,
    pub target: usize,
}

impl Conversion {
    pub fn end(&self) -> &Term {
        self.links.last().map_or(&self.start, |link| &link.term)
    }

    pub fn reversed(&self) -> Self {
        let before: Vec<_> = std::iter::once(&self.start).chain(self.links.iter().map(|link| &link.term)).collect();
        let flip =
            |(link, term): (&Link, &&Term)| Link { redex: link.redex, forward: !link.forward, term: (*term).clone() };
        Self { start: self.end().clone(), links: self.links.iter().zip(&before).rev().map(flip).collect() }
    }

    /// `next` starts where this one ends.
    pub fn then(mut self, next: Self) -> Self {
        self.links.extend(next.links);
        self
    }
}
