//! Confluence of programs with conditions, `otherwise` or built-ins. The theorems are in `check::programs`.

use std::sync::Arc;

use lrr_core::{Limit, Program};

use super::certificate::{Certificate, ProgramConfluent};
use super::check::{self, Checked, Rejection, programs};
use super::search::{Found, Search};
use super::system::System;
use super::yes;
use crate::budget::Budget;
use crate::conditional::{Reference, Rules, exclusive};
use crate::overlaps::{Classifier, Pairs};
use crate::reach::Redex;
use crate::terms::{self, is_plain};

const WORK: u64 = 2_000_000;

pub fn prove(program: &Arc<Program>, search: &mut Search) -> Found<Certificate> {
    if !check::is_executable(program) {
        return Ok(None);
    }
    let (provable, work) = (!programs::matches_on_built_ins(program), WORK + 1000 * program.rules().len() as u64);
    if provable && search.attempt(work, |budget| holds(programs::is_orthogonal(program, budget)))?.is_some() {
        return Ok(Some(Certificate::ProgramYes(ProgramConfluent::Orthogonal)));
    }
    if let Some(witness) = search.attempt(work, |budget| refute(program, budget))? {
        return Ok(Some(witness));
    }
    if !provable {
        return Ok(None);
    }
    if check::is_left_linear(program)
        && program.rules().iter().all(|rule| is_plain(rule))
        && let Some(system) = System::new(program, search)?
    {
        for prove in [yes::prove_cheaply, yes::prove] {
            if let Some(proof) = prove(&system, search)? {
                return Ok(Some(Certificate::ProgramYes(ProgramConfluent::Commutes(proof))));
            }
        }
    }
    if search.attempt(work, |budget| holds(programs::overlaps_join(program, budget)))?.is_none() {
        return Ok(None);
    }
    let termination = search.termination(program, program.rules(), &[])?;
    Ok(termination.map(|proof| Certificate::ProgramYes(ProgramConfluent::Decreasing(proof))))
}

pub fn is_orthogonal(program: &Program, budget: &mut Budget) -> Checked<bool> {
    if !check::is_executable(program) || !check::is_left_linear(program) || programs::matches_on_built_ins(program) {
        return Ok(false);
    }
    for (_, conditions) in programs::overlaps(program, budget)? {
        if !exclusive(program, &conditions, Rules::Unconditional, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Why every technique may have failed.
pub fn obstacle(program: &Program) -> &'static str {
    if !check::is_executable(program) {
        "No witness was found, and no proof applies to a rule with a variable as its left side or a new one on its right."
    } else if programs::matches_on_built_ins(program) {
        "No witness was found, and no proof applies to a rule with a built-in or a set in its left side."
    } else {
        "Every technique was tried, and none found a proof or a witness."
    }
}

fn refute(program: &Arc<Program>, budget: &mut Budget) -> Found<Certificate> {
    let (places, mut engine) = (Pairs::all(program, budget)?, Reference(program.clone()));
    let mut classifier = Classifier::new(program, &mut engine, places.iter().flat_map(|place| place.symbols(program)));
    for place in &places {
        let Some(source) = classifier.witness(place, budget)? else { continue };
        let pattern = program.rule(place.outer).left.root();
        let position = terms::places(pattern, source.root()).nth(place.position).unwrap_or(0);
        let redexes = [Redex { position: 0, rule: place.outer }, Redex { position, rule: place.inner }];
        if holds(programs::results(program, &source, redexes, budget).map(|_| true))?.is_some() {
            return Ok(Some(Certificate::ProgramNo(source, redexes)));
        }
    }
    Ok(None)
}

fn holds(test: Checked<bool>) -> Result<Option<()>, Limit> {
    match test {
        Err(Rejection::Limit(limit)) => Err(limit),
        _ => Ok((test == Ok(true)).then_some(())),
    }
}
