//! Completion under one order, which can be paused and resumed.

use std::sync::Arc;

use lrr_core::{Limit, Limits, Normalizer, Outcome, Program, Rule, Term};

use super::{Completed, Engines, Order};
use crate::budget::Budget;
use crate::critical::CriticalPair;
use crate::terms::{holds_instance, plain_rule, variable_bound, variable_names};

const MAX_SIZE: usize = 2000;
/// What calling the engine, and loading it with one rule, count as.
const WORK_PER_CALL: usize = 200;

pub enum State {
    Complete,
    Running,
    Stuck([Term; 2]),
}

/// Huet's procedure under one order: the critical pairs of the smallest unmarked rule are taken next.
pub struct Run {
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
    pub fn new(program: &Program, order: Order) -> Self {
        let equations = program.rules().iter().rev().map(|rule| [rule.left.clone(), rule.right.clone()]).collect();
        let program = Arc::new(Program::new(program.signature().clone(), Vec::new()));
        Self { order, program, engine: None, marked: Vec::new(), equations, postponed: Vec::new() }
    }

    pub fn advance(&mut self, engines: Engines<'_>, work: u64, budget: &mut Budget) -> Result<State, Limit> {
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
        let rewrites = |term: &Term| holds_instance(term.root(), new.left.root());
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

    pub fn finish(self, given: &Program) -> Completed {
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
        let most = new.iter().map(|rule| variable_bound(rule.left.root()) as usize).max().unwrap_or(0);
        for name in
            given.rules().iter().flat_map(|rule| rule.variables.clone()).chain(variable_names(given.signature(), most))
        {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        rules.extend(new.into_iter().map(|rule| {
            let variables = names[..variable_bound(rule.left.root()) as usize].to_vec();
            Arc::new(Rule { variables, ..(**rule).clone() })
        }));
        Completed { rules, order: self.order.describe(given.signature()) }
    }
}

fn size([a, b]: &[Term; 2]) -> usize {
    a.root().size() + b.root().size()
}
