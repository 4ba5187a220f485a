//! Problems about rules: removing some by a monotone order, and passing to dependency pairs.

use std::rc::Rc;

use lrr_core::{Signature, Subterm, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::estimate::System;
use super::order::Comparison;
use super::original::Original;
use super::{Checked, PairProblem, Rewrite, Source, is_well_formed, require};
use crate::budget::Budget;
use crate::termination::certificate::Order;

/// Finite if no rewrite sequence has infinitely many steps with `strict` rules.
#[derive(Clone)]
pub struct RuleProblem {
    pub signature: Rc<Signature>,
    pub strict: Vec<Rc<Rewrite>>,
    pub weak: Vec<Rc<Rewrite>>,
    /// Each condition as the right side of its rule's left side: evaluating it must end too.
    pub(super) conditions: Vec<Rc<Rewrite>>,
    /// The rules as written, if these only approximate them.
    pub program: Option<Rc<Original>>,
}

impl RuleProblem {
    pub fn rules(&self) -> impl Iterator<Item = &Rc<Rewrite>> {
        self.strict.iter().chain(&self.weak)
    }

    /// What is left, unless that has no strict rule.
    pub(super) fn remove(&self, order: &Order, budget: &mut Budget) -> Checked<Option<Self>> {
        require(self.program.is_none() && order.is_valid())?;
        let mut rest = Self { strict: Vec::new(), weak: Vec::new(), ..self.clone() };
        for (rules, kept) in [(&self.strict, &mut rest.strict), (&self.weak, &mut rest.weak)] {
            for rule in rules {
                require(rule.sides().into_iter().flat_map(Subterm::subterms).all(|part| order.is_monotone_at(part)))?;
                if order.orient(rule, budget)? == Comparison::AtLeast {
                    kept.push(rule.clone());
                }
            }
        }
        Ok((!rest.strict.is_empty()).then_some(rest))
    }

    /// Weak rules count as strict. A call that already stands inside the left side gives no pair: in a minimal
    /// non-terminating term it terminates.
    pub(super) fn dependency_pairs(&self, budget: &mut Budget) -> Checked<PairProblem> {
        require(self.rules().chain(&self.conditions).all(|rule| is_well_formed(rule.left.root(), rule.right.root())))?;
        let mut signature = (*self.signature).clone();
        let mut marks = FxHashMap::default();
        for symbol in self.rules().filter_map(|rule| rule.left.root().symbol()) {
            let Symbol { spelling, arity, .. } = &self.signature[symbol];
            marks.entry(symbol).or_insert_with(|| signature.add(Symbol::new(format!("{spelling}#"), *arity)));
        }
        let mark = |term: Subterm<'_>| Some(Term::apply(*marks.get(&term.symbol()?)?, term.arguments()));
        let system = System::new(self.rules().cloned().collect(), false, budget)?;
        let mut pairs = Vec::new();
        for rule in self.rules().chain(&self.conditions) {
            let Some(left) = mark(rule.left.root()) else { continue };
            let mut seen = FxHashSet::default();
            for part in
                rule.left.root().subterms().skip(1).filter(|part| part.symbol().is_some_and(|s| marks.contains_key(&s)))
            {
                budget.spend(4 * part.size())?;
                seen.insert(part);
            }
            let mut calls = system.calls(rule, budget)?;
            // What a built-in gives is a normal form.
            calls.retain(|call| self.program.is_none() || system.rules[call.rule as usize].source.is_some());
            let mut positions: Vec<_> = calls.iter().rev().map(|call| call.position as usize).collect();
            positions.dedup();
            for position in positions {
                let call = rule.right.root().at(position);
                budget.spend(24 * (left.root().size() + call.size()))?;
                // In an approximation, calls that look alike may differ in their literals.
                let is_new = if self.program.is_some() { !seen.contains(&call) } else { seen.insert(call) };
                if is_new && let Some(right) = mark(call) {
                    let source = rule.source.clone().map(|source| Source { position, ..source });
                    pairs.push(Rc::new(system.pair(Rewrite::new(left.clone(), right, source), budget)?));
                }
            }
        }
        PairProblem::new(Rc::new(signature), Rc::new(system), self.program.clone(), pairs, budget)
    }
}
