//! Left-linear rules whose critical peaks are joinable, and can be passed only finitely often in any reduction.

use std::sync::Arc;

use super::may_loop;
use crate::confluence::certificate::{Confluent, Criterion};
use crate::confluence::search::{Found, Search};
use crate::confluence::system::System;
use crate::terms::plain_rule;

const MAX_FORKS: usize = 100;

pub fn prove(system: &System, search: &mut Search) -> Found<Confluent> {
    if !system.is_left_linear || system.forks.len() > MAX_FORKS {
        return Ok(None);
    }
    let mut steps = Vec::new();
    for (source, side) in system.forks.iter().flat_map(|fork| fork.sides.iter().map(|side| (&fork.peak.source, side))) {
        if may_loop(&system.program, source, side, &mut search.budget)? {
            return Ok(None);
        }
        let rule = Arc::new(plain_rule(system.program.signature(), source.root(), side.root()));
        if !steps.contains(&rule) {
            steps.push(rule);
        }
    }
    let Some(diagrams) = system.joins(search)? else { return Ok(None) };
    let termination = search.termination(&system.program, &steps, system.program.rules())?;
    let termination = termination.filter(|proof| proof.covers(&steps, &[]));
    Ok(termination.map(|proof| Confluent::Peaks(Criterion::CriticalPairSystem(proof), diagrams)))
}
