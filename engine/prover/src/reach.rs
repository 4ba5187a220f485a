//! Unrestricted rewriting with the unconditional rules: single steps, and the terms that they reach.

use std::rc::Rc;

use lrr_core::{Limit, Program, RuleId, Subterm, Term};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::terms::{instance, instance_size, is_plain};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Redex {
    pub position: usize,
    pub rule: RuleId,
}

/// A search drops a term that is this much larger than the one that it started from.
pub const MAX_GROWTH: usize = 2000;
/// What allocating and hashing a term costs, besides its nodes.
const WORK_PER_TERM: usize = 16;

/// Every redex, in preorder.
pub fn redexes(program: &Program, term: Subterm<'_>, budget: &mut Budget) -> Result<Vec<Redex>, Limit> {
    let (mut found, mut bindings) = (Vec::new(), Vec::new());
    budget.spend(term.size())?;
    for (position, part) in term.subterms().enumerate() {
        for &id in part.symbol().map_or(&[][..], |symbol| program.rules_for(symbol)) {
            let rule = program.rule(id);
            budget.spend(1 + rule.left.root().size() / 8)?;
            bindings.clear();
            if rule.left.root().size() <= part.size() && rule.left.root().matches(part, &mut bindings) && is_plain(rule)
            {
                found.push(Redex { position, rule: id });
            }
        }
    }
    Ok(found)
}

/// The term after the step, unless it has over `max_size` nodes.
pub fn contract(
    program: &Program,
    term: Subterm<'_>,
    redex: Redex,
    max_size: usize,
    budget: &mut Budget,
) -> Result<Option<Term>, Limit> {
    let (rule, part, mut bindings) = (program.rule(redex.rule), term.at(redex.position), Vec::new());
    let matches = rule.left.root().matches(part, &mut bindings);
    let size = term.size() - part.size() + instance_size(rule.right.root(), &bindings);
    budget.spend(WORK_PER_TERM + size.min(max_size))?;
    Ok((matches && size <= max_size)
        .then(|| term.replace(redex.position, instance(rule.right.root(), &bindings).root())))
}

/// The terms that a term rewrites to, found breadth first.
pub struct Reach {
    terms: Vec<(Rc<Term>, Option<Origin>)>,
    numbers: FxHashMap<Rc<Term>, usize>,
    expanded: usize,
    max_size: usize,
}

/// The term, by its number, and the step that first led to a term.
type Origin = (usize, Redex);

impl Reach {
    pub fn new(start: &Term) -> Self {
        let (max_size, start) = (start.root().size() + MAX_GROWTH, Rc::new(start.clone()));
        let numbers = FxHashMap::from_iter([(start.clone(), 0)]);
        Self { terms: vec![(start, None)], numbers, expanded: 0, max_size }
    }

    pub fn explore(program: &Program, start: &Term, count: usize, budget: &mut Budget) -> Result<Self, Limit> {
        let mut reach = Self::new(start);
        reach.grow(program, count, budget).map(|()| reach)
    }

    /// Grows until it holds about `count` terms, or all.
    pub fn grow(&mut self, program: &Program, count: usize, budget: &mut Budget) -> Result<(), Limit> {
        while self.len() < count && self.expand(program, &|_| true, budget)? {}
        Ok(())
    }

    /// Adds the successors of one more term. Returns whether there was one.
    pub fn expand(
        &mut self,
        program: &Program,
        allowed: &dyn Fn(RuleId) -> bool,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let Some(term) = self.terms.get(self.expanded).map(|(term, _)| term.clone()) else { return Ok(false) };
        for redex in redexes(program, term.root(), budget)?.into_iter().filter(|redex| allowed(redex.rule)) {
            match contract(program, term.root(), redex, self.max_size, budget)? {
                None => {}
                Some(next) if self.numbers.contains_key(&next) => {}
                Some(next) => {
                    let next = Rc::new(next);
                    self.numbers.insert(next.clone(), self.terms.len());
                    self.terms.push((next, Some((self.expanded, redex))));
                }
            }
        }
        self.expanded += 1;
        Ok(true)
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn term(&self, number: usize) -> &Term {
        &self.terms[number].0
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.terms.iter().map(|(term, _)| &**term)
    }

    pub fn find(&self, term: &Term) -> Option<usize> {
        self.numbers.get(term).copied()
    }

    /// A shortest way from the start to a term.
    pub fn path(&self, number: usize) -> Vec<Redex> {
        let steps = std::iter::successors(self.terms[number].1, |&(before, _)| self.terms[before].1);
        let mut path: Vec<_> = steps.map(|(_, redex)| redex).collect();
        path.reverse();
        path
    }
}

/// Two ways that end in one term.
pub struct Meeting {
    pub term: Term,
    pub paths: [Vec<Redex>; 2],
}

/// Looks for a common reduct among about `count` terms a side.
pub fn meet(
    program: &Program,
    sides: [&Term; 2],
    allowed: &dyn Fn(RuleId) -> bool,
    count: usize,
    budget: &mut Budget,
) -> Result<Option<Meeting>, Limit> {
    let (mut reach, mut compared) = (sides.map(Reach::new), [0, 0]);
    loop {
        let mut grew = false;
        for side in 0..2 {
            grew |= reach[side].len() < count && reach[side].expand(program, allowed, budget)?;
            for number in std::mem::replace(&mut compared[side], reach[side].len())..reach[side].len() {
                if let Some(other) = reach[1 - side].find(reach[side].term(number)) {
                    let numbers = if side == 0 { [number, other] } else { [other, number] };
                    let paths = [0, 1].map(|side| reach[side].path(numbers[side]));
                    return Ok(Some(Meeting { term: reach[side].term(number).clone(), paths }));
                }
            }
        }
        if !grew {
            return Ok(None);
        }
    }
}
