//! Knuth-Bendix completion: turns the rules, read as equations, into a terminating and confluent system.

mod order;

pub(crate) use order::Order;

use std::fmt;
use std::sync::Arc;

use lrr_core::{Limit, Limits, Normalizer, Outcome, Program, Rule, Term};

use crate::budget::Budget;
use crate::critical::CriticalPair;
use crate::terms::{is_built_in, is_plain, plain_rule, show_rule, variable_names};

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
const MAX_SIZE: usize = 2000;
/// What calling the engine, and loading it with one rule, count as.
const WORK_PER_CALL: usize = 200;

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

enum State {
    Complete,
    Running,
    Stuck([Term; 2]),
}

/// Huet's procedure under one order: the critical pairs of the smallest unmarked rule are taken next.
struct Run {
    order: Order,
    program: Arc<Program>,
    /// Loaded with `program`, once it is needed.
    engine: Option<Box<dyn Normalizer>>,
    /// For each rule, whether its pairs with the marked rules have been taken.
    marked: Vec<bool>,
    equations: Vec<[Term; 2]>,
    /// Those that could not be directed by the present rules.
    postponed: Vec<[Term; 2]>,
}

impl Run {
    fn new(program: &Program, order: Order) -> Self {
        let equations = program.rules().iter().rev().map(|rule| [rule.left.clone(), rule.right.clone()]).collect();
        let program = Arc::new(Program::new(program.signature().clone(), Vec::new()));
        Self { order, program, engine: None, marked: Vec::new(), equations, postponed: Vec::new() }
    }

    fn advance(&mut self, engines: Engines<'_>, work: u64, budget: &mut Budget) -> Result<State, Limit> {
        let end = budget.spent() + work;
        while budget.spent() < end {
            if let Some(equation) = self.equations.pop() {
                self.direct(equation, engines, budget)?;
            } else if !self.superpose(budget)? {
                return Ok(self.postponed.drain(..).min_by_key(size).map_or(State::Complete, State::Stuck));
            }
        }
        self.engine = None;
        Ok(State::Running)
    }

    fn direct(&mut self, [a, b]: [Term; 2], engines: Engines<'_>, budget: &mut Budget) -> Result<(), Limit> {
        let (a, b) = (self.normalize(&a, engines, budget)?, self.normalize(&b, engines, budget)?);
        if a == b {
            return Ok(());
        }
        for (left, right) in [(&a, &b), (&b, &a)] {
            if self.order.is_greater(left.root(), right.root(), budget)? && left.root().symbol().is_some() {
                return self.add(plain_rule(self.program.signature(), left.root(), right.root()), engines, budget);
            }
        }
        let Rule { left, right, .. } = plain_rule(self.program.signature(), a.root(), b.root());
        let equation = [left, right];
        if !self.postponed.contains(&equation) {
            self.postponed.push(equation);
        }
        Ok(())
    }

    /// Rules whose left sides the new one rewrites become equations again; right sides are normalized.
    fn add(&mut self, new: Rule, engines: Engines<'_>, budget: &mut Budget) -> Result<(), Limit> {
        let new = Arc::new(new);
        let rewrites = |term: &Term| term.root().subterms().any(|part| new.left.root().matches(part, &mut Vec::new()));
        let (mut rules, mut marked) = (Vec::new(), Vec::new());
        for (rule, &was_marked) in self.program.rules().iter().zip(&self.marked) {
            budget.spend(WORK_PER_CALL + rule.left.root().size() + rule.right.root().size())?;
            if rewrites(&rule.left) {
                self.equations.push([rule.left.clone(), rule.right.clone()]);
            } else {
                rules.push(rule.clone());
                marked.push(was_marked);
            }
        }
        rules.push(new.clone());
        marked.push(false);
        self.marked = marked;
        self.load(rules.clone());
        if rules.iter().any(|rule| rewrites(&rule.right)) {
            for rule in rules.iter_mut().filter(|rule| rewrites(&rule.right)) {
                *rule = Arc::new(Rule { right: self.normalize(&rule.right, engines, budget)?, ..(**rule).clone() });
            }
            self.load(rules);
        }
        self.equations.splice(..0, self.postponed.extract_if(.., |equation| equation.iter().any(rewrites)));
        Ok(())
    }

    /// Returns whether there was an unmarked rule.
    fn superpose(&mut self, budget: &mut Budget) -> Result<bool, Limit> {
        let rules = self.program.rules();
        let unmarked = (0..rules.len()).filter(|&index| !self.marked[index]);
        let Some(chosen) =
            unmarked.min_by_key(|&index| rules[index].left.root().size() + rules[index].right.root().size())
        else {
            return Ok(false);
        };
        self.marked[chosen] = true;
        for other in (0..rules.len()).filter(|&index| self.marked[index]) {
            for (outer, inner) in
                [(chosen, other), (other, chosen)].into_iter().take(if other == chosen { 1 } else { 2 })
            {
                let (outer, inner) = (&rules[outer], &rules[inner]);
                for (position, _) in
                    outer.left.root().subterms().enumerate().filter(|(_, p)| p.head() == inner.left.root().head())
                {
                    budget.spend(outer.left.root().size() + inner.left.root().size())?;
                    let pair = CriticalPair::new(outer, position, inner, MAX_SIZE)?;
                    self.equations.extend(pair.map(|pair| [pair.by_inner, pair.by_outer]));
                }
            }
        }
        self.equations.sort_by_key(|equation| std::cmp::Reverse(size(equation)));
        Ok(true)
    }

    fn load(&mut self, rules: Vec<Arc<Rule>>) {
        self.program = Arc::new(Program::new(self.program.signature().clone(), rules));
        self.engine = None;
    }

    fn normalize(&mut self, term: &Term, engines: Engines<'_>, budget: &mut Budget) -> Result<Term, Limit> {
        let limits = Limits { steps: Some(100_000), ..budget.meter().remaining() };
        let evaluation =
            self.engine.get_or_insert_with(|| engines(self.program.clone())).normalize(term.root(), &limits);
        budget.spend(WORK_PER_CALL + 10 * (term.root().size() + evaluation.steps as usize))?;
        let Outcome::Normal(graph) = evaluation.outcome else { return Err(Limit::Steps) };
        graph.to_term(MAX_SIZE.max(term.root().size())).ok_or(Limit::Memory)
    }

    fn finish(self, given: &Program) -> Completed {
        let same = |a: &Rule, b: &Rule| a.left == b.left && a.right == b.right;
        let mut rules: Vec<Arc<Rule>> = Vec::new();
        for old in given.rules().iter().filter(|old| self.program.rules().iter().any(|rule| same(old, rule))) {
            if !rules.iter().any(|kept| same(kept, old)) {
                rules.push(old.clone());
            }
        }
        let mut new: Vec<_> =
            self.program.rules().iter().filter(|rule| !rules.iter().any(|old| same(old, rule))).collect();
        new.sort_by_key(|rule| rule.left.root().size());
        // The names that the user has declared come first.
        let mut names: Vec<Arc<str>> = Vec::new();
        let most = new.iter().map(|rule| crate::terms::variable_bound(rule.left.root()) as usize).max().unwrap_or(0);
        for name in
            given.rules().iter().flat_map(|rule| rule.variables.clone()).chain(variable_names(given.signature(), most))
        {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        rules.extend(new.into_iter().map(|rule| {
            let variables = names[..crate::terms::variable_bound(rule.left.root()) as usize].to_vec();
            Arc::new(Rule { variables, ..(**rule).clone() })
        }));
        Completed { rules, order: self.order.describe(given.signature()) }
    }
}

fn size([a, b]: &[Term; 2]) -> usize {
    a.root().size() + b.root().size()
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
    fn says_why_it_fails() {
        assert_eq!(completed("f(x,y) => f(y,x)"), Err(NotCompleted::Unorientable("f(x,y) = f(y,x)".into())));
        assert_eq!(completed("f(x) => a if p(x)"), Err(NotCompleted::Unsupported("f(x) => a if p(x)".into())));
    }
}
