//! Finds a projection for the subterm criterion.

use std::collections::BTreeMap;

use lrr_core::{Limit, SymbolId};

use super::formula::{Formula, Lit};
use crate::budget::Budget;
use crate::termination::certificate::Step;
use crate::termination::check::PairProblem;

pub fn find(problem: &PairProblem, budget: &mut Budget) -> Result<Option<Step>, Limit> {
    let mut formula = Formula::new(budget);
    let mut choices: BTreeMap<SymbolId, Vec<Lit>> = BTreeMap::new();
    for (root, side) in problem.rewrites().flat_map(|pair| pair.roots().into_iter().zip(pair.sides())) {
        choices.entry(root).or_insert_with(|| {
            let arguments: Vec<_> = side.arguments().map(|_| formula.fresh()).collect();
            formula.clause(&arguments);
            formula.at_most_one(&arguments);
            arguments
        });
    }
    let mut goals = Vec::new();
    for pair in problem.rewrites() {
        let ([left, right], [from, to]) = (pair.sides(), pair.roots().map(|root| &choices[&root]));
        let shrinks = formula.fresh();
        goals.push(shrinks);
        for (whole, &is_chosen) in left.arguments().zip(from) {
            formula.spend(whole.size() * right.arity())?;
            let (mut weak, mut strict) = (vec![!is_chosen], vec![!is_chosen, !shrinks]);
            for (part, &choice) in right.arguments().zip(to).filter(|(part, _)| whole.subterms().any(|s| s == *part)) {
                weak.push(choice);
                strict.extend((part != whole).then_some(choice));
            }
            formula.clause(&weak);
            formula.clause(&strict);
        }
    }
    formula.maximize(&goals, |formula| {
        let chosen = |arguments: &Vec<Lit>| arguments.iter().position(|&choice| formula.holds(choice));
        Step::Subterm(choices.iter().filter_map(|(&root, arguments)| Some((root, chosen(arguments)?))).collect())
    })
}
