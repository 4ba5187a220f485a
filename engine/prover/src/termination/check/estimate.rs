//! What rewriting can make of a term's instances, estimated from above: which rules may apply in it, what of it
//! stays, and so which pair may follow which.

use std::rc::Rc;

use lrr_core::{Head, Limit, Subterm, Term, TermIndex, Unifier, VarId};

use super::{Rewrite, is_proper_subterm};
use crate::budget::Budget;
use crate::terms::{instance, instance_size, pruned, variable_bound};

/// No step builds a larger term.
pub const MAX_SIZE: usize = 4000;
/// What setting up a unification or a look-up costs, besides the nodes.
const OVERHEAD: usize = 24;

pub struct System {
    pub rules: Vec<Rc<Rewrite>>,
    /// Whether only innermost steps count, so that variables and the parts of left sides stand for normal forms.
    pub is_innermost: bool,
    lefts: TermIndex<u32>,
    rights: TermIndex<u32>,
    /// For each rule, those of its right side.
    pub rule_calls: Vec<Vec<Call>>,
}

/// A rule that may come to apply at a position of a right side.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub position: u32,
    pub rule: u32,
}

pub struct Pair {
    pub rewrite: Rewrite,
    pub calls: Vec<Call>,
    /// Whatever an instance of the right side rewrites to is an instance of this.
    pub(super) after: Term,
    /// Whatever rewrites to an instance of the left side is an instance of this.
    pub(super) before: Term,
    /// One more than the greatest variable in all of these.
    pub(super) variables: u32,
}

impl System {
    pub fn new(rules: Vec<Rc<Rewrite>>, is_innermost: bool, budget: &mut Budget) -> Result<Self, Limit> {
        let (mut lefts, mut rights) = (TermIndex::default(), TermIndex::default());
        for (rule, index) in rules.iter().zip(0..) {
            budget.spend(8 * rule.size())?;
            lefts.insert(rule.left.root(), index);
            rights.insert(rule.right.root(), index);
        }
        let mut system = Self { rules, is_innermost, lefts, rights, rule_calls: Vec::new() };
        system.rule_calls = system.rules.iter().map(|rule| system.calls(rule, budget)).collect::<Result<_, _>>()?;
        Ok(system)
    }

    pub fn pair(&self, rewrite: Rewrite, budget: &mut Budget) -> Result<Pair, Limit> {
        let (after, calls) = self.cap_right(&rewrite, budget)?;
        let left = rewrite.left.root();
        let before = cap(left, rewrite.variables, budget, |position, shape, budget| {
            if position == 0 || left.at(position).variable().is_some() {
                return Ok(position > 0);
            }
            let shape = shape(budget)?;
            for &index in self.rights.unifiable(shape.root()) {
                if unify(self.rules[index as usize].right.root(), shape.root(), budget)?.is_some() {
                    return Ok(true);
                }
            }
            Ok(false)
        })?;
        let variables = rewrite.variables.max(variable_bound(after.root())).max(variable_bound(before.root()));
        Ok(Pair { rewrite, calls, after, before, variables })
    }

    /// By descending position.
    pub fn calls(&self, rewrite: &Rewrite, budget: &mut Budget) -> Result<Vec<Call>, Limit> {
        Ok(self.cap_right(rewrite, budget)?.1)
    }

    fn cap_right(&self, rewrite: &Rewrite, budget: &mut Budget) -> Result<(Term, Vec<Call>), Limit> {
        let ([left, right], mut calls) = (rewrite.sides(), Vec::new());
        let capped = cap(right, rewrite.variables, budget, |position, shape, budget| {
            let part = right.at(position);
            if part.variable().is_some() {
                return Ok(!self.is_innermost);
            }
            budget.spend(if self.is_innermost { left.size() } else { 0 })?;
            if self.is_innermost && is_proper_subterm(part, left) {
                return Ok(false);
            }
            let (shape, known) = (shape(budget)?, calls.len());
            for &rule in self.lefts.unifiable(shape.root()) {
                if unify(self.rules[rule as usize].left.root(), shape.root(), budget)?.is_some() {
                    calls.push(Call { position: position as u32, rule });
                }
            }
            Ok(calls.len() > known)
        })?;
        Ok((capped, calls))
    }

    /// Whether `next` may follow `pair` in a chain.
    pub fn may_follow(&self, pair: &Pair, next: &Pair, budget: &mut Budget) -> Result<bool, Limit> {
        let (left, next_left) = (pair.rewrite.left.root(), next.rewrite.left.root());
        budget.spend(OVERHEAD + next_left.size() + pair.rewrite.size())?;
        let Some(unifier) = Unifier::new(pair.after.root(), next_left, pair.variables) else { return Ok(false) };
        if self.is_innermost {
            for start in [unifier.apply_left(left, MAX_SIZE), unifier.apply_right(next_left, MAX_SIZE)].iter().flatten()
            {
                if self.reduct(start.root(), budget)?.is_some() {
                    return Ok(false);
                }
            }
        }
        Ok(unify(pair.rewrite.right.root(), next.before.root(), budget)?.is_some())
    }

    /// At least the rules whose left side unifies with `term`.
    pub fn candidates<'a>(&'a self, term: Subterm<'a>) -> impl Iterator<Item = &'a Rc<Rewrite>> {
        self.lefts.unifiable(term).map(|&index| &self.rules[index as usize])
    }

    /// The term after an innermost step, if one can be taken.
    pub fn reduct(&self, term: Subterm<'_>, budget: &mut Budget) -> Result<Option<Term>, Limit> {
        for (position, part) in term.subterms().enumerate().rev() {
            budget.spend(4)?;
            for &index in self.lefts.generalizations(part) {
                let ([left, right], mut bindings) = (self.rules[index as usize].sides(), Vec::new());
                budget.spend(OVERHEAD + part.size())?;
                if left.matches(part, &mut bindings) {
                    budget.spend(24 * (term.size() + instance_size(right, &bindings)))?;
                    return Ok(Some(term.replace(position, instance(right, &bindings).root())));
                }
            }
        }
        Ok(None)
    }

    /// The term after at most `steps` innermost steps.
    pub fn reduce(&self, mut term: Term, steps: usize, budget: &mut Budget) -> Result<Term, Limit> {
        for _ in 0..steps {
            match self.reduct(term.root(), budget)? {
                Some(next) if next.root().size() <= MAX_SIZE => term = next,
                _ => break,
            }
        }
        Ok(term)
    }
}

/// Unifies two terms that are taken to share no variable.
pub fn unify<'a>(a: Subterm<'a>, b: Subterm<'a>, budget: &mut Budget) -> Result<Option<Unifier<'a>>, Limit> {
    budget.spend(OVERHEAD + 2 * (a.size() + b.size()))?;
    Ok(Unifier::new(a, b, variable_bound(a)))
}

/// Builds a subterm with its arguments capped.
type Shape<'a> = &'a dyn Fn(&mut Budget) -> Result<Term, Limit>;

/// Puts a new variable, numbered from `fresh`, for each subterm that `may_change`, which is asked from the leaves up.
fn cap(
    term: Subterm<'_>,
    fresh: u32,
    budget: &mut Budget,
    mut may_change: impl FnMut(usize, Shape<'_>, &mut Budget) -> Result<bool, Limit>,
) -> Result<Term, Limit> {
    let build = |start: usize, changes: &[bool], budget: &mut Budget| {
        let mut numbers = (fresh..).map(|number| Head::Var(VarId(number)));
        let capped =
            pruned(term.at(start), |position, _| if changes[start + position] { numbers.next() } else { None });
        budget.spend(OVERHEAD + 2 * capped.root().size())?;
        Ok(capped)
    };
    let mut changes = vec![false; term.size()];
    for position in (0..term.size()).rev() {
        changes[position] = may_change(position, &|budget| build(position, &changes, budget), budget)?;
    }
    build(0, &changes, budget)
}
