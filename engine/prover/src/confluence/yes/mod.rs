//! Techniques that prove plain rules confluent, and the order in which they are tried.

mod closed;
mod critical_system;
mod extension;
mod joins;
mod labelling;
mod modulo;
mod redundant;
mod relative;
mod shortcuts;
mod split;

use std::sync::Arc;

use lrr_core::{Limit, Program, RuleId, Term};

use super::certificate::{Confluent, Criterion, Part};
use super::check::ground;
use super::search::{Found, Search};
use super::system::System;
use crate::budget::Budget;
use crate::reach::Reach;
use crate::rules::subsystem;
use crate::terms::holds_instance;

type Technique = fn(&System, &mut Search) -> Found<Confluent>;

const CHEAP: &[Technique] = &[closed::by_developments, closed::strongly, decide_ground];
/// These speak of the rules as they are.
const DIRECT: &[Technique] = &[knuth_bendix, labelling::prove, closed::simultaneously];
const INDIRECT: &[Technique] =
    &[relative::prove, modulo::prove, shortcuts::prove, split::prove, critical_system::prove, redundant::prove];

const RULES_TRIED_FOR_LOOPS: usize = 100;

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
    for rule in rules.iter().take(RULES_TRIED_FOR_LOOPS) {
        if may_loop(&system.program, &rule.left, &rule.right, &mut search.budget)? {
            return Ok(None);
        }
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

/// Whether a step is soon followed by the same step again, which spares asking the termination prover.
fn may_loop(program: &Program, from: &Term, to: &Term, budget: &mut Budget) -> Result<bool, Limit> {
    let found = budget.attempt(20_000, |budget| {
        for term in Reach::explore(program, to, 30, budget)?.terms() {
            budget.spend(term.root().size() * (1 + from.root().size() / 16))?;
            if holds_instance(term.root(), from.root()) {
                return Ok(true);
            }
        }
        Ok(false)
    });
    Ok(found? == Some(true))
}

#[cfg(test)]
mod tests {
    use lrr_core::Limits;

    use super::*;
    use crate::confluence::certificate::Certificate;
    use crate::confluence::{EFFORTS, check, explain};
    use crate::testing::Fixture;

    #[test]
    fn each_technique_proves_a_system_of_its_kind() {
        let cases: [(Technique, &str, &str); 14] = [
            (closed::by_developments, "are orthogonal", "ap(ap(k,x),y) => x; ap(m,x) => ap(x,x)"),
            (closed::by_developments, "weakly orthogonal", "o(t,x) => t; o(x,t) => t"),
            (
                closed::by_developments,
                "van Oostrom",
                "f(g(x)) => f(k(x)); g(x) => k(x); d(x) => h(x,x); a => b; a => c; b => c",
            ),
            (closed::strongly, "Huet", "f(f(x,y),z) => f(x,f(y,z)); f(x,y) => f(y,x)"),
            (closed::simultaneously, "Okui", "f(g(x)) => h(x,x); g(x) => k(x); f(k(x)) => h(x,x)"),
            (decide_ground, "no variables", "a => b; a => c; b => d; c => e; d => f(a); e => g; g => f(b)"),
            (knuth_bendix, "Knuth and Bendix", "f(x,x) => g(x); f(a,y) => g(a); g(x) => b"),
            (
                labelling::prove,
                "decreasing",
                "n => c(o,i(n)); i(c(x,y)) => c(s(x),i(y)); t(c(x,y)) => y; i(t(n)) => t(i(n))",
            ),
            (relative::prove, "Klein and Hirokawa", "same(x,x) => t; big => s(big)"),
            (
                modulo::prove,
                "as equations",
                "p(o,x) => x; p(s(x),y) => s(p(x,y)); p(x,y) => p(y,x); p(p(x,y),z) => p(x,p(y,z))",
            ),
            (shortcuts::prove, "abbreviate", "f(x,x) => a; c => g(c); g(x) => f(x,x)"),
            (split::prove, "sorts", "ap(m,x) => ap(x,x); d(x,x) => x"),
            (critical_system::prove, "Hirokawa and Middeldorp", "f(a) => c; a => b; f(b) => c; n(x) => s(n(x))"),
            (redundant::prove, "left out", "f(x,x) => x; f(x,y) => x"),
        ];
        for (technique, words, rules) in cases {
            let (program, mut search) = (Fixture::default().program(rules), Search::new(&Limits::default()));
            let system = System::new(&program, &mut search).unwrap().unwrap();
            let proof = EFFORTS.iter().find_map(|&effort| {
                search.effort = effort;
                technique(&system, &mut search).unwrap()
            });
            let certificate = Certificate::Yes(proof.expect(rules));
            assert_eq!(check::check(&program, &certificate, &mut search.budget), Ok(()), "{rules}");
            let answer = explain::answer(&program, &certificate, &mut search.budget).unwrap();
            assert!(answer.to_string().contains(words), "{answer}");
        }
    }
}
