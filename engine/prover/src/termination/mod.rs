//! Termination of unrestricted rewriting.
//!
//! `search` proposes a `certificate`, `check` replays it from the program's rules, and `wording` tells it.
//! `lazy` stands apart: it finds the loops that the default engine would follow, and `guarded` those that it need not.

mod certificate;
mod check;
mod guarded;
mod lazy;
mod search;
#[cfg(test)]
mod tests;
mod wording;

use std::collections::BTreeSet;
use std::sync::Arc;

use lrr_core::{Limit, Limits, Program, Rule, Signature};

use self::certificate::{Loop, Step};
use self::check::{Problem, RuleProblem, accepted, is_well_formed};
pub use self::guarded::guarded_recursion;
pub use self::lazy::{EngineLoop, EngineLoops, engine_loops};
use self::search::Attempt;
use self::search::unfold::{Direction, Seed, Unfolding};
use self::wording::Narrator;
use crate::budget::Budget;
use crate::terms::is_plain;
use crate::{Answer, Verdict};

/// Each takes about four times as long as the one before. With no time limit, the search ends after the last.
const ROUNDS: u32 = 5;
const FIRST_LOOP_EFFORT: u64 = 3_000_000;

/// Whether every rewrite sequence ends, and with it the evaluation of every condition.
pub fn prove(program: &Program, limits: &Limits) -> Answer {
    let (signature, rules) = (program.signature(), program.rules());
    if let Some(answer) = crate::theories::refusal(signature) {
        return answer;
    }
    if let Some(rule) = rules.iter().find(|rule| is_plain(rule) && !is_well_formed(rule.left.root(), rule.right.root()))
    {
        return Answer::new(Verdict::No, wording::ill_formed(signature, rule));
    }
    let mut budget = Budget::new(limits);
    Search::new(signature, rules, &[]).answer(true, &mut budget)
}

/// Whether no rewrite sequence has infinitely many steps with `strict` rules. It looks for no loop, so never says no.
pub(crate) fn prove_relative(
    signature: &Signature,
    strict: &[Arc<Rule>],
    weak: &[Arc<Rule>],
    limits: &Limits,
) -> Answer {
    let mut budget = Budget::new(limits);
    Search::new(signature, strict, weak).answer(false, &mut budget)
}

struct Search<'a> {
    signature: &'a Signature,
    /// The strict rules.
    rules: &'a [Arc<Rule>],
    problem: Result<RuleProblem, &'static str>,
    attempts: Vec<Attempt>,
}

impl<'a> Search<'a> {
    fn new(signature: &'a Signature, rules: &'a [Arc<Rule>], weak: &[Arc<Rule>]) -> Self {
        Self { signature, rules, problem: RuleProblem::new(signature, rules, weak), attempts: Vec::new() }
    }

    fn answer(mut self, wants_loops: bool, budget: &mut Budget) -> Answer {
        let limit = match self.run(wants_loops, budget) {
            Ok(Some(answer)) => return answer,
            Ok(None) => None,
            Err(limit) => Some(limit),
        };
        let open = self.open_problems().next();
        Answer::new(Verdict::Maybe, wording::undecided(self.problem.as_ref().err().copied(), limit, open))
    }

    fn run(&mut self, wants_loops: bool, budget: &mut Budget) -> Result<Option<Answer>, Limit> {
        let (mut suspects, mut unfoldings) = (None, Vec::new());
        // The first look for loops is short, and comes before any proof.
        for round in 0..=ROUNDS {
            if let Some(answer) = round.checked_sub(1).map(|round| self.prove(round, budget)).transpose()?.flatten() {
                return Ok(Some(answer));
            }
            if !wants_loops {
                continue;
            }
            let (usable, seeds) = self.suspects();
            if suspects.replace(seeds.len()) != Some(seeds.len()) {
                let memory = budget.meter().limits().memory;
                let unfold = |direction| Unfolding::new(self.rules, &usable, &seeds, direction, memory);
                unfoldings = [Direction::Forward, Direction::Backward].map(unfold).into();
            }
            let effort = if round == 0 { FIRST_LOOP_EFFORT / 8 } else { FIRST_LOOP_EFFORT << (2 * round - 2) };
            for unfolding in &mut unfoldings {
                if let Some(found) = unfolding.advance(effort + 200 * seeds.len() as u64, budget)? {
                    return self.refute(&found, budget);
                }
            }
        }
        Ok(None)
    }

    fn prove(&mut self, round: u32, budget: &mut Budget) -> Result<Option<Answer>, Limit> {
        let Ok(problem) = &self.problem else { return Ok(None) };
        if round == 0 {
            self.attempts = Attempt::all(problem.clone(), budget)?;
        }
        for attempt in &mut self.attempts {
            if let Some(steps) = attempt.advance(round, budget)? {
                return confirm(problem, &steps, budget);
            }
        }
        Ok(None)
    }

    /// Those of the attempt that keeps the program's own rules and pairs.
    fn open_problems(&self) -> impl Iterator<Item = &Problem> {
        self.attempts.iter().rfind(|attempt| !attempt.is_direct).into_iter().flat_map(Attempt::open_problems)
    }

    /// The plain rules that a loop may use, and the calls in them that are not yet known to end.
    fn suspects(&self) -> (Vec<usize>, Vec<Seed>) {
        let (mut usable, mut seeds) = (BTreeSet::new(), BTreeSet::new());
        for problem in self.open_problems() {
            let Problem::Pairs(pairs) = problem else { continue };
            if usable.is_empty() {
                usable.extend(pairs.system.rules.iter().filter_map(|rule| Some(rule.source.as_ref()?.index)));
            }
            let sources = pairs.rewrites().filter_map(|pair| pair.source.as_ref()).filter(|source| source.body == 0);
            seeds.extend(sources.map(|source| (source.index, source.position)));
        }
        if usable.is_empty() {
            usable.extend(0..self.rules.len());
            let defined: BTreeSet<_> = self.rules.iter().map(|rule| rule.left.root().symbol()).collect();
            for (index, rule) in self.rules.iter().enumerate() {
                let calls =
                    rule.right.root().subterms().enumerate().filter(|(_, part)| defined.contains(&part.symbol()));
                seeds.extend(calls.map(|(position, _)| (index, position)));
            }
        }
        let is_usable = |&rule: &usize| is_plain(&self.rules[rule]);
        (usable.into_iter().filter(is_usable).collect(), seeds.into_iter().filter(|seed| is_usable(&seed.0)).collect())
    }

    fn refute(&self, found: &Loop, budget: &mut Budget) -> Result<Option<Answer>, Limit> {
        let terms = accepted(check::loops::replay(self.rules, found, budget))?;
        Ok(terms.map(|terms| Answer::new(Verdict::No, wording::looping(self.signature, self.rules, found, &terms))))
    }
}

fn confirm(problem: &RuleProblem, steps: &[Step], budget: &mut Budget) -> Result<Option<Answer>, Limit> {
    let mut narrator = Narrator::new(&problem.signature);
    let checked = check::replay(Problem::Rules(problem.clone()), steps, budget, |problem, step, rest| {
        narrator.tell(problem, step, rest);
    });
    Ok(accepted(checked)?.map(|()| narrator.finish()))
}
