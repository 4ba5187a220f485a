//! A system of plain rules with its critical peaks, and the ways of taking steps that several techniques use.

use std::sync::Arc;

use lrr_core::{Limit, Program, Term};

use super::certificate::{Conversion, Diagram, Link, Peak, Step};
use super::check::steps::{covers, is_parallel};
use super::search::{Found, Search};
use crate::budget::Budget;
use crate::critical::CriticalPair;
use crate::overlaps::Pairs;
use crate::reach::{MAX_GROWTH, Redex, contract, meet, redexes};
use crate::terms::is_linear;

pub struct System {
    pub program: Arc<Program>,
    /// The ordinary critical peaks whose sides differ. An overlap at the root is there both ways round.
    pub forks: Vec<Fork>,
    pub is_left_linear: bool,
    pub is_linear: bool,
}

/// A peak with the results of its steps: that of `many` first.
pub struct Fork {
    pub peak: Peak,
    pub sides: [Term; 2],
}

const MAX_SIZE: usize = 100_000;

impl System {
    pub fn new(program: &Arc<Program>, search: &mut Search) -> Found<Self> {
        search.budget.spend(program.signature().ids().len())?;
        let work = 5_000_000 + 1000 * program.rules().len() as u64;
        let Some(forks) = search.attempt(work, |budget| forks(program, budget).map(Some))? else { return Ok(None) };
        let is_left_linear = program.rules().iter().all(|rule| rule.is_left_linear());
        let is_linear = is_left_linear && program.rules().iter().all(|rule| is_linear(rule.right.root()));
        Ok(Some(Self { program: program.clone(), forks, is_left_linear, is_linear }))
    }

    /// A diagram for each fork.
    pub fn joins(&self, search: &mut Search) -> Found<Vec<Diagram>> {
        let (mut diagrams, count) = (Vec::new(), search.scaled(500));
        for fork in &self.forks {
            let Some(paths) = search.attempt(400_000, |budget| join(&self.program, &fork.sides, count, budget))? else {
                return Ok(None);
            };
            diagrams.push(fork.closed_by(paths));
        }
        Ok(Some(diagrams))
    }
}

impl Fork {
    pub fn new(program: &Program, peak: Peak, budget: &mut Budget) -> Result<Self, Limit> {
        let mut side = |step: &[Redex]| develop(program, &peak.source, step, budget)?.ok_or(Limit::Memory);
        Ok(Self { sides: [side(&peak.many)?, side(&[peak.single])?], peak })
    }

    pub fn closed_by(&self, paths: [Vec<Redex>; 2]) -> Diagram {
        Diagram { peak: self.peak.clone(), paths: paths.map(one_by_one) }
    }
}

pub fn one_by_one(path: Vec<Redex>) -> Vec<Step> {
    path.into_iter().map(|redex| vec![redex]).collect()
}

pub fn forks(program: &Arc<Program>, budget: &mut Budget) -> Result<Vec<Fork>, Limit> {
    let mut forks = Vec::new();
    for place in Pairs::all(program, budget)? {
        let (outer, inner) = (program.rule(place.outer), program.rule(place.inner));
        let Some(pair) = CriticalPair::new(outer, place.position, inner, MAX_SIZE)? else { continue };
        budget.spend(4 * (pair.source.root().size() + pair.by_inner.root().size() + pair.by_outer.root().size()))?;
        if pair.by_inner == pair.by_outer {
            continue;
        }
        let (outer, inner) =
            (Redex { position: 0, rule: place.outer }, Redex { position: pair.position, rule: place.inner });
        if pair.position == 0 {
            let peak = Peak { source: pair.source.clone(), many: vec![outer], single: inner };
            forks.push(Fork { peak, sides: [pair.by_outer.clone(), pair.by_inner.clone()] });
        }
        let peak = Peak { source: pair.source, many: vec![inner], single: outer };
        forks.push(Fork { peak, sides: [pair.by_inner, pair.by_outer] });
    }
    Ok(forks)
}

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
