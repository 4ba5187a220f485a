//! A system of plain rules with its critical peaks.

use std::sync::Arc;

use lrr_core::{Limit, Program, Term};

use super::certificate::{Diagram, Peak};
use super::check::{is_left_linear, is_right_linear};
use super::paths::{MAX_SIZE, develop, join, one_by_one};
use super::search::{Found, Search};
use crate::budget::Budget;
use crate::critical::CriticalPair;
use crate::overlaps::Pairs;
use crate::reach::Redex;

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

impl System {
    pub fn new(program: &Arc<Program>, search: &mut Search) -> Found<Self> {
        search.budget.spend(program.signature().ids().len())?;
        let work = 5_000_000 + 1000 * program.rules().len() as u64;
        let Some(forks) = search.attempt(work, |budget| forks(program, budget).map(Some))? else { return Ok(None) };
        let is_left_linear = is_left_linear(program);
        let is_linear = is_left_linear && is_right_linear(program);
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
