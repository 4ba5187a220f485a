//! Rules that can be undone, such as commutativity and associativity, are taken as equations. The others are
//! completed until they are confluent modulo these, by Huet's criterion for left-linear rules (after Aoto and Toyama).

use std::sync::Arc;

use lrr_core::{Program, RuleId, Term};

use super::extension::Extension;
use super::shortcuts;
use crate::budget::Budget;
use crate::confluence::certificate::{Confluent, Criterion, Peak};
use crate::confluence::paths::normalize;
use crate::confluence::search::{Found, Search};
use crate::confluence::system::System;
use crate::reach::{Reach, Redex, meet, redexes};
use crate::rules::{rule_ids, with_rules};

const WORK: u64 = 4_000_000;
const MAX_RULES: usize = 60;
/// Terms of one class that are looked through for a redex, and for another term of the class.
const CLASS_FOR_REDEX: usize = 130;
const CLASS_FOR_MEETING: usize = 20_000;

pub fn prove(system: &System, search: &mut Search) -> Found<Confluent> {
    if system.program.rules().len() > MAX_RULES {
        return Ok(None);
    }
    let mut tried = Vec::new();
    for only_one_symbol in [true, false] {
        let found = search.attempt(WORK / 4, |budget| equations(&system.program, only_one_symbol, budget).map(Some))?;
        let Some((extension, equations)) = found.filter(|(_, new)| !new.is_empty() && *new != tried) else { continue };
        if let Some(proof) = shortcuts::complete(extension, &equations, None, WORK, search)? {
            return Ok(Some(proof));
        }
        tried = equations;
    }
    Ok(None)
}

/// The rules that keep a term's size and can be undone, with their inverses.
fn equations(
    program: &Arc<Program>,
    only_one_symbol: bool,
    budget: &mut Budget,
) -> Result<(Extension, Vec<RuleId>), lrr_core::Limit> {
    let (mut extension, mut equations) = (Extension::new(program), Vec::new());
    for id in rule_ids(program) {
        let (left, right) = (&program.rule(id).left, &program.rule(id).right);
        let is_uniform = left.root().symbols().chain(right.root().symbols()).all(|s| Some(s) == left.root().symbol());
        if left == right || left.root().size() != right.root().size() || only_one_symbol && !is_uniform {
            continue;
        }
        let reach = Reach::explore(program, right, 200, budget)?;
        if let Some(number) = reach.find(left) {
            equations.extend([Some(id), extension.add(right, reach.path(number), budget)?].into_iter().flatten());
        }
    }
    equations.sort();
    equations.dedup();
    Ok((extension, equations))
}

pub fn criterion(system: &System, theory: &Theory, search: &mut Search) -> Found<Confluent> {
    let (rules, equations) = system.program.rules().split_at(theory.rules.rules().len());
    let termination = search.termination(&system.program, rules, equations)?;
    let Some(termination) = termination.filter(|proof| proof.covers(rules, equations)) else { return Ok(None) };
    search.attempt(2 * WORK, |budget| {
        let mut diagrams = Vec::new();
        for fork in system.forks.iter().filter(|fork| !theory.is_among_equations(&fork.peak)) {
            let Some(paths) = theory.join(fork.sides.each_ref(), budget)? else { return Ok(None) };
            diagrams.push(fork.closed_by(paths));
        }
        Ok(Some(Confluent::Peaks(Criterion::Modulo(termination), diagrams)))
    })
}

/// Rules, followed by equations that are there in both directions.
pub struct Theory {
    pub program: Arc<Program>,
    pub rules: Arc<Program>,
}

impl Theory {
    pub fn new(program: Arc<Program>, equations: usize) -> Self {
        Self {
            rules: with_rules(&program, program.rules()[..program.rules().len() - equations].iter().cloned()),
            program,
        }
    }

    pub fn is_among_equations(&self, peak: &Peak) -> bool {
        self.is_equation(peak.single.rule) && self.is_equation(peak.many[0].rule)
    }

    /// Normalizes both sides, and connects the results by equations.
    pub fn join(&self, [a, b]: [&Term; 2], budget: &mut Budget) -> Found<[Vec<Redex>; 2]> {
        let ((a, to_a), (b, to_b)) = (normalize(&self.rules, a, budget)?, normalize(&self.rules, b, budget)?);
        Ok(self.connect([&a, &b], budget)?.map(|[from_a, from_b]| [[to_a, from_a].concat(), [to_b, from_b].concat()]))
    }

    pub fn connect(&self, sides: [&Term; 2], budget: &mut Budget) -> Found<[Vec<Redex>; 2]> {
        if sides[0].root().size() != sides[1].root().size() {
            return Ok(None);
        }
        Ok(meet(&self.program, sides, &|id| self.is_equation(id), CLASS_FOR_MEETING, budget)?
            .map(|meeting| meeting.paths))
    }

    /// A smallest subterm that equations turn into a redex, with the way from it to a normal form.
    pub fn hidden_redex(&self, terms: &[Term; 2], budget: &mut Budget) -> Found<(Term, Vec<Redex>)> {
        let mut parts: Vec<_> =
            terms.iter().flat_map(|term| term.root().subterms()).filter(|part| part.arity() > 0).collect();
        parts.retain(|part| {
            part.symbol().is_some_and(|root| self.program.rules_for(root).iter().any(|&id| self.is_equation(id)))
        });
        parts.sort_by_key(|part| part.size());
        for part in parts.into_iter().map(|part| part.to_term()) {
            let (mut class, mut number) = (Reach::new(&part), 1);
            while class.len() < CLASS_FOR_REDEX && class.expand(&self.program, &|id| self.is_equation(id), budget)? {
                for number in std::mem::replace(&mut number, class.len())..class.len() {
                    if !redexes(&self.rules, class.term(number).root(), budget)?.is_empty() {
                        let (_, rest) = normalize(&self.rules, class.term(number), budget)?;
                        return Ok(Some((part, [class.path(number), rest].concat())));
                    }
                }
            }
        }
        Ok(None)
    }

    fn is_equation(&self, id: RuleId) -> bool {
        id.index() >= self.rules.rules().len()
    }
}
