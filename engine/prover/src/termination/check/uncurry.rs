//! Uncurrying (Hirokawa, Middeldorp and Zankl): `apply(apply(f, x), y)` becomes `f_2(x, y)`.
//!
//! Each step of the old rules is one or more of the new, if no left side applies a variable, if every rule for a
//! partial application is also there with more arguments, and if the rules that uncurry are added.

use std::collections::BTreeMap;
use std::rc::Rc;

use lrr_core::{Head, Subterm, Symbol, SymbolId, Term, TermBuilder};

use super::{Checked, Rewrite, RuleProblem, is_well_formed, require};
use crate::budget::Budget;
use crate::terms::variable;

/// More arguments than this stay curried.
const MAX_APPLIED: usize = 12;

impl RuleProblem {
    pub(super) fn uncurry(&self, apply: SymbolId, budget: &mut Budget) -> Checked<Self> {
        require(self.program.is_none() && self.weak.is_empty() && self.signature[apply].arity == 2)?;
        let mut signature = (*self.signature).clone();
        // For each function, its symbols with no, one and more applied arguments.
        let mut levels: BTreeMap<SymbolId, Vec<SymbolId>> = BTreeMap::new();
        for rule in &self.strict {
            budget.spend(24 * rule.size())?;
            require(is_well_formed(rule.left.root(), rule.right.root()))?;
            require(
                rule.left.root().subterms().all(|part| part.symbol() != Some(apply) || part.at(1).symbol().is_some()),
            )?;
            for (head, applied) in
                rule.sides().into_iter().flat_map(Subterm::subterms).filter_map(|part| spine(part, apply))
            {
                let symbols = levels.entry(head).or_insert_with(|| vec![head]);
                let Symbol { spelling, arity, .. } = &self.signature[head];
                for level in symbols.len()..=applied {
                    symbols.push(signature.add(Symbol::new(format!("{spelling}_{level}"), arity + level)));
                }
            }
        }
        let uncurry = |term: &Term| {
            let (mut builder, mut position) = (TermBuilder::default(), 0);
            while position < term.root().size() {
                let part = term.root().at(position);
                let whole =
                    spine(part, apply).and_then(|(head, applied)| Some((*levels[&head].get(applied)?, applied)));
                // In preorder the head's own arguments and then the applied ones follow the head.
                match whole {
                    Some((symbol, _)) => builder.push(Head::Symbol(symbol), signature[symbol].arity),
                    None => builder.push(part.head().clone(), part.arity()),
                }
                position += 1 + whole.map_or(0, |(_, applied)| applied);
            }
            builder.finish()
        };
        let applied_to = |term: &Term, number| Term::apply(apply, [term.root(), variable(number).root()]);
        let mut strict = Vec::new();
        for rule in &self.strict {
            let lacking = spine(rule.left.root(), apply).map_or(0, |(head, applied)| levels[&head].len() - 1 - applied);
            let (mut left, mut right) = (rule.left.clone(), rule.right.clone());
            for extra in 0..=lacking as u32 {
                budget.spend(24 * rule.size())?;
                strict.push(Rc::new(Rewrite::new(uncurry(&left), uncurry(&right), None)));
                (left, right) = (applied_to(&left, rule.variables + extra), applied_to(&right, rule.variables + extra));
            }
        }
        for step in levels.values().flat_map(|symbols| symbols.windows(2)) {
            let arity = signature[step[0]].arity;
            let variables: Vec<_> = (0..=arity as u32).map(variable).collect();
            let partial = Term::apply(step[0], variables[..arity].iter().map(Term::root));
            let whole = Term::apply(step[1], variables.iter().map(Term::root));
            strict.push(Rc::new(Rewrite::new(applied_to(&partial, arity as u32), whole, None)));
        }
        Ok(Self { signature: Rc::new(signature), strict, ..self.clone() })
    }
}

/// The function at the head of a term, and how many arguments it is applied to.
fn spine(term: Subterm<'_>, apply: SymbolId) -> Option<(SymbolId, usize)> {
    let applied = term.subterms().take(MAX_APPLIED + 1).position(|part| part.symbol() != Some(apply))?;
    Some((term.at(applied).symbol()?, applied))
}
