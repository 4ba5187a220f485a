//! The rules as written, and the arguments to which they themselves may pass something other than an integer.
//!
//! A proof may assume integers of whoever calls the program, but not against the program's own calls.

use std::sync::Arc;

use lrr_core::{Builtin, Head, Literal, Rule, Subterm, SymbolId, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::integers::{builtin, is_arithmetic, may_divide_by_zero};

pub struct Original {
    pub rules: Vec<Arc<Rule>>,
    floats: FxHashSet<Place>,
    non_numbers: FxHashSet<Place>,
}

/// Where a value can be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Argument(SymbolId, usize),
    Result(SymbolId),
    /// Of the rule with this index.
    Variable(usize, VarId),
    /// A subterm of a right side or a condition. All are numbered in one run.
    Part(usize),
}

/// What is followed through the rules.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stray {
    /// A float, also within a larger term.
    Float,
    /// A term that no comparison with a number decides.
    NonNumber,
}

impl Original {
    pub fn new(rules: Vec<Arc<Rule>>) -> Self {
        let [floats, non_numbers] = [Stray::Float, Stray::NonNumber].map(|stray| reached(&rules, stray));
        Self { rules, floats, non_numbers }
    }

    pub fn may_pass_float(&self, function: SymbolId, argument: usize) -> bool {
        self.floats.contains(&Place::Argument(function, argument))
    }

    pub fn may_pass_non_number(&self, function: SymbolId, argument: usize) -> bool {
        self.non_numbers.contains(&Place::Argument(function, argument))
    }
}

/// The places to which a stray value that a rule builds may come.
fn reached(rules: &[Arc<Rule>], stray: Stray) -> FxHashSet<Place> {
    let defined: FxHashSet<_> = rules.iter().filter_map(|rule| rule.left.root().symbol()).collect();
    let (mut onward, mut pending, mut parts) = (FxHashMap::<Place, Vec<Place>>::default(), Vec::new(), 0);
    let mut flow = |from, to| onward.entry(from).or_default().push(to);
    for (index, rule) in rules.iter().enumerate() {
        let Some(function) = rule.left.root().symbol() else { continue };
        for (argument, pattern) in rule.left.root().arguments().enumerate() {
            for variable in pattern.variables().filter(|_| stray == Stray::Float || pattern.variable().is_some()) {
                flow(Place::Argument(function, argument), Place::Variable(index, variable));
            }
        }
        flow(Place::Part(parts), Place::Result(function));
        for body in rule.body().map(|body| body.root()) {
            let place = |part| Place::Part(parts + body.position_of(part));
            for part in body.subterms() {
                let arguments = part.arguments().map(place);
                match *part.head() {
                    Head::Var(variable) => flow(Place::Variable(index, variable), place(part)),
                    Head::Symbol(callee) if defined.contains(&callee) => {
                        arguments
                            .enumerate()
                            .for_each(|(argument, from)| flow(from, Place::Argument(callee, argument)));
                        flow(Place::Result(callee), place(part));
                    }
                    _ if stray.is_made_by(part) => pending.push(place(part)),
                    _ if stray.passes_through(part) => arguments.for_each(|from| flow(from, place(part))),
                    _ => {}
                }
            }
            parts += body.size();
        }
    }
    let mut reached = FxHashSet::default();
    while let Some(place) = pending.pop() {
        pending.extend(onward.remove(&place).into_iter().flatten());
        reached.extend(matches!(place, Place::Argument(..)).then_some(place));
    }
    reached
}

impl Stray {
    fn is_made_by(self, term: Subterm<'_>) -> bool {
        match (self, term.head()) {
            (Self::Float, head) => matches!(head, Head::Literal(Literal::Float(_))),
            (_, Head::Literal(literal)) => !matches!(literal, Literal::Int(_) | Literal::BigInt(_) | Literal::Float(_)),
            _ => may_divide_by_zero(term) || !(is_arithmetic(term) || is_count(term)),
        }
    }

    fn passes_through(self, term: Subterm<'_>) -> bool {
        is_arithmetic(term) || self == Self::Float && builtin(term).is_none()
    }
}

fn is_count(term: Subterm<'_>) -> bool {
    matches!(builtin(term), Some(Builtin::Card | Builtin::Length))
}
