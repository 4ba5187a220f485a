//! Knuth-Bendix completion: turns the rules, read as equations, into a terminating and confluent system.

mod order;
mod run;

pub(crate) use order::Order;

use std::fmt;
use std::sync::Arc;

use lrr_core::{Limit, Limits, Normalizer, Program, Rule, Term};

use self::run::{Run, State};
use crate::budget::Budget;
use crate::terms::{is_built_in, is_plain, show_rule, variable_names};

/// Loads an engine with a program.
pub type Engines<'a> = &'a dyn Fn(Arc<Program>) -> Box<dyn Normalizer>;

#[derive(Clone, Debug)]
pub struct Completed {
    /// A rule of the given program that stays as it was is the same `Arc`. Those come first.
    pub rules: Vec<Arc<Rule>>,
    /// The order in which every rule decreases, in words.
    pub order: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NotCompleted {
    /// This rule has a condition, `otherwise` or a built-in.
    Unsupported(String),
    /// This function has axioms.
    Axioms(String),
    /// Every order met an equation that it cannot direct. This is that of the most promising order.
    Unorientable(String),
    /// The rules kept growing under every order that did not fail.
    Diverges,
    Limit(Limit),
}

impl fmt::Display for NotCompleted {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsupported(rule) => {
                write!(out, "completion takes no conditions, `otherwise` or built-ins, as in `{rule}`")
            }
            Self::Axioms(name) => write!(out, "completion takes no axioms, which `{name}` has"),
            Self::Unorientable(equation) => write!(out, "no order that was tried makes a rule of `{equation}`"),
            Self::Diverges => out.write_str("the rules kept growing, and there may be no finite complete system"),
            Self::Limit(limit) => {
                write!(out, "completion was stopped because {limit}; there may be no finite complete system")
            }
        }
    }
}

const ORDERS: usize = 48;
const FIRST_WORK: u64 = 1_000_000;
const ROUNDS: u32 = 8;

/// Runs several orders side by side, more of them and for longer in each round, until one succeeds.
pub fn complete(program: &Program, engines: Engines<'_>, limits: &Limits) -> Result<Completed, NotCompleted> {
    let signature = program.signature();
    if let Some(name) = crate::theories::first_with_axioms(signature) {
        return Err(NotCompleted::Axioms(name.to_owned()));
    }
    let computes = |rule: &Rule| rule.left.root().symbols().chain(rule.right.root().symbols()).any(is_built_in);
    if let Some(rule) = program.rules().iter().find(|rule| !is_plain(rule) || computes(rule)) {
        return Err(NotCompleted::Unsupported(show_rule(signature, rule)));
    }
    let mut budget = Budget::new(limits);
    let mut runs: Vec<_> =
        Order::candidates(program.rules(), ORDERS).into_iter().map(|order| Run::new(program, order)).collect();
    let mut unorientable = None;
    for round in 0..ROUNDS {
        let mut index = 0;
        while index < runs.len().min(4 << round) {
            let work = (FIRST_WORK << (2 * round)) / (1 + index as u64 / 2);
            match runs[index].advance(engines, work, &mut budget) {
                Ok(State::Complete) => return Ok(runs.swap_remove(index).finish(program)),
                Ok(State::Running) => index += 1,
                Ok(State::Stuck(equation)) => {
                    unorientable.get_or_insert(equation);
                    runs.remove(index);
                }
                Err(_) => {
                    budget.meter().check().map_err(NotCompleted::Limit)?;
                    runs.remove(index);
                }
            }
        }
    }
    Err(unorientable.filter(|_| runs.is_empty()).map_or(NotCompleted::Diverges, |[left, right]| {
        let show = |term: &Term| crate::terms::show(signature, &variable_names(signature, 64), term.root());
        NotCompleted::Unorientable(format!("{} = {}", show(&left), show(&right)))
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Fixture, engine};

    fn completed(rules: &str) -> Result<Vec<String>, NotCompleted> {
        let program = Fixture::default().program(rules);
        let rules = complete(&program, &engine, &Limits::default())?.rules;
        Ok(rules.iter().map(|rule| show_rule(program.signature(), rule)).collect())
    }

    #[test]
    fn the_group_axioms_give_the_ten_rules() {
        let mut rules = completed("m(e,x) => x; m(i(x),x) => e; m(m(x,y),z) => m(x,m(y,z))").unwrap();
        assert_eq!(rules[..3], ["m(e,x) => x", "m(i(x),x) => e", "m(m(x,y),z) => m(x,m(y,z))"]);
        rules[3..].sort();
        let derived = [
            "i(e) => e",
            "i(i(x)) => x",
            "i(m(x,y)) => m(i(y),i(x))",
            "m(i(x),m(x,y)) => y",
            "m(x,e) => x",
            "m(x,i(x)) => e",
            "m(x,m(i(x),y)) => y",
        ];
        assert_eq!(rules[3..], derived);
    }

    #[test]
    fn a_rule_is_turned_round_if_it_must_be() {
        assert_eq!(completed("a => f(a)").unwrap(), ["f(a) => a"]);
    }

    #[test]
    fn terms_too_large_for_a_path_order_are_compared_by_weight() {
        let deep = |function: &str| format!("{}x{}", format!("{function}(").repeat(60_000), ")".repeat(60_000));
        let program = Fixture::default().program(&format!("h({}) => {}", deep("f"), deep("g")));
        let (left, right) = (program.rules()[0].left.root(), program.rules()[0].right.root());
        let compare = |order: &Order| order.is_greater(left, right, &mut Budget::new(&Limits::default()));
        let comparisons: Vec<_> = Order::candidates(program.rules(), ORDERS).iter().map(compare).collect();
        assert!(comparisons.contains(&Err(Limit::Memory)) && comparisons.contains(&Ok(true)), "{comparisons:?}");
    }

    #[test]
    fn says_why_it_fails() {
        assert_eq!(completed("f(x,y) => f(y,x)"), Err(NotCompleted::Unorientable("f(x,y) = f(y,x)".into())));
        assert_eq!(completed("f(x) => a if p(x)"), Err(NotCompleted::Unsupported("f(x) => a if p(x)".into())));
    }
}
