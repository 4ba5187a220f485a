//! The ways of taking steps that several techniques use.

use lrr_core::{Limit, Program, Term};

use super::certificate::{Conversion, Link, Step};
use super::check::steps::{covers, is_parallel};
use super::search::Found;
use crate::budget::Budget;
use crate::reach::{MAX_GROWTH, Redex, contract, meet, redexes};

/// Of a critical peak, and of the result of a simultaneous step.
pub const MAX_SIZE: usize = 100_000;

/// Ways to a common reduct: short ones if there are any, else by normalizing, else from a search of `count` terms.
pub fn join(program: &Program, sides: &[Term; 2], count: usize, budget: &mut Budget) -> Found<[Vec<Redex>; 2]> {
    let search =
        |count, budget: &mut Budget| Ok(meet(program, sides.each_ref(), &|_| true, count, budget)?.map(|m| m.paths));
    if let Some(paths) = search(30, budget)? {
        return Ok(Some(paths));
    }
    let both =
        |budget: &mut Budget| Ok([normalize(program, &sides[0], budget)?, normalize(program, &sides[1], budget)?]);
    match budget.attempt(100 * count as u64, both)? {
        Some([a, b]) if a.0 == b.0 => Ok(Some([a.1, b.1])),
        _ => search(count, budget),
    }
}

/// Takes the step that leaves the smallest term until there is none. Only the budget ends an endless reduction.
pub fn normalize(program: &Program, term: &Term, budget: &mut Budget) -> Result<(Term, Vec<Redex>), Limit> {
    const CHOICES: usize = 6;
    let (max_size, mut term, mut path) = (term.root().size() + MAX_GROWTH, term.clone(), Vec::new());
    loop {
        let found = redexes(program, term.root(), budget)?;
        if found.is_empty() {
            return Ok((term, path));
        }
        let mut results = Vec::new();
        for &redex in found.iter().take(CHOICES) {
            results.extend(contract(program, term.root(), redex, max_size, budget)?.map(|next| (next, redex)));
        }
        let (next, redex) = results.into_iter().min_by_key(|(next, _)| next.root().size()).ok_or(Limit::Memory)?;
        path.push(redex);
        term = next;
    }
}

/// The result of a step, unless it is too large.
pub fn develop(program: &Program, term: &Term, step: &[Redex], budget: &mut Budget) -> Found<Term> {
    let mut result = term.clone();
    for &redex in step.iter().rev() {
        let Some(next) = contract(program, result.root(), redex, MAX_SIZE, budget)? else { return Ok(None) };
        result = next;
    }
    Ok(Some(result))
}

/// Up to `count` steps from `term` with their results, fewer redexes first. Redexes may be `nested` in left-linear ones.
pub fn simultaneous_steps(
    program: &Program,
    term: &Term,
    nested: bool,
    count: usize,
    budget: &mut Budget,
) -> Result<Vec<(Step, Term)>, Limit> {
    let all = redexes(program, term.root(), budget)?;
    let (mut steps, mut next) = (vec![(Step::new(), term.clone())], 0);
    while next < steps.len() && steps.len() < count {
        let step = steps[next].0.clone();
        budget.spend(all.len() * (1 + step.len()))?;
        for &redex in all.iter().filter(|redex| step.last().is_none_or(|last| last.position < redex.position)) {
            let clear = |&other: &Redex| {
                is_parallel(term, &[other, redex]) || nested && !covers(program, term, other, redex.position)
            };
            if step.iter().all(clear) {
                let larger = [&step[..], &[redex]].concat();
                steps.extend(develop(program, term, &larger, budget)?.map(|result| (larger, result)));
            }
        }
        next += 1;
    }
    Ok(steps)
}

/// A path as a conversion.
pub fn follow(program: &Program, start: &Term, path: &[Redex], budget: &mut Budget) -> Result<Conversion, Limit> {
    let mut conversion = Conversion { start: start.clone(), links: Vec::new() };
    for &redex in path {
        let term = contract(program, conversion.end().root(), redex, usize::MAX, budget)?;
        conversion.links.push(Link { redex, forward: true, term: term.expect("a path holds only redexes") });
    }
    Ok(conversion)
}

/// Two paths to one term, as a conversion between their starts.
pub fn valley(
    program: &Program,
    starts: [&Term; 2],
    paths: &[Vec<Redex>; 2],
    budget: &mut Budget,
) -> Result<Conversion, Limit> {
    Ok(follow(program, starts[0], &paths[0], budget)?.then(follow(program, starts[1], &paths[1], budget)?.reversed()))
}

pub fn one_by_one(path: Vec<Redex>) -> Vec<Step> {
    path.into_iter().map(|redex| vec![redex]).collect()
}
