//! Techniques that prove plain rules confluent, and the order in which they are tried.

mod closed;
mod critical_system;
mod joins;
mod labelling;
mod modulo;
mod redundant;
mod shortcuts;
mod split;

use std::sync::Arc;

use lrr_core::{Program, RuleId};

use super::certificate::{Confluent, Criterion, Part, subsystem};
use super::check::ground;
use super::search::{Found, Search};
use super::system::System;

type Technique = fn(&System, &mut Search) -> Found<Confluent>;

const CHEAP: &[Technique] = &[closed::by_developments, closed::strongly, decide_ground];
/// These speak of the rules as they are.
const DIRECT: &[Technique] = &[knuth_bendix, labelling::prove, closed::simultaneously];
const INDIRECT: &[Technique] =
    &[modulo::prove, shortcuts::prove, split::prove, critical_system::prove, redundant::prove];

pub fn prove_cheaply(system: &System, search: &mut Search) -> Found<Confluent> {
    first(CHEAP, system, search)
}

/// The techniques that [`prove_cheaply`] leaves.
pub fn prove(system: &System, search: &mut Search) -> Found<Confluent> {
    first(&[DIRECT, INDIRECT].concat(), system, search)
}

#[cfg(test)]
pub fn all() -> impl Iterator<Item = Technique> {
    [CHEAP, DIRECT, INDIRECT].concat().into_iter()
}

/// With all techniques, or only the direct ones.
fn prove_other(program: &Arc<Program>, all: bool, search: &mut Search) -> Found<Confluent> {
    let Some(system) = System::new(program, search)? else { return Ok(None) };
    first(&[CHEAP, DIRECT, if all { INDIRECT } else { &[] }].concat(), &system, search)
}

fn prove_part(program: &Program, rules: Vec<RuleId>, all: bool, search: &mut Search) -> Found<Part> {
    Ok(prove_other(&subsystem(program, &rules), all, search)?.map(|proof| Part { rules, proof }))
}

fn first(techniques: &[Technique], system: &System, search: &mut Search) -> Found<Confluent> {
    techniques.iter().find_map(|technique| technique(system, search).transpose()).transpose()
}

fn knuth_bendix(system: &System, search: &mut Search) -> Found<Confluent> {
    let rules = system.program.rules();
    let repeats = |rule: &Arc<lrr_core::Rule>| {
        rule.right.root().subterms().any(|part| rule.left.root().matches(part, &mut Vec::new()))
    };
    if rules.iter().filter(|rule| rule.left.root().size() < 100).any(repeats) {
        return Ok(None);
    }
    let Some(diagrams) = system.joins(search)? else { return Ok(None) };
    let termination = search.termination(&system.program, rules, &[])?.filter(|proof| proof.covers(rules, &[]));
    Ok(termination.map(|proof| Confluent::Peaks(Criterion::KnuthBendix(proof), diagrams)))
}

fn decide_ground(system: &System, search: &mut Search) -> Found<Confluent> {
    if !system.program.rules().iter().all(|rule| rule.left.root().is_ground()) {
        return Ok(None);
    }
    search.attempt(20_000_000, |budget| {
        Ok(ground::counterexample(&system.program, budget)?.is_none().then_some(Confluent::Ground))
    })
}
