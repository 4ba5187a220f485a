//! Interpretations whose coefficients are yet to be found, and the weights of terms in them.

use lrr_core::{Head, Limit, SymbolId};
use rustc_hash::FxHashMap;

use crate::shared::{Node, Shared};
use crate::termination::certificate::{Interpretation, Monomial};
use crate::termination::search::formula::{Formula, Lit};
use crate::termination::search::number::{Bound, Number, Operation};

/// Coefficients, sorted by monomial.
pub type Form = Vec<(Monomial, Number)>;

/// For each component, the forms of which it is the greatest.
pub type Weight = Vec<Vec<Form>>;

/// Two terms, and whether the first is to be strictly greater.
pub type Goal = (Node, Node, bool);

/// A function on the weights of its arguments.
pub struct Application<'a> {
    pub symbol: SymbolId,
    /// The components of the arguments.
    pub unknowns: &'a [&'a Vec<Form>],
    pub bound: Bound,
}

pub trait Algebra {
    fn variable(&self, formula: &mut Formula<'_>, number: u32) -> Weight;

    fn apply(&self, formula: &mut Formula<'_>, call: Application<'_>) -> Result<Weight, Limit>;

    /// Compares one component.
    fn exceeds(&self, formula: &mut Formula<'_>, high: &[Form], low: &[Form], strictly: bool) -> Result<Lit, Limit>;

    /// Literals of which one holds if the function depends on the argument.
    fn uses(&self, formula: &Formula<'_>, symbol: SymbolId, argument: usize) -> Vec<Lit>;

    /// That the function is at least this argument.
    fn is_simple(&self, formula: &mut Formula<'_>, symbol: SymbolId, argument: usize) -> Lit;

    /// That the function adds nothing to an argument: if it uses only one, it is at most that.
    fn adds_nothing(&self, formula: &mut Formula<'_>, symbol: SymbolId) -> Lit;

    fn read(&self, formula: &Formula<'_>) -> Interpretation;
}

/// Weighs each term once for each bound.
pub struct Scales {
    pub algebra: Box<dyn Algebra>,
    weights: [Vec<Option<Weight>>; 2],
    comparisons: FxHashMap<Goal, Lit>,
}

impl Scales {
    pub fn new(algebra: Box<dyn Algebra>, shared: &Shared) -> Self {
        Self {
            algebra,
            weights: [vec![None; shared.len()], vec![None; shared.len()]],
            comparisons: FxHashMap::default(),
        }
    }

    pub fn compare(&mut self, formula: &mut Formula<'_>, shared: &Shared, goal: Goal) -> Result<Lit, Limit> {
        let (left, right, strictly) = goal;
        if left == right {
            return Ok(formula.constant(!strictly));
        }
        if let Some(&known) = self.comparisons.get(&goal) {
            return Ok(known);
        }
        self.weigh(formula, shared, left, Bound::Lower)?;
        self.weigh(formula, shared, right, Bound::Upper)?;
        let components = |node: Node, bound: Bound| self.weights[bound as usize][node.index()].iter().flatten();
        let mut parts = Vec::new();
        for (high, low) in components(left, Bound::Lower).zip(components(right, Bound::Upper)) {
            parts.push(self.algebra.exceeds(formula, high, low, strictly && parts.is_empty())?);
        }
        let holds = if parts.is_empty() { formula.constant(!strictly) } else { formula.all(&parts) };
        Ok(*self.comparisons.entry(goal).or_insert(holds))
    }

    fn weigh(&mut self, formula: &mut Formula<'_>, shared: &Shared, root: Node, bound: Bound) -> Result<(), Limit> {
        let (weights, mut pending) = (&mut self.weights[bound as usize], vec![root]);
        while let Some(node) = pending.pop() {
            let arguments = shared.arguments(node);
            formula.spend(4 + arguments.len())?;
            if weights[node.index()].is_some() {
                continue;
            }
            if arguments.iter().any(|argument| weights[argument.index()].is_none()) {
                pending.push(node);
                pending.extend(arguments);
                continue;
            }
            let unknowns: Vec<_> =
                arguments.iter().flat_map(|argument| weights[argument.index()].iter().flatten()).collect();
            weights[node.index()] = Some(match shared.head(node) {
                Head::Var(variable) => self.algebra.variable(formula, variable.0),
                &Head::Symbol(symbol) => {
                    self.algebra.apply(formula, Application { symbol, unknowns: &unknowns, bound })?
                }
                Head::Literal(_) => unreachable!("literals are lowered to constants"),
            });
        }
        Ok(())
    }
}

pub fn coefficient(form: &Form, monomial: &[u32]) -> Option<Number> {
    form.binary_search_by(|entry| entry.0[..].cmp(monomial)).ok().map(|index| form[index].1)
}

/// Puts the entries into `form`, where `operation` joins coefficients of one monomial.
pub fn merge(
    formula: &mut Formula<'_>,
    form: &mut Form,
    entries: impl IntoIterator<Item = (Monomial, Number)>,
    (operation, bound): (Operation, Bound),
) -> Result<(), Limit> {
    for (monomial, number) in entries {
        formula.spend(12 + form.len() / 4)?;
        match form.binary_search_by(|entry| entry.0.cmp(&monomial)) {
            Ok(index) => form[index].1 = formula.compute(operation, bound, form[index].1, number),
            Err(index) => form.insert(index, (monomial, number)),
        }
    }
    Ok(())
}
