//! The weighted path order, with a quasi-precedence, an order of arguments and an argument filter to be found.
//!
//! Without weights it is the lexicographic path order; over sums it includes the Knuth-Bendix order.

use std::collections::BTreeMap;

use lrr_core::{Limit, SymbolId};
use rustc_hash::FxHashMap;

use super::algebra::{Algebra, Goal, Scales};
use crate::shared::{Node, Shared, Symbols};
use crate::termination::certificate::Status;
use crate::termination::search::formula::{Formula, Lit};
use crate::termination::search::number::Number;

const MAX_PRECEDENCE: usize = 12;

pub struct Path {
    choices: FxHashMap<SymbolId, Choices>,
    goals: Goals,
}

struct Choices {
    precedence: Number,
    collapses: Lit,
    /// For each argument, whether it is compared.
    compared: Vec<Lit>,
    /// For each place in the comparison, which argument stands there.
    places: Vec<Vec<Lit>>,
    /// Whether one does. The places in use come first.
    filled: Vec<Lit>,
}

/// A literal for each comparison, and those that are not yet defined.
#[derive(Default)]
struct Goals {
    literals: FxHashMap<Goal, Lit>,
    pending: Vec<(Goal, Lit)>,
}

impl Path {
    pub fn new(
        formula: &mut Formula<'_>,
        symbols: &Symbols,
        algebra: &dyn Algebra,
        monotone: bool,
    ) -> Result<Self, Limit> {
        let mut choices = FxHashMap::default();
        for (&symbol, &arity) in symbols {
            formula.spend(8 * arity * arity)?;
            let places: Vec<Vec<_>> = (0..arity).map(|_| (0..arity).map(|_| formula.fresh()).collect()).collect();
            let column = |index: usize| places.iter().map(|place| place[index]).collect::<Vec<_>>();
            let compared: Vec<_> = (0..arity).map(|index| one_of(formula, &column(index))).collect();
            let filled: Vec<_> = places.iter().map(|place| one_of(formula, place)).collect();
            filled.windows(2).for_each(|pair| formula.clause(&[!pair[1], pair[0]]));
            let collapses = if arity == 0 || (monotone && arity > 1) { !formula.truth } else { formula.fresh() };
            let adds_nothing = algebra.adds_nothing(formula, symbol);
            formula.clause(&[!collapses, adds_nothing]);
            for (index, &is_compared) in compared.iter().enumerate() {
                let is_simple = algebra.is_simple(formula, symbol, index);
                formula.clause(&[!is_compared, is_simple]);
                formula.clause(&[formula.constant(!monotone), is_compared]);
                formula.clause(&[!collapses, if index == 0 { filled[0] } else { !filled[index] }]);
                for used in algebra.uses(formula, symbol, index) {
                    formula.clause(&[!collapses, !used, is_compared]);
                }
            }
            let precedence = formula.unknown(0..symbols.len().min(MAX_PRECEDENCE) as i32);
            choices.insert(symbol, Choices { precedence, collapses, compared, places, filled });
        }
        Ok(Self { choices, goals: Goals::default() })
    }

    pub fn compares(&self, symbol: SymbolId, index: usize) -> Lit {
        self.choices[&symbol].compared[index]
    }

    pub fn compare(
        &mut self,
        formula: &mut Formula<'_>,
        shared: &Shared,
        scales: &mut Scales,
        goal: Goal,
    ) -> Result<Lit, Limit> {
        let holds = self.goals.literal(formula, shared, goal);
        while let Some((goal, holds)) = self.goals.pending.pop() {
            formula.spend(30)?;
            self.define(formula, shared, scales, goal, holds)?;
        }
        Ok(holds)
    }

    fn define(
        &mut self,
        formula: &mut Formula<'_>,
        shared: &Shared,
        scales: &mut Scales,
        goal: Goal,
        holds: Lit,
    ) -> Result<(), Limit> {
        let (s, t, strictly) = goal;
        let [f, g] = [s, t].map(|node| shared.symbol(node).map(|symbol| &self.choices[&symbol]));
        let [left_collapses, right_collapses] = [f, g].map(|choices| choices.map_or(!formula.truth, |c| c.collapses));
        let compared = |choices: Option<&Choices>, node| -> Vec<(Lit, Node)> {
            choices
                .iter()
                .flat_map(|c| c.compared.iter().copied().zip(shared.arguments(node).iter().copied()))
                .collect()
        };
        for (is_compared, part) in compared(g, t) {
            let inner = self.goals.literal(formula, shared, (s, part, strictly));
            formula.clause(&[!holds, !right_collapses, !is_compared, inner]);
        }
        if f.is_none() {
            formula.clause(&[!holds, right_collapses]);
            return Ok(());
        }
        let mut ways = vec![!holds, left_collapses, right_collapses, scales.compare(formula, shared, (s, t, true))?];
        let is_no_lighter = scales.compare(formula, shared, (s, t, false))?;
        formula.clause(&[!holds, is_no_lighter]);
        for (is_compared, part) in compared(f, s) {
            let inner = self.goals.literal(formula, shared, (part, t, strictly));
            formula.clause(&[!holds, !left_collapses, !is_compared, inner]);
            let inner = self.goals.literal(formula, shared, (part, t, false));
            ways.push(formula.all(&[is_compared, inner]));
        }
        if let Some((f, g)) = f.zip(g) {
            let by_root = formula.fresh();
            ways.push(by_root);
            for (is_compared, part) in compared(Some(g), t) {
                let inner = self.goals.literal(formula, shared, (s, part, true));
                formula.clause(&[!by_root, !is_compared, inner]);
            }
            let [is_not_below, is_above] = [false, true].map(|strictly| match f.precedence == g.precedence {
                true => formula.constant(!strictly),
                false => formula.exceeds(f.precedence, g.precedence, strictly),
            });
            let by_arguments = self.goals.lexicographic(formula, shared, [f, g], goal)?;
            formula.clause(&[!by_root, is_not_below]);
            formula.clause(&[!by_root, is_above, by_arguments]);
        }
        formula.clause(&ways);
        Ok(())
    }

    pub fn read(&self, formula: &Formula<'_>) -> BTreeMap<SymbolId, Status> {
        let status = |choices: &Choices| Status {
            precedence: formula.value(choices.precedence),
            arguments: choices
                .places
                .iter()
                .filter_map(|place| place.iter().position(|&is| formula.holds(is)))
                .collect(),
            collapses: formula.holds(choices.collapses),
        };
        self.choices.iter().map(|(&symbol, choices)| (symbol, status(choices))).collect()
    }
}

impl Goals {
    fn literal(&mut self, formula: &mut Formula<'_>, shared: &Shared, goal: Goal) -> Lit {
        let (s, t, strictly) = goal;
        if s == t || (shared.symbol(s).is_none() && (strictly || shared.arguments(t).is_empty())) {
            return formula.constant(s == t && !strictly);
        }
        *self.literals.entry(goal).or_insert_with(|| {
            let holds = formula.fresh();
            self.pending.push((goal, holds));
            holds
        })
    }

    fn lexicographic(
        &mut self,
        formula: &mut Formula<'_>,
        shared: &Shared,
        [f, g]: [&Choices; 2],
        goal: Goal,
    ) -> Result<Lit, Limit> {
        let (s, t, strictly) = goal;
        let (common, falsity) = (f.places.len().min(g.places.len()), !formula.truth);
        let mut from_next = falsity;
        for place in (0..=common).rev() {
            let [left, right] = [f, g].map(|choices| choices.filled.get(place).copied().unwrap_or(falsity));
            let from_here = formula.any(&[left, if strictly { falsity } else { !right }]);
            if place == common {
                from_next = from_here;
                continue;
            }
            let holds = formula.fresh();
            formula.clause(&[!holds, from_here]);
            for (i, &a) in shared.arguments(s).iter().enumerate() {
                formula.spend(g.places.len())?;
                for (j, &b) in shared.arguments(t).iter().enumerate().filter(|&(j, _)| i == j || !std::ptr::eq(f, g)) {
                    let [weak, strict] = [false, true].map(|strictly| self.literal(formula, shared, (a, b, strictly)));
                    formula.clause(&[!holds, !f.places[place][i], !g.places[place][j], weak]);
                    formula.clause(&[!holds, !f.places[place][i], !g.places[place][j], strict, from_next]);
                }
            }
            from_next = holds;
        }
        Ok(from_next)
    }
}

/// Allows at most one of the literals, and gives one that holds exactly if one of them does.
fn one_of(formula: &mut Formula<'_>, literals: &[Lit]) -> Lit {
    formula.at_most_one(literals);
    let any = formula.any(literals);
    literals.iter().filter(|&&literal| literal != any).for_each(|&literal| formula.clause(&[!literal, any]));
    any
}
