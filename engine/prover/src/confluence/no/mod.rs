//! Techniques that refute confluence: they look for two convertible terms that provably never meet.

mod automata;
mod class;
pub mod free_variable;

use lrr_core::{Program, Term};

use super::certificate::{Certificate, Conversion, Separation};
use super::check::ground;
use super::paths::{follow, normalize};
use super::search::{Found, Search};
use super::system::{Fork, System};
use crate::budget::Budget;
use crate::reach::Redex;
use crate::terms::{Renumbering, map_variables, variable_bound};
use class::Exploration;

/// Looks at the critical peaks and their nearest reducts.
pub fn refute_cheaply(system: &System, search: &mut Search) -> Found<Certificate> {
    let (program, effort) = (&system.program, search.effort);
    let normalized = search.attempt(2_000_000, |budget| {
        let witness = |fork| {
            budget
                .attempt(20_000 * effort, |budget| normal_forms(program, fork, budget))
                .map(Option::flatten)
                .transpose()
        };
        system.forks.iter().find_map(witness).transpose()
    })?;
    if normalized.is_some() {
        return Ok(normalized);
    }
    explore(program, &sources(system), Exploration { terms: 40, backwards: false, automata: 0 }, 1_000_000, search)
}

pub fn refute(system: &System, search: &mut Search) -> Found<Certificate> {
    let (program, root) = (&system.program, search.effort.isqrt() as usize);
    let mut starts = sources(system);
    if program.rules().iter().all(|rule| rule.left.root().is_ground()) {
        starts.splice(
            ..0,
            search.attempt(20_000_000, |budget| ground::counterexample(program, budget))?.into_iter().flatten(),
        );
    }
    starts.extend(program.rules().iter().map(|rule| rule.left.clone()));
    starts
        .extend(search.attempt(200_000, |budget| instances(system, 40 * root, budget).map(Some))?.unwrap_or_default());
    for (backwards, automata) in [(false, 0), (true, 0), (false, 6 * root), (true, 6 * root)] {
        let exploration = Exploration { terms: 100 * root, backwards, automata };
        if let Some(witness) = explore(program, &starts, exploration, 3_000_000, search)? {
            return Ok(Some(witness));
        }
    }
    Ok(None)
}

fn explore(program: &Program, starts: &[Term], how: Exploration, work: u64, search: &mut Search) -> Found<Certificate> {
    let share = work * search.effort / starts.len().clamp(1, 6) as u64;
    search.attempt(work, |budget| {
        let mut seen = rustc_hash::FxHashSet::default();
        let witness = |start| {
            budget.attempt(share, |budget| class::refute(program, start, how, budget)).map(Option::flatten).transpose()
        };
        starts.iter().filter(|start| seen.insert(*start)).find_map(witness).transpose()
    })
}

/// The terms of the critical peaks, the smallest first.
fn sources(system: &System) -> Vec<Term> {
    let mut sources: Vec<_> = system.forks.iter().map(|fork| fork.peak.source.clone()).collect();
    sources.sort_by_key(|source| source.root().size());
    sources
}

/// Left sides that repeat a variable, and critical peaks, with a side of a rule in place of one variable or of all.
fn instances(system: &System, count: usize, budget: &mut Budget) -> Result<Vec<Term>, lrr_core::Limit> {
    let rules = system.program.rules();
    let repeating = rules.iter().filter(|rule| !rule.is_left_linear()).map(|rule| &rule.left);
    let parts = rules.iter().flat_map(|rule| rule.left.root().subterms().chain(rule.right.root().subterms()));
    let mut values: Vec<_> = parts.filter(|part| part.variable().is_none()).take(1000).collect();
    values.sort_by_key(|value| (!value.is_ground(), value.size()));
    let mut found = Vec::new();
    for pattern in repeating.chain(system.forks.iter().map(|fork| &fork.peak.source)).take(count) {
        let bound = variable_bound(pattern.root());
        for value in values.iter().take(count) {
            let value = map_variables(*value, |variable| lrr_core::VarId(variable.0 + bound));
            for chosen in 0..=bound {
                budget.spend(pattern.root().size() * value.root().size())?;
                let instance = pattern.root().substitute(|v| (chosen == bound || v.0 == chosen).then(|| value.root()));
                let instance = Renumbering::default().apply(instance.root());
                if !found.contains(&instance) {
                    found.push(instance);
                }
            }
        }
        if found.len() > 4 * count {
            break;
        }
    }
    found.sort_by_key(|term| term.root().size());
    found.truncate(count);
    Ok(found)
}

fn normal_forms(program: &Program, fork: &Fork, budget: &mut Budget) -> Found<Certificate> {
    let mut way = |first: Redex, side: &Term| -> Result<Conversion, _> {
        let path = [vec![first], normalize(program, side, budget)?.1].concat();
        follow(program, &fork.peak.source, &path, budget)
    };
    let (a, b) = (way(fork.peak.many[0], &fork.sides[0])?, way(fork.peak.single, &fork.sides[1])?);
    Ok((a.end() != b.end()).then(|| Certificate::No(a.reversed().then(b), Separation::Caps)))
}
