//! Finds loops by unfolding: a call `s =>+ C[t]` is narrowed, forwards or backwards, until `t` is an instance of `s`.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::hash::BuildHasher;
use std::sync::Arc;

use lrr_core::{Head, Limit, Rule, Subterm, SymbolId, Term, TermIndex, Unifier, VarId};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::termination::certificate::Loop;
use crate::termination::check::{accepted, loops};
use crate::terms::{Renumbering, map_variables, pruned, variable_bound};

/// How much larger than the call that it starts from an unfolding may grow.
const MAX_GROWTH: usize = 200;
const BYTES_PER_NODE: usize = 32;
const BYTES_PER_CANDIDATE: usize = 96;
const MAX_BYTES: usize = 400 << 20;

/// A rule, and the position in its right side of a call that may be part of a loop.
pub type Seed = (usize, usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// A best-first search, smallest terms first, that can be resumed.
pub struct Unfolding<'a> {
    rules: &'a [Arc<Rule>],
    direction: Direction,
    /// Rules by the side that narrowing unifies with; and seeds, for steps at the root.
    inner: TermIndex<usize>,
    outer: TermIndex<Seed>,
    /// The symbols at the root of those sides of rules, unless one is a variable.
    changing: Option<FxHashSet<SymbolId>>,
    unseen: Vec<Seed>,
    queue: BinaryHeap<Reverse<(usize, Candidate)>>,
    expanded: Vec<Expanded>,
    seen: FxHashSet<u64>,
    room: usize,
    max_size: usize,
}

/// Terms are built again when their turn comes: most never get one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    parent: Option<u32>,
    step: Move,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Move {
    Root(Seed),
    Inner { rule: usize, position: usize },
}

struct Expanded {
    origin: Candidate,
    /// The caller and the call.
    sides: [Term; 2],
    cost: usize,
}

impl<'a> Unfolding<'a> {
    /// `usable` are indices of plain rules.
    pub fn new(rules: &'a [Arc<Rule>], usable: &[usize], seeds: &[Seed], direction: Direction, memory: usize) -> Self {
        let side = |rule: usize, position| match direction {
            Direction::Forward => rules[rule].left.root(),
            Direction::Backward => rules[rule].right.root().at(position),
        };
        let (mut inner, mut outer) = (TermIndex::default(), TermIndex::default());
        usable.iter().for_each(|&rule| inner.insert(side(rule, 0), rule));
        seeds.iter().for_each(|&(rule, position)| outer.insert(side(rule, position), (rule, position)));
        let largest = usable.iter().map(|&rule| rules[rule].left.root().size() + rules[rule].right.root().size()).max();
        Self {
            rules,
            direction,
            inner,
            outer,
            changing: usable.iter().map(|&rule| side(rule, 0).symbol()).collect(),
            unseen: seeds.iter().rev().copied().collect(),
            queue: BinaryHeap::new(),
            expanded: Vec::new(),
            seen: FxHashSet::default(),
            room: MAX_BYTES.min(memory / 8),
            max_size: largest.unwrap_or(0) + MAX_GROWTH,
        }
    }

    /// Goes on for about `work`.
    pub fn advance(&mut self, work: u64, budget: &mut Budget) -> Result<Option<Loop>, Limit> {
        let end = budget.spent().saturating_add(work);
        while budget.spent() < end && self.room > 0 {
            let candidates = if let Some(seed) = self.unseen.pop() {
                vec![Candidate { parent: None, step: Move::Root(seed) }]
            } else if let Some(Reverse((_, origin))) = self.queue.pop() {
                self.expand(origin, budget)?
            } else {
                break;
            };
            for candidate in candidates {
                if let Some(found) = self.offer(candidate, budget)? {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    fn offer(&mut self, candidate: Candidate, budget: &mut Budget) -> Result<Option<Loop>, Limit> {
        let Some(sides) = self.build(candidate, budget)? else { return Ok(None) };
        if !self.seen.insert(FxBuildHasher.hash_one(&sides)) {
            return Ok(None);
        }
        if let Some(start) = semi_unify(&sides, self.max_size, budget)?
            && let Some(found) = self.witness(candidate, start, budget)?
        {
            return Ok(Some(found));
        }
        self.room = self.room.saturating_sub(BYTES_PER_CANDIDATE);
        let size: usize = sides.iter().map(|side| side.root().size()).sum();
        self.queue.push(Reverse((4 * size + self.cost(candidate), candidate)));
        Ok(None)
    }

    /// Narrowing into a variable is seldom of use, and possible almost everywhere.
    fn cost(&self, candidate: Candidate) -> usize {
        let Some(parent) = candidate.parent.map(|parent| &self.expanded[parent as usize]) else { return 0 };
        let is_variable = |position| parent.sides[self.end()].root().at(position).variable().is_some();
        parent.cost
            + if matches!(candidate.step, Move::Inner { position, .. } if is_variable(position)) { 12 } else { 1 }
    }

    /// The side that is narrowed.
    fn end(&self) -> usize {
        usize::from(self.direction == Direction::Forward)
    }

    fn expand(&mut self, origin: Candidate, budget: &mut Budget) -> Result<Vec<Candidate>, Limit> {
        let Some(sides) = self.build(origin, budget)? else { return Ok(Vec::new()) };
        let (term, parent) = (sides[self.end()].root(), Some(self.expanded.len() as u32));
        let mut steps: Vec<_> = self.outer.unifiable(term).map(|&seed| Move::Root(seed)).collect();
        budget.spend(term.size() * (8 + term.size() / 4))?;
        if steps.is_empty() && !self.can_go_on(term, budget)? {
            return Ok(Vec::new());
        }
        for (position, part) in term.subterms().enumerate().skip(1) {
            if part.variable().is_none_or(|variable| term.variables().filter(|&other| other == variable).count() > 1) {
                let known = steps.len();
                steps.extend(self.inner.unifiable(part).map(|&rule| Move::Inner { rule, position }));
                budget.spend(8 * (steps.len() - known))?;
            }
        }
        self.room = self.room.saturating_sub(BYTES_PER_NODE * (sides[0].root().size() + sides[1].root().size()));
        self.expanded.push(Expanded { origin, cost: self.cost(origin), sides });
        Ok(steps.into_iter().map(|step| Candidate { parent, step }).collect())
    }

    /// Whether steps inside the term may make way for one at its root.
    fn can_go_on(&self, term: Subterm<'_>, budget: &mut Budget) -> Result<bool, Limit> {
        let Some(changing) = &self.changing else { return Ok(true) };
        budget.spend(4 * term.size())?;
        let shape = pruned(term, |position, part| {
            let may_change = position > 0 && part.symbol().is_some_and(|symbol| changing.contains(&symbol));
            may_change.then_some(Head::Var(VarId(0)))
        });
        Ok(self.outer.unifiable(shape.root()).next().is_some())
    }

    fn build(&self, candidate: Candidate, budget: &mut Budget) -> Result<Option<[Term; 2]>, Limit> {
        let (rule, call, position) = match candidate.step {
            Move::Root((rule, call)) => (rule, call, 0),
            Move::Inner { rule, position } => (rule, 0, position),
        };
        let step = [self.rules[rule].left.root(), self.rules[rule].right.root().at(call)];
        budget.spend(30 + 2 * (step[0].size() + step[1].size()))?;
        let Some(parent) = candidate.parent else { return Ok(Some(step.map(Subterm::to_term))) };
        let (old, end) = (&self.expanded[parent as usize].sides, self.end());
        let shift = variable_bound(old[0].root()).max(variable_bound(old[1].root()));
        let Some(unifier) = Unifier::new(old[end].root().at(position), step[1 - end], shift) else { return Ok(None) };
        let replacement = map_variables(step[end], |variable| VarId(variable.0 + shift));
        let narrowed = old[end].root().replace(position, replacement.root());
        let mut sides = [old[0].root(), old[1].root()];
        sides[end] = narrowed.root();
        let [Some(left), Some(right)] = sides.map(|side| unifier.apply_left(side, self.max_size)) else {
            return budget.spend(self.max_size).map(|()| None);
        };
        budget.spend(60 + 6 * (left.root().size() + right.root().size()))?;
        let mut numbering = Renumbering::default();
        Ok(Some([left, right].map(|side| numbering.apply(side.root()))))
    }

    /// Takes the moves that led to `last` as rewrite steps from `start`.
    fn witness(&self, last: Candidate, start: Term, budget: &mut Budget) -> Result<Option<Loop>, Limit> {
        // Each with the path to its redex from the current call, and the path from there to the next call.
        let mut moves = VecDeque::new();
        for candidate in
            std::iter::successors(Some(last), |candidate| Some(self.expanded[candidate.parent? as usize].origin))
        {
            let parent = candidate.parent.map(|parent| self.expanded[parent as usize].sides[self.end()].root());
            let step = match candidate.step {
                Move::Root((rule, call)) => (rule, Vec::new(), path_to(self.rules[rule].right.root(), call)),
                Move::Inner { rule, position } => {
                    (rule, parent.map_or(Vec::new(), |term| path_to(term, position)), Vec::new())
                }
            };
            if self.direction == Direction::Forward { moves.push_front(step) } else { moves.push_back(step) }
        }
        let (mut term, mut focus, mut steps) = (start.clone(), 0, Vec::new());
        for (rule, to_redex, to_call) in moves {
            let Some(position) = follow(term.root(), focus, &to_redex) else { return Ok(None) };
            let step = |budget: &mut Budget| accepted(loops::step(&term, position, &self.rules[rule], budget));
            let Some(next) = budget.attempt(self.room as u64, step)?.flatten() else { return Ok(None) };
            let Some(call) = follow(next.root(), focus, &to_call) else { return Ok(None) };
            steps.push((position, rule));
            (term, focus) = (next, call);
        }
        Ok(Some(Loop { start, steps, position: focus }))
    }
}

/// An instance of the first term that matches the same instance of the second, if a few refinements find one.
fn semi_unify(sides: &[Term; 2], max_size: usize, budget: &mut Budget) -> Result<Option<Term>, Limit> {
    let mut refined = None;
    for _ in 0..12 {
        let [pattern, subject] = refined.as_ref().unwrap_or(sides).each_ref().map(Term::root);
        let (mut bindings, mut position, mut demand) = (FxHashMap::default(), 0, None);
        let mut parts = 0;
        while parts < pattern.size() {
            let (part, here) = (pattern.at(parts), subject.at(position));
            if part.variable().is_none() && here.variable().is_none() {
                if part.head() != here.head() || part.arity() != here.arity() {
                    return Ok(None);
                }
                (parts, position) = (parts + 1, position + 1);
                continue;
            }
            match part.variable().map(|variable| *bindings.entry(variable).or_insert(here)) {
                Some(first) if first == here => {}
                Some(first) => demand = demand.or(Some((first, here, false))),
                None => demand = demand.or(Some((here, part, true))),
            }
            (parts, position) = (parts + part.size(), position + here.size());
        }
        budget.spend(40 + 6 * (pattern.size() + subject.size()))?;
        let Some((a, b, apart)) = demand else { return Ok(Some(pattern.to_term())) };
        let shift = if apart { variable_bound(pattern).max(variable_bound(subject)) } else { 0 };
        let Some(unifier) = Unifier::new(a, b, shift) else { return Ok(None) };
        let limit = max_size.min(3 * (sides[0].root().size() + sides[1].root().size()));
        let [Some(left), Some(right)] = [pattern, subject].map(|side| unifier.apply_left(side, limit)) else { break };
        let mut numbering = Renumbering::default();
        refined = Some([left, right].map(|side| numbering.apply(side.root())));
    }
    Ok(None)
}

/// The argument indices that lead to a position. Unlike the position, they hold for every instance.
fn path_to(term: Subterm<'_>, position: usize) -> Vec<usize> {
    let (mut path, mut here) = (Vec::new(), term);
    let holds =
        |(_, part): &(usize, Subterm<'_>)| (0..part.size()).contains(&position.wrapping_sub(term.position_of(*part)));
    while let Some((index, part)) = here.arguments().enumerate().find(holds) {
        path.push(index);
        here = part;
    }
    path
}

fn follow(term: Subterm<'_>, from: usize, path: &[usize]) -> Option<usize> {
    path.iter().try_fold(term.at(from), |here, &index| here.arguments().nth(index)).map(|part| term.position_of(part))
}
