//! One head of a rule: a pattern for one term.

use lrr_core::axioms::{Pattern, Role, Theory};
use lrr_core::{Head, Program, Signature, Subterm, SymbolId, Term};

use crate::forms::is_ordered;

/// A call with more symbols, or whose function has more rules, is not transparent: testing each takes quadratic time.
const MOST_COMPARED: usize = 64;

pub struct RuleHead {
    pub pattern: Term,
    /// By position in the pattern.
    pub places: Vec<Place>,
    pub source: Source,
    pub matcher: Matcher,
    /// The places of the variables that earlier heads bind. Their values are the key in the index.
    pub keys: Vec<usize>,
}

pub struct Place {
    pub kind: Kind,
    /// The position of the parent, and which of its arguments this is.
    pub parent: (usize, usize),
    /// A call here may be matched before it is in toplevel normal form: see [`is_transparent`].
    pub is_transparent: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A literal, or a function without axioms.
    Free,
    /// A function with axioms. With a unit it can collapse, and match a term with another head.
    Axioms { collapses: bool },
    /// A variable. It `binds` at its first place in the rule, and a `strict` one needs a normal form.
    Variable { binds: bool, strict: bool },
}

/// Where the term for a head comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// It is the active term.
    Active,
    /// It is the whole of an associative term, and the pattern may match a part of it.
    Whole,
    /// A removed head: a sibling of the active operand.
    Sibling,
    /// A kept head.
    Context,
}

pub enum Matcher {
    /// A pattern without axioms, which has at most one match.
    Syntactic,
    /// A variable with a value, which may be several operands.
    Known(usize),
    /// The shared matcher, and the variables that it is given.
    Shared(Pattern, Vec<usize>),
}

/// What a rule does with one of its variables.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub in_heads: usize,
    pub in_conditions: bool,
    /// The conditions can hold only if it is one operand.
    pub is_single: bool,
    /// An earlier head binds it.
    pub is_bound: bool,
}

impl RuleHead {
    /// Marks its variables as bound. A head that `waits` in an index is not looked at again before its rule's conditions
    /// are checked, so what they test must be normal.
    pub fn new(signature: &Signature, pattern: Subterm<'_>, source: Source, waits: bool, usage: &mut [Usage]) -> Self {
        let (mut places, mut keys, mut given) = (Vec::new(), Vec::new(), Vec::new());
        let mut roles = Vec::new();
        for (variable, usage) in usage.iter().enumerate() {
            given.extend(usage.is_bound.then_some(variable));
            // What a spare variable takes of a conjunction is lost to the kept heads.
            let is_tested = usage.in_conditions || usage.in_heads > 1 || source == Source::Whole && waits;
            roles.push(match (usage.is_bound, is_tested) {
                (true, _) => Role::Given,
                _ if usage.is_single => Role::Single,
                (false, true) => Role::Tested,
                (false, false) => Role::Free,
            });
        }
        let (mut parents, mut free_from) = (vec![(0, 0); pattern.size()], 0);
        for (position, part) in pattern.subterms().enumerate() {
            for (index, argument) in part.arguments().enumerate() {
                parents[pattern.position_of(argument)] = (position, index);
            }
            let kind = match *part.head() {
                Head::Var(variable) => {
                    keys.extend((roles[variable.index()] == Role::Given && position >= free_from).then_some(position));
                    let usage = &mut usage[variable.index()];
                    let strict = usage.in_heads > 1 || waits && usage.in_conditions;
                    Kind::Variable { binds: !std::mem::replace(&mut usage.is_bound, true), strict }
                }
                Head::Symbol(symbol) if signature[symbol].theory != Theory::Free => {
                    free_from = free_from.max(position + part.size());
                    Kind::Axioms { collapses: signature[symbol].unit.is_some() }
                }
                _ => Kind::Free,
            };
            places.push(Place { kind, parent: parents[position], is_transparent: false });
        }
        let matcher = match pattern.variable() {
            Some(variable) if !keys.is_empty() => Matcher::Known(variable.index()),
            _ if free_from == 0 => Matcher::Syntactic,
            _ => Matcher::Shared(Pattern::new(signature, &[pattern], &roles, source == Source::Whole), given),
        };
        Self { pattern: pattern.to_term(), places, source, matcher, keys }
    }

    pub fn mark_transparent_calls(&mut self, program: &Program) {
        for (place, part) in self.places.iter_mut().zip(self.pattern.root().subterms()).skip(1) {
            place.is_transparent = place.kind == Kind::Free && is_transparent(program, part);
        }
    }

    /// The head of every term that it matches, if they have one in common.
    pub fn functor(&self) -> Option<&Head> {
        let is_fixed = matches!(self.places[0].kind, Kind::Free | Kind::Axioms { collapses: false });
        is_fixed.then(|| self.pattern.root().head())
    }

    /// The arguments to follow from the root to this position.
    pub fn path_to(&self, mut position: usize) -> Vec<usize> {
        let mut path = Vec::new();
        while position > 0 {
            let (parent, index) = self.places[position].parent;
            path.push(index);
            position = parent;
        }
        path.reverse();
        path
    }

    /// The first conjunction below the root, with a function that one of its conjuncts must have.
    pub fn inner_conjunction(&self, signature: &Signature) -> Option<(usize, SymbolId)> {
        let position = self.places.iter().position(|place| matches!(place.kind, Kind::Axioms { .. }))?;
        let part = self.pattern.root().at(position);
        let conjunct = part.arguments().find_map(Subterm::symbol)?;
        (position > 0 && signature[part.symbol()?].conjunction).then_some((position, conjunct))
    }
}

/// Whether this part of a pattern is a call that clashes with each rule of its function, and looks only where they all
/// look. A term that matches it is then in toplevel normal form, and what it demands the rules would demand too.
fn is_transparent(program: &Program, call: Subterm<'_>) -> bool {
    let (signature, Some(function)) = (program.signature(), call.symbol()) else { return false };
    let has_order = |part: Subterm<'_>| part.symbol().is_some_and(|symbol| is_ordered(signature, symbol));
    let clashes = |left: Subterm<'_>| {
        let (mut pending, mut has_clashed) = (vec![(call, left)], false);
        while let Some((own, other)) = pending.pop() {
            match own.variable() {
                Some(_) => {}
                None if other.variable().is_some() || has_order(own) || has_order(other) => return false,
                None if own.head() == other.head() => pending.extend(own.arguments().zip(other.arguments())),
                None => has_clashed = true,
            }
        }
        has_clashed
    };
    let rules = program.rules_for(function);
    function.builtin().is_none()
        && !signature[function].memo
        && call.size() <= MOST_COMPARED
        && (1..=MOST_COMPARED).contains(&rules.len())
        && rules.iter().all(|&id| clashes(program.rule(id).left.root()))
}
