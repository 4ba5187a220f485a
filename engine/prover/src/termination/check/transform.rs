//! Steps that change pairs: the passage to innermost chains, and rewriting, narrowing and instantiating a pair.

use std::collections::BTreeMap;
use std::rc::Rc;

use lrr_core::{Subterm, Term, Unifier};

use super::estimate::{MAX_SIZE, Pair, System, unify};
use super::{Checked, Fault, PairProblem, Rewrite, argument, require};
use crate::budget::Budget;
use crate::termination::certificate::Transformation;
use crate::terms::map_variables;

const STEPS_TO_JOIN: usize = 50;
const STEPS_TO_REWRITE: usize = 8;

impl PairProblem {
    /// The terms of a minimal chain terminate, so with locally confluent rules each has one normal form. If no rule
    /// overlaps a pair's left side, normalizing the chain's substitution gives an innermost chain.
    pub(super) fn innermost(&self, budget: &mut Budget) -> Checked<Self> {
        require(self.program.is_none() && !self.system.is_innermost)?;
        for part in self.rewrites().flat_map(|pair| applications(pair.left.root())) {
            for rule in self.system.candidates(part) {
                require(unify(part, rule.left.root(), budget)?.is_none())?;
            }
        }
        for outer in &self.system.rules {
            for [a, b] in self.narrowings(outer, outer.left.root(), [&outer.right, &outer.left], budget)? {
                let join = |term, budget: &mut Budget| self.system.reduce(term, STEPS_TO_JOIN, budget);
                require(a == b || join(a, budget)? == join(b, budget)?)?;
            }
        }
        let system = Rc::new(System::new(self.system.rules.clone(), true, budget)?);
        let pairs = self.rewrites().map(|pair| Ok(Rc::new(system.pair(pair.clone(), budget)?)));
        let pairs = pairs.collect::<Checked<_>>()?;
        Self::new(self.signature.clone(), system, None, pairs, budget)
    }

    /// In a chain, each instance of a changed pair can give way to an instance of one of its replacements.
    pub(super) fn transform(&self, changes: &BTreeMap<usize, Transformation>, budget: &mut Budget) -> Checked<Self> {
        let kept = self.pairs.iter().enumerate().filter(|(index, _)| !changes.contains_key(index));
        let mut pairs: Vec<_> = kept.map(|(_, pair)| pair.clone()).collect();
        for (&index, &change) in changes {
            for new in self.replacements(index, change, budget)? {
                budget.spend(pairs.len())?;
                if !pairs.iter().any(|pair| pair.rewrite.has_sides_of(&new)) {
                    pairs.push(Rc::new(self.system.pair(new, budget)?));
                }
            }
        }
        Self::new(self.signature.clone(), self.system.clone(), None, pairs, budget)
    }

    pub fn replacements(&self, index: usize, change: Transformation, budget: &mut Budget) -> Checked<Vec<Rewrite>> {
        require(self.program.is_none() && index < self.pairs.len())?;
        let pair = &self.pairs[index];
        let Rewrite { left, right, .. } = &pair.rewrite;
        let successors = self.edges[index].iter().map(|&next| &*self.pairs[next]);
        let mut found = Vec::new();
        match change {
            Transformation::Rewrite => {
                require(self.system.is_innermost)?;
                found.push([left.clone(), self.system.reduce(right.clone(), STEPS_TO_REWRITE, budget)?]);
            }
            Transformation::Narrow(place) => {
                let part = argument(right.root(), place)?;
                // Steps inside a variable's value move into the substitution, unless another copy needs the old value.
                let occurs_once = |variable| right.root().variables().filter(|&other| other == variable).count() == 1;
                budget.spend(part.size() * right.root().size())?;
                require(self.system.is_innermost || part.variables().all(occurs_once))?;
                found = self.narrowings(&pair.rewrite, part, [left, right], budget)?;
                for next in successors {
                    found.extend(specialize(pair, part, argument(next.rewrite.left.root(), place)?, budget)?);
                }
            }
            Transformation::Instantiate => {
                for (earlier, _) in self.pairs.iter().zip(&self.edges).filter(|(_, edges)| edges.contains(&index)) {
                    found.extend(specialize(pair, left.root(), earlier.after.root(), budget)?);
                }
            }
            Transformation::InstantiateForward => {
                for next in successors {
                    found.extend(specialize(pair, right.root(), self.shape_before(pair, next).root(), budget)?);
                }
            }
        }
        let mut rewrites = Vec::new();
        for [left, right] in found {
            if !self.system.is_innermost || self.system.reduct(left.root(), budget)?.is_none() {
                rewrites.push(Rewrite::renumbered(&left, &right));
            }
        }
        Ok(rewrites)
    }

    /// What the right side of `pair` must be an instance of if `next` follows: a normal argument does not change.
    fn shape_before(&self, pair: &Pair, next: &Pair) -> Term {
        let right = pair.rewrite.right.root();
        let is_normal = |part: Subterm<'_>| {
            let positions = right.position_of(part)..right.position_of(part) + part.size();
            self.system.is_innermost && !pair.calls.iter().any(|call| positions.contains(&(call.position as usize)))
        };
        let choices = next.rewrite.left.root().arguments().zip(next.before.root().arguments());
        let arguments = right.arguments().zip(choices);
        Term::apply(
            pair.rewrite.roots()[1],
            arguments.map(|(part, (exact, capped))| if is_normal(part) { exact } else { capped }),
        )
    }

    /// Both terms of `owner` under each unifier of a rule with a subterm of `part`, which lies in the second term and
    /// is rewritten there.
    fn narrowings(
        &self,
        owner: &Rewrite,
        part: Subterm<'_>,
        [other, whole]: [&Term; 2],
        budget: &mut Budget,
    ) -> Checked<Vec<[Term; 2]>> {
        let mut found = Vec::new();
        for redex in applications(part) {
            for rule in self.system.candidates(redex) {
                budget.spend(8 * (owner.size() + rule.size()))?;
                let Some(unifier) = Unifier::new(redex, rule.left.root(), owner.variables) else { continue };
                let result = map_variables(rule.right.root(), |old| lrr_core::VarId(old.0 + owner.variables));
                let rewritten = whole.root().replace(whole.root().position_of(redex), result.root());
                found.push(instances(&unifier, [other, &rewritten], budget)?);
            }
        }
        Ok(found)
    }
}

fn applications(term: Subterm<'_>) -> impl Iterator<Item = Subterm<'_>> {
    term.subterms().filter(|part| part.variable().is_none())
}

/// The sides of `pair` where its `part` is an instance of `shape`.
fn specialize(pair: &Pair, part: Subterm<'_>, shape: Subterm<'_>, budget: &mut Budget) -> Checked<Option<[Term; 2]>> {
    budget.spend(8 * (pair.rewrite.size() + shape.size()))?;
    let unifier = Unifier::new(part, shape, pair.variables);
    unifier.map(|unifier| instances(&unifier, [&pair.rewrite.left, &pair.rewrite.right], budget)).transpose()
}

fn instances(unifier: &Unifier<'_>, terms: [&Term; 2], budget: &mut Budget) -> Checked<[Term; 2]> {
    let [a, b] = terms.map(|term| unifier.apply_left(term.root(), MAX_SIZE).ok_or(Fault::Rejected));
    let (a, b) = (a?, b?);
    budget.spend(24 * (a.root().size() + b.root().size()))?;
    Ok([a, b])
}
