//! Checks that two terms have no common reduct. Their variables are constants here.

use lrr_core::{Head, Limit, Program, Subterm, SymbolId, Term, TermBuilder, Unifier, VarId};
use rustc_hash::FxHashSet;

use super::peaks::cannot_unify;
use super::{Checked, automaton, is_executable, require, steps};
use crate::budget::Budget;
use crate::confluence::certificate::Separation;
use crate::terms::{variable, variable_bound};

pub fn check(program: &Program, [a, b]: [&Term; 2], separation: &Separation, budget: &mut Budget) -> Checked {
    let has_heads = program.rules().iter().all(|rule| rule.left.root().symbol().is_some());
    require(has_heads && (is_executable(program) || matches!(separation, Separation::Caps)), "the rules are proper")?;
    match separation {
        Separation::Caps => {
            let (a, b) = (cap(program, a, budget)?, cap(program, b, budget)?);
            require(cannot_unify(a.root(), b.root(), budget)?, "the lasting parts differ")
        }
        Separation::Finite(count) => {
            let (a, b) = (reducts(program, a, *count, budget)?, reducts(program, b, *count, budget)?);
            require(a.is_disjoint(&b), "no reduct is shared")
        }
        Separation::Automata(automata) => {
            for (automaton, term) in automata.iter().zip([a, b]) {
                require(automaton.is_well_formed() && automaton.accepts(term), "an automaton accepts its term")?;
                require(automaton::violations(automaton, program, budget)?.is_empty(), "rewriting stays within it")?;
            }
            require(automata[0].is_disjoint(&automata[1], budget)?, "the automata share no term")
        }
    }
}

/// A linear pattern that every reduct matches: a new variable stands wherever a step may yet be taken.
///
/// The term's own variables become constants, numbered after the program's symbols.
pub fn cap(program: &Program, term: &Term, budget: &mut Budget) -> Result<Term, Limit> {
    let (mut done, symbols): (Vec<Term>, _) = (Vec::new(), program.signature().ids().len());
    for (position, part) in term.root().subterms().enumerate().rev() {
        let mut builder = TermBuilder::default();
        let frozen = |variable: VarId| Head::Symbol(SymbolId::from_index(symbols + variable.index()));
        builder.push(part.variable().map_or_else(|| part.head().clone(), frozen), part.arity());
        done.drain(done.len() - part.arity()..).rev().for_each(|argument| builder.push_term(argument.root()));
        let kept = builder.finish();
        let rules = part.symbol().map_or(&[][..], |symbol| program.rules_for(symbol));
        budget.spend(kept.root().size() * (1 + rules.len()))?;
        let unifies = |left: Subterm<'_>| Unifier::new(left, kept.root(), variable_bound(left)).is_some();
        let may_change = rules.iter().any(|&id| unifies(program.rule(id).left.root()));
        done.push(if may_change { variable(position as u32) } else { kept });
    }
    Ok(done.swap_remove(0))
}

pub fn reducts(program: &Program, start: &Term, count: usize, budget: &mut Budget) -> Checked<FxHashSet<Term>> {
    let (mut found, mut pending) = (FxHashSet::from_iter([start.clone()]), vec![start.clone()]);
    while let Some(term) = pending.pop() {
        for (position, part) in term.root().subterms().enumerate() {
            budget.spend(program.rules().len())?;
            for rule in program.rules().iter().filter(|rule| rule.left.root().matches(part, &mut Vec::new())) {
                let next = steps::rewrite(&term, position, rule)?;
                budget.spend(next.root().size())?;
                if found.insert(next.clone()) {
                    pending.push(next);
                }
            }
        }
        require(found.len() <= count, "the reducts are as few as claimed")?;
    }
    Ok(found)
}
