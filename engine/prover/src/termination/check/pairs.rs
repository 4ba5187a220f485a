//! Problems about dependency pairs, and the steps that remove pairs from them.

use std::collections::BTreeMap;
use std::rc::Rc;

use lrr_core::{Limit, Signature, SymbolId, TermIndex};

use super::estimate::{Call, Pair, System};
use super::order::Comparison;
use super::original::Original;
use super::{Checked, Fault, Rewrite, argument, is_proper_subterm, require};
use crate::budget::Budget;
use crate::termination::certificate::Order;

/// Finite if there is no infinite minimal chain: instances of pairs, of which each right side terminates and rewrites
/// to the next left side. If the system is innermost, it is also locally confluent, and those left sides are normal.
#[derive(Clone)]
pub struct PairProblem {
    pub signature: Rc<Signature>,
    pub system: Rc<System>,
    /// The rules as written, if the system only approximates them.
    pub program: Option<Rc<Original>>,
    pub pairs: Vec<Rc<Pair>>,
    /// For each pair, those that may follow it.
    pub edges: Vec<Vec<usize>>,
}

impl PairProblem {
    pub(super) fn new(
        signature: Rc<Signature>,
        system: Rc<System>,
        program: Option<Rc<Original>>,
        pairs: Vec<Rc<Pair>>,
        budget: &mut Budget,
    ) -> Checked<Self> {
        let mut lefts = TermIndex::default();
        pairs.iter().enumerate().for_each(|(index, pair)| lefts.insert(pair.rewrite.left.root(), index));
        let mut edges = vec![Vec::new(); pairs.len()];
        for (pair, edges) in pairs.iter().zip(&mut edges) {
            budget.spend(pair.rewrite.size())?;
            for &next in lefts.unifiable(pair.after.root()) {
                if system.may_follow(pair, &pairs[next], budget)? {
                    edges.push(next);
                }
            }
        }
        Ok(Self { signature, system, program, pairs, edges })
    }

    pub fn rewrites(&self) -> impl Iterator<Item = &Rewrite> {
        self.pairs.iter().map(|pair| &pair.rewrite)
    }

    /// An infinite chain ends up in one rank, among the pairs that have a successor there.
    pub(super) fn split(&self, ranks: &[usize], budget: &mut Budget) -> Checked<Vec<Self>> {
        require(ranks.len() == self.pairs.len())?;
        let mut groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (pair, edges) in self.edges.iter().enumerate() {
            budget.spend(edges.len())?;
            require(edges.iter().all(|&next| ranks[next] <= ranks[pair]))?;
            if edges.iter().any(|&next| ranks[next] == ranks[pair]) {
                groups.entry(ranks[pair]).or_default().push(pair);
            }
        }
        Ok(groups.values().map(|group| self.only(group)).collect())
    }

    /// The subterm criterion: the projections of a minimal chain terminate, so they cannot shrink for ever.
    pub(super) fn project(&self, projection: &BTreeMap<SymbolId, usize>, budget: &mut Budget) -> Checked<Self> {
        let mut kept = Vec::new();
        for (index, pair) in self.rewrites().enumerate() {
            budget.spend(pair.size())?;
            let [from, to] = pair.roots().map(|root| projection.get(&root).ok_or(Fault::Rejected));
            let (left, right) = (argument(pair.left.root(), *from?)?, argument(pair.right.root(), *to?)?);
            if left == right {
                kept.push(index);
            } else {
                require(is_proper_subterm(right, left))?;
            }
        }
        Ok(self.only(&kept))
    }

    /// Usable rules suffice because chains are minimal, and every order here extends to `c(x,y) => x`, `c(x,y) => y`.
    pub(super) fn remove(&self, order: &Order, budget: &mut Budget) -> Checked<Self> {
        require(order.is_valid())?;
        for rule in self.usable(|symbol, index| order.regards(symbol, index), budget)? {
            order.orient(&self.system.rules[rule], budget)?;
        }
        let mut kept = Vec::new();
        for (index, pair) in self.rewrites().enumerate() {
            if order.orient(pair, budget)? == Comparison::AtLeast {
                kept.push(index);
            }
        }
        Ok(self.only(&kept))
    }

    /// The rules that may apply between two pairs, in the arguments that an order `regards`.
    pub fn usable(&self, regards: impl Fn(SymbolId, usize) -> bool, budget: &mut Budget) -> Result<Vec<usize>, Limit> {
        let mut pending: Vec<(&Rewrite, &[Call])> = self.pairs.iter().map(|p| (&p.rewrite, &p.calls[..])).collect();
        let mut usable = std::collections::BTreeSet::new();
        while let Some((rewrite, calls)) = pending.pop() {
            let right = rewrite.right.root();
            budget.spend(4 * right.size() + calls.len())?;
            let mut counts = vec![true; right.size()];
            for (position, part) in right.subterms().enumerate() {
                for (index, argument) in part.arguments().enumerate() {
                    counts[right.position_of(argument)] =
                        counts[position] && part.symbol().is_some_and(|symbol| regards(symbol, index));
                }
            }
            for rule in calls.iter().filter(|call| counts[call.position as usize]).map(|call| call.rule as usize) {
                if usable.insert(rule) {
                    pending.push((&self.system.rules[rule], &self.system.rule_calls[rule]));
                }
            }
        }
        Ok(usable.into_iter().collect())
    }

    /// The problem with the pairs at these ascending indices.
    pub(super) fn only(&self, kept: &[usize]) -> Self {
        let renumber = |pair: usize| self.edges[pair].iter().filter_map(|next| kept.binary_search(next).ok()).collect();
        Self {
            signature: self.signature.clone(),
            system: self.system.clone(),
            program: self.program.clone(),
            pairs: kept.iter().map(|&pair| self.pairs[pair].clone()).collect(),
            edges: kept.iter().map(|&pair| renumber(pair)).collect(),
        }
    }
}
