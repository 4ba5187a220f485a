//! The checker. No answer is given that it has not accepted.
//!
//! It calls no search code: it finds the critical peaks again with a unification of its own, replays every step,
//! and tests each theorem's side conditions. The search may call it.

pub mod automaton;
mod criteria;
pub mod ground;
pub mod peaks;
pub mod programs;
pub mod separation;
pub mod sorts;
pub mod steps;
mod termination;

pub use termination::Termination;

use std::sync::Arc;

use lrr_core::{Limit, Program, RuleId, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use self::sorts::{rule_sorts, rules_within};
use super::certificate::{Certificate, Confluent, Part};
use crate::budget::Budget;
use crate::reach::Redex;
use crate::rules::{rule_ids, subsystem, with_rules};
use crate::terms::{is_built_in, is_linear, is_plain, plain_rule};

#[derive(Debug, PartialEq, Eq)]
pub enum Rejection {
    Limit(Limit),
    /// What should have held.
    Flaw(&'static str),
}

impl From<Limit> for Rejection {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

pub type Checked<T = ()> = Result<T, Rejection>;

fn require(holds: bool, what: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(Rejection::Flaw(what)) }
}

pub fn check(program: &Program, certificate: &Certificate, budget: &mut Budget) -> Checked {
    match certificate {
        Certificate::Yes(proof) => {
            require(is_pure(program), "there are no conditions and no built-ins")?;
            confluent(program, proof, budget)
        }
        Certificate::No(conversion, separation) => {
            require(is_pure(program), "there are no conditions and no built-ins")?;
            steps::conversion(program, conversion)?;
            separation::check(program, [&conversion.start, conversion.end()], separation, budget)
        }
        Certificate::ProgramYes(proof) => programs::confluent(program, proof, budget),
        Certificate::ProgramNo(source, redexes) => programs::results(program, source, *redexes, budget).map(drop),
    }
}

/// Whether the rules alone say how terms over their symbols rewrite.
pub fn is_pure(program: &Program) -> bool {
    let mut terms = program.rules().iter().flat_map(|rule| [&rule.left, &rule.right]);
    program.rules().iter().all(|rule| is_plain(rule)) && terms.all(|term| !term.root().symbols().any(is_built_in))
}

pub fn is_executable(program: &Program) -> bool {
    program.rules().iter().all(|rule| rule.is_executable())
}

pub fn is_left_linear(program: &Program) -> bool {
    program.rules().iter().all(|rule| rule.is_left_linear())
}

pub fn is_right_linear(program: &Program) -> bool {
    program.rules().iter().all(|rule| is_linear(rule.right.root()))
}

/// Recurses over the proof, whose depth the search bounds.
fn confluent(program: &Program, proof: &Confluent, budget: &mut Budget) -> Checked {
    require(is_executable(program), "every left side starts with a function and binds every variable")?;
    budget.spend(program.signature().ids().len())?;
    match proof {
        Confluent::Peaks(criterion, diagrams) => criteria::check(program, criterion, diagrams, budget),
        Confluent::Ground => {
            require(program.rules().iter().all(|rule| rule.left.root().is_ground()), "the rules are ground")?;
            require(ground::counterexample(program, budget)?.is_none(), "convertible ground terms meet")
        }
        Confluent::Added(derived, rest) => confluent(&*extended(program, derived)?, rest, budget),
        Confluent::Removed(kept, conversions) => {
            let mut covered: FxHashSet<_> = kept.rules.iter().copied().collect();
            let smaller = subsystem(program, &kept.rules);
            for (id, conversion) in conversions {
                let rule = program.rule(*id);
                require(conversion.start == rule.left && *conversion.end() == rule.right, "it converts the sides")?;
                steps::conversion(&smaller, conversion)?;
                covered.insert(*id);
            }
            require(rule_ids(program).all(|id| covered.contains(&id)), "each rule is kept or convertible")?;
            confluent(&smaller, &kept.proof, budget)
        }
        Confluent::Commuting(parts) => {
            require(is_left_linear(program), "the rules are left-linear")?;
            let owners = parts.iter().enumerate().flat_map(|(n, part)| part.rules.iter().map(move |&id| (id, n)));
            let owners: FxHashMap<RuleId, usize> = owners.collect();
            let listed: usize = parts.iter().map(|part| part.rules.len()).sum();
            require(listed == owners.len() && listed == program.rules().len(), "each rule is in one part")?;
            for peak in peaks::find(program, peaks::Kind::Ordinary, budget)? {
                require(owners[&peak.single.rule] == owners[&peak.many[0].rule], "the parts do not overlap")?;
            }
            parts.iter().try_for_each(|part| confluent_part(program, part, budget))
        }
        Confluent::Sorted(sorts, parts) => {
            let of_rules = rule_sorts(program, sorts).ok_or(Rejection::Flaw("the rules respect the sorts"))?;
            for &sort in sorts.values().collect::<FxHashSet<_>>() {
                let needed = rules_within(sort, sorts, &of_rules, budget)?;
                let holds_all = |part: &Part| needed.iter().all(|id| part.rules.binary_search(id).is_ok());
                require(parts.iter().any(holds_all), "one part holds the rules of each sort")?;
            }
            parts.iter().try_for_each(|part| confluent_part(program, part, budget))
        }
    }
}

fn confluent_part(program: &Program, part: &Part, budget: &mut Budget) -> Checked {
    confluent(&subsystem(program, &part.rules), &part.proof, budget)
}

/// The system with the derived rules of [`Confluent::Added`].
pub fn extended(program: &Program, derived: &[(Term, Vec<Redex>)]) -> Checked<Arc<Program>> {
    let mut rules = program.rules().to_vec();
    for (left, path) in derived {
        let right = path.iter().try_fold(left.clone(), |term, redex| {
            let rule = rules.get(redex.rule.index()).ok_or(Rejection::Flaw("a derived rule uses earlier rules"))?;
            steps::rewrite(&term, redex.position, rule)
        })?;
        rules.push(Arc::new(plain_rule(program.signature(), left.root(), right.root())));
    }
    Ok(with_rules(program, rules))
}
