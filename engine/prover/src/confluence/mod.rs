//! Proves or refutes the confluence of unrestricted rewriting.
//!
//! `yes` and `no` hold the techniques for plain rules, one a file; `programs` those for conditions, `otherwise` and
//! built-ins. They run in rounds of growing effort, the cheapest first. What they find is a `certificate`, which
//! `check` must accept before `explain` words it.

mod certificate;
mod check;
mod explain;
mod no;
mod paths;
mod programs;
mod search;
mod system;
mod web;
mod yes;

use std::sync::Arc;

use lrr_core::{Limit, Limits, Program};

use crate::Answer;
use crate::budget::Budget;
use crate::sets::with_ordered_sets;
use certificate::Certificate;
use check::Rejection;
use search::Search;
use system::System;

/// How much more work each round may do than the first.
const EFFORTS: [u64; 5] = [1, 4, 16, 64, 256];

pub fn prove(program: &Arc<Program>, limits: &Limits) -> Answer {
    if let Some(answer) = crate::theories::refusal(program.signature()) {
        return answer;
    }
    let program = &with_ordered_sets(program).unwrap_or_else(|| program.clone());
    let mut search = Search::new(limits);
    let found = EFFORTS.iter().find_map(|&effort| {
        search.effort = effort;
        round(program, &mut search).transpose()
    });
    let answer = match found {
        None => return Answer::maybe(programs::obstacle(program)),
        Some(Err(limit)) => Err(limit.into()),
        Some(Ok(certificate)) => check::check(program, &certificate, &mut search.budget)
            .and_then(|()| explain::answer(program, &certificate, &mut search.budget)),
    };
    answer.unwrap_or_else(|rejection| match rejection {
        Rejection::Limit(limit) => Answer::maybe(format!("Neither a proof nor a witness was found before {limit}.")),
        Rejection::Flaw(what) => {
            debug_assert!(false, "the checker refused a certificate: {what}");
            Answer::maybe(format!(
                "The checker refused what the search found, which is a fault in LRR. It asks: {what}."
            ))
        }
    })
}

/// Whether the rules are left-linear, no left side holds a built-in, and none overlap where their conditions can hold.
///
/// `None` if there are axioms, or a limit stopped the test.
pub fn is_orthogonal(program: &Program, limits: &Limits) -> Option<bool> {
    if program.signature().has_axioms() {
        return None;
    }
    programs::is_orthogonal(program, &mut Budget::new(limits)).ok()
}

fn round(program: &Arc<Program>, search: &mut Search) -> Result<Option<Certificate>, Limit> {
    if !check::is_pure(program) {
        return programs::prove(program, search);
    }
    if !check::is_executable(program) {
        return no::free_variable::refute(program, search);
    }
    let Some(system) = System::new(program, search)? else { return Ok(None) };
    if let Some(proof) = yes::prove_cheaply(&system, search)? {
        return Ok(Some(Certificate::Yes(proof)));
    }
    if let Some(witness) = no::refute_cheaply(&system, search)? {
        return Ok(Some(witness));
    }
    let prove = |system: &System, search: &mut Search| Ok(yes::prove(system, search)?.map(Certificate::Yes));
    // A critical pair that was not seen to join makes a witness the likelier.
    let [first, second] = if system.joins(search)?.is_some() { [prove, no::refute] } else { [no::refute, prove] };
    first(&system, search).transpose().or_else(|| second(&system, search).transpose()).transpose()
}

#[cfg(test)]
mod tests;
