//! Finds orders with the SAT solver: an algebra weighs terms, and a path order may break its ties.

mod algebra;
mod arctic;
mod path;
mod polynomial;

use lrr_core::{Limit, SymbolId};
use rustc_hash::{FxHashMap, FxHashSet};

use self::algebra::{Algebra, Scales};
use self::arctic::Arctic;
use self::path::Path;
use self::polynomial::Polynomials;
use super::formula::{Formula, Lit};
use crate::budget::Budget;
use crate::shared::{Node, Shared};
use crate::termination::certificate::Order;
use crate::termination::check::{Call, PairProblem, Rewrite, RuleProblem};

/// A family of orders.
#[derive(Clone, Copy, Debug)]
pub struct Template {
    pub shape: Shape,
    /// With 0 there are no weights.
    pub dimension: usize,
    /// The greatest factor of an argument.
    pub factor: i32,
    /// The least and the greatest constant.
    pub constants: (i32, i32),
    /// The greatest constant or factor in the weight of a whole term.
    pub range: i32,
    pub has_path: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Sum,
    /// A sum that also holds products of two arguments.
    Quadratic,
    /// A maximum for functions that get one variable in several arguments, else a sum.
    Mixed,
    Max,
}

/// A monotone order in which no rule increases and some decrease.
pub fn for_rules(problem: &RuleProblem, template: Template, budget: &mut Budget) -> Result<Option<Order>, Limit> {
    let rules: Vec<&Rewrite> = problem.rules().map(|rule| &**rule).collect();
    let mut encoder = Encoder::new(&rules, template, true, budget)?;
    let goals = encoder.goals(rules.len())?;
    encoder.solve(&goals)
}

/// An order in which no pair and no usable rule increases, and some pairs decrease.
pub fn for_pairs(problem: &PairProblem, template: Template, budget: &mut Budget) -> Result<Option<Order>, Limit> {
    let (system, usable) = (&problem.system, problem.usable(|_, _| true, budget)?);
    let rewrites: Vec<_> = problem.rewrites().chain(usable.iter().map(|&rule| &*system.rules[rule])).collect();
    let mut encoder = Encoder::new(&rewrites, template, false, budget)?;
    let goals = encoder.goals(problem.pairs.len())?;
    let is_used: FxHashMap<_, _> = usable.iter().map(|&rule| (rule as u32, encoder.formula.fresh())).collect();
    for pair in &problem.pairs {
        encoder.spread(encoder.formula.truth, &pair.rewrite, &pair.calls, &is_used)?;
    }
    for (index, &rule) in usable.iter().enumerate() {
        let (used, holds) = (is_used[&(rule as u32)], encoder.decreases(problem.pairs.len() + index, false)?);
        encoder.formula.clause(&[!used, holds]);
        encoder.spread(used, &system.rules[rule], &system.rule_calls[rule], &is_used)?;
    }
    encoder.solve(&goals)
}

struct Encoder<'a> {
    formula: Formula<'a>,
    shared: Shared,
    sides: Vec<[Node; 2]>,
    scales: Scales,
    path: Option<Path>,
    regarded: FxHashMap<(SymbolId, usize), Lit>,
}

impl<'a> Encoder<'a> {
    fn new(rewrites: &[&Rewrite], template: Template, monotone: bool, budget: &'a mut Budget) -> Result<Self, Limit> {
        let (mut shared, mut sides) = (Shared::default(), Vec::new());
        for rewrite in rewrites {
            budget.spend(8 * rewrite.size())?;
            sides.push(rewrite.sides().map(|side| shared.add(side)));
        }
        let mut formula = Formula::new(budget);
        formula.numbers.range = template.range;
        let algebra: Box<dyn Algebra> = match template.shape {
            Shape::Max => Box::new(Arctic::new(&mut formula, &shared.symbols, template)?),
            shape => {
                let maxima =
                    if shape == Shape::Mixed { duplicating(rewrites, &mut formula)? } else { FxHashSet::default() };
                Box::new(Polynomials::new(&mut formula, &shared.symbols, &maxima, template, monotone)?)
            }
        };
        let path =
            template.has_path.then(|| Path::new(&mut formula, &shared.symbols, &*algebra, monotone)).transpose()?;
        Ok(Self { formula, scales: Scales::new(algebra, &shared), shared, sides, path, regarded: FxHashMap::default() })
    }

    /// Requires that none of the first rewrites increases, and gives the literals that say that one decreases.
    fn goals(&mut self, count: usize) -> Result<Vec<Lit>, Limit> {
        let goal = |index| {
            let holds = self.decreases(index, false)?;
            self.formula.clause(&[holds]);
            self.decreases(index, true)
        };
        (0..count).map(goal).collect()
    }

    fn decreases(&mut self, index: usize, strictly: bool) -> Result<Lit, Limit> {
        let [left, right] = self.sides[index];
        match &mut self.path {
            Some(path) => path.compare(&mut self.formula, &self.shared, &mut self.scales, (left, right, strictly)),
            None => self.scales.compare(&mut self.formula, &self.shared, (left, right, strictly)),
        }
    }

    /// If `rewrite` is `used`, so are the rules that it calls in arguments that the order regards.
    fn spread(
        &mut self,
        used: Lit,
        rewrite: &Rewrite,
        calls: &[Call],
        is_used: &FxHashMap<u32, Lit>,
    ) -> Result<(), Limit> {
        let right = rewrite.right.root();
        let mut counts = vec![used; right.size()];
        for (position, part) in right.subterms().enumerate() {
            self.formula.spend(part.size())?;
            for (index, argument) in part.arguments().enumerate() {
                let start = right.position_of(argument);
                let last_call =
                    calls.get(calls.partition_point(|call| call.position as usize >= start + argument.size()));
                if let Some(symbol) =
                    part.symbol().filter(|_| last_call.is_some_and(|call| call.position as usize >= start))
                {
                    let regarded = self.regards(symbol, index);
                    counts[start] = !self.formula.any(&[!counts[position], !regarded]);
                }
            }
        }
        calls.iter().for_each(|call| self.formula.clause(&[!counts[call.position as usize], is_used[&call.rule]]));
        Ok(())
    }

    /// A literal that holds if the order depends on the argument.
    fn regards(&mut self, symbol: SymbolId, index: usize) -> Lit {
        *self.regarded.entry((symbol, index)).or_insert_with(|| {
            let mut uses = self.scales.algebra.uses(&self.formula, symbol, index);
            uses.extend(self.path.as_ref().map(|path| path.compares(symbol, index)));
            !self.formula.all(&uses.into_iter().map(|used| !used).collect::<Vec<_>>())
        })
    }

    fn solve(mut self, goals: &[Lit]) -> Result<Option<Order>, Limit> {
        self.formula.maximize(goals, |formula| Order {
            weights: self.scales.algebra.read(formula),
            path: self.path.as_ref().map(|path| path.read(formula)),
        })
    }
}

/// The symbols that have, on a right side, one variable in two arguments.
fn duplicating(rewrites: &[&Rewrite], formula: &mut Formula<'_>) -> Result<FxHashSet<SymbolId>, Limit> {
    let mut found = FxHashSet::default();
    for part in rewrites.iter().flat_map(|rewrite| rewrite.right.root().subterms()).filter(|part| part.arity() > 1) {
        formula.spend(part.size())?;
        let mut homes = FxHashMap::default();
        let mut arguments = part.arguments().enumerate();
        if arguments.any(|(index, argument)| argument.variables().any(|x| *homes.entry(x).or_insert(index) != index)) {
            found.extend(part.symbol());
        }
    }
    Ok(found)
}
