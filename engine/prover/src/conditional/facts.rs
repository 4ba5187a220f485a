//! What true conditions say of the normal forms of their parts, and whether that can all be so.

use std::cmp::Ordering;

use lrr_core::{Builtin, Head, Limit, Literal, Program, Subterm, Term};

use crate::budget::Budget;
use crate::terms::{boolean, is_constructed, is_value};

/// Past these, further facts and alternatives are ignored, which can only hide a contradiction.
const MAX_TERMS: usize = 48;
const MAX_ALTERNATIVES: usize = 64;

/// Each `(term, value)` says that the term normalizes to that boolean.
type Claims<'a> = Vec<(Subterm<'a>, bool)>;

#[derive(Clone, Default)]
struct Facts<'a> {
    truths: Claims<'a>,
    equal: Vec<[Subterm<'a>; 2]>,
    different: Vec<[Subterm<'a>; 2]>,
    /// The first is below the second; strictly, if the flag is set.
    ordered: Vec<([Subterm<'a>; 2], bool)>,
    /// Pairs of claims of which one holds.
    choices: Vec<([Subterm<'a>; 2], bool)>,
}

pub fn contradictory(program: &Program, conditions: &[Term], budget: &mut Budget) -> Result<bool, Limit> {
    let (mut cases, mut splits) = (vec![Facts::of(program, conditions)], 0);
    while let Some(mut facts) = cases.pop() {
        budget.spend(conditions.iter().map(|condition| condition.root().size() * MAX_TERMS).sum())?;
        if facts.conflict(program) {
            continue;
        }
        splits += 1;
        let Some((either, value)) = facts.choices.pop().filter(|_| splits < MAX_ALTERNATIVES) else { return Ok(false) };
        cases.extend(either.map(|term| facts.clone().with(program, vec![(term, value)])));
    }
    Ok(true)
}

/// Terms that rewrite to a known value wherever `conditions` hold, with that value.
pub fn known_values(program: &Program, conditions: &[Term]) -> Vec<(Term, Term)> {
    let facts = Facts::of(program, conditions);
    let truths = facts.truths.iter().map(|&(term, value)| (term, boolean(value)));
    let equations = facts.equal.iter().flat_map(|&[a, b]| [(a, b), (b, a)]);
    let values = equations.filter(|&(_, value)| is_value(program, value)).map(|(term, value)| (term, value.to_term()));
    let reducible = truths.chain(values).filter(|&(term, _)| !is_constructed(program, term));
    reducible.take(MAX_TERMS).map(|(term, value)| (term.to_term(), value)).collect()
}

impl<'a> Facts<'a> {
    fn of(program: &Program, conditions: &'a [Term]) -> Self {
        Self::default().with(program, conditions.iter().map(|condition| (condition.root(), true)).collect())
    }

    fn with(mut self, program: &Program, mut claims: Claims<'a>) -> Self {
        while let Some((term, value)) = claims.pop().filter(|_| self.truths.len() < MAX_TERMS) {
            self.truths.push((term, value));
            // A built-in that has rules of the user's may mean anything.
            let Some(builtin) = term.symbol().filter(|&s| !program.is_defined(s)).and_then(|s| s.builtin()) else {
                continue;
            };
            let mut arguments = term.arguments();
            let Some(a) = arguments.next() else { continue };
            let b = arguments.next().unwrap_or(a);
            match builtin {
                Builtin::Not => claims.push((a, !value)),
                Builtin::And | Builtin::Or if value == (builtin == Builtin::And) => {
                    claims.extend([(a, value), (b, value)]);
                }
                Builtin::And | Builtin::Or => self.choices.push(([a, b], value)),
                Builtin::Equal | Builtin::NotEqual if value == (builtin == Builtin::Equal) => {
                    self.equal.push([a, b]);
                    for (side, other) in [(a, b), (b, a)] {
                        if let Head::Literal(Literal::Bool(value)) = other.head() {
                            claims.push((side, *value));
                        }
                    }
                }
                Builtin::Equal | Builtin::NotEqual => self.different.push([a, b]),
                Builtin::Less | Builtin::LessOrEqual | Builtin::Greater | Builtin::GreaterOrEqual => {
                    let ascends = matches!(builtin, Builtin::Less | Builtin::LessOrEqual) == value;
                    let strict = matches!(builtin, Builtin::Less | Builtin::Greater) == value;
                    self.ordered.push((if ascends { [a, b] } else { [b, a] }, strict));
                }
                _ => {}
            }
        }
        self
    }

    fn conflict(&self, program: &Program) -> bool {
        let booleans = [boolean(false), boolean(true)];
        let mut classes = Classes::default();
        let truths = self.truths.iter().map(|&(term, value)| [term, booleans[usize::from(value)].root()]);
        truths.chain(self.equal.iter().copied()).for_each(|pair| classes.merge(pair));
        if self.different.iter().any(|&[a, b]| classes.of(a) == classes.of(b)) {
            return true;
        }
        let mut edges: Vec<_> =
            self.ordered.iter().map(|&([a, b], strict)| (classes.of(a), classes.of(b), strict)).collect();
        for (index, &(a, of_a)) in classes.0.iter().enumerate() {
            for &(b, of_b) in &classes.0[..index] {
                if of_a == of_b && constructors_clash(program, a, b) {
                    return true;
                }
                if let (Head::Literal(a), Head::Literal(b)) = (a.head(), b.head()) {
                    match a.compare_values(b) {
                        Some(Ordering::Less) => edges.push((of_a, of_b, true)),
                        Some(Ordering::Greater) => edges.push((of_b, of_a, true)),
                        Some(Ordering::Equal) => edges.extend([(of_a, of_b, false), (of_b, of_a, false)]),
                        None => {}
                    }
                }
            }
        }
        edges.iter().any(|&(low, high, strict)| strict && leads(&edges, high, low))
    }
}

/// Terms, each with a number that those with the same normal form share.
#[derive(Default)]
struct Classes<'a>(Vec<(Subterm<'a>, usize)>);

impl<'a> Classes<'a> {
    fn of(&mut self, term: Subterm<'a>) -> usize {
        self.0.iter().find(|(known, _)| *known == term).map(|&(_, class)| class).unwrap_or_else(|| {
            self.0.push((term, self.0.len()));
            self.0.len() - 1
        })
    }

    fn merge(&mut self, [a, b]: [Subterm<'a>; 2]) {
        let (from, to) = (self.of(a), self.of(b));
        self.0.iter_mut().filter(|(_, class)| *class == from).for_each(|(_, class)| *class = to);
    }
}

fn constructors_clash(program: &Program, a: Subterm<'_>, b: Subterm<'_>) -> bool {
    // A predicate that has no rules yet is taken as unknown, not as false.
    let is_boolean = |term: Subterm<'_>| matches!(term.head(), Head::Literal(Literal::Bool(_)));
    if is_boolean(a) && b.arity() > 0 || is_boolean(b) && a.arity() > 0 {
        return false;
    }
    let mut pending = vec![(a, b)];
    while let Some((a, b)) = pending.pop() {
        if is_constructed(program, a) && is_constructed(program, b) {
            if a.head() != b.head() {
                return true;
            }
            pending.extend(a.arguments().zip(b.arguments()));
        }
    }
    false
}

fn leads(edges: &[(usize, usize, bool)], from: usize, to: usize) -> bool {
    let (mut reached, mut next) = (vec![from], 0);
    while let Some(&class) = reached.get(next) {
        for &(low, high, _) in edges {
            if low == class && !reached.contains(&high) {
                reached.push(high);
            }
        }
        next += 1;
    }
    reached.contains(&to)
}
