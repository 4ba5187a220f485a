//! The theorems for programs with conditions, `otherwise` and built-ins.
//!
//! A built-in is a family of rules whose left sides have normal forms as arguments, so it overlaps no rule unless it
//! stands in a left side. An `otherwise` rule that applies to a term still applies after steps in its arguments.

use lrr_core::{Program, Term};

use super::peaks::{self, Kind};
use super::{Checked, Rejection, is_executable, is_left_linear, require, steps};
use crate::budget::Budget;
use crate::conditional::{Evaluator, Rules, exclusive, is_normal};
use crate::confluence::certificate::{Peak, ProgramConfluent};
use crate::reach::Redex;
use crate::terms::{instance, is_built_in, is_plain};

pub fn confluent(program: &Program, proof: &ProgramConfluent, budget: &mut Budget) -> Checked {
    require(is_executable(program) && !matches_on_built_ins(program), "no left side holds a built-in")?;
    match proof {
        // Hindley and Rosen: two confluent relations that commute.
        ProgramConfluent::Commutes(proof) => {
            require(is_left_linear(program) && program.rules().iter().all(|rule| is_plain(rule)), "left-linearity")?;
            super::confluent(program, proof, budget)
        }
        ProgramConfluent::Orthogonal => require(is_orthogonal(program, budget)?, "every overlap is ruled out"),
        ProgramConfluent::Decreasing(termination) => {
            require(program.rules().iter().all(|rule| termination.is_strict(rule)), "termination")?;
            require(overlaps_join(program, budget)?, "every overlap is ruled out or joined")
        }
    }
}

pub fn matches_on_built_ins(program: &Program) -> bool {
    program.rules().iter().any(|rule| rule.left.root().symbols().any(is_built_in))
}

/// Bergstra and Klop's theorem, by induction on how deeply conditions nest. That the terms in conditions have one
/// normal form is known only for a lesser depth, so to rule an overlap out they are evaluated without conditional rules.
pub fn is_orthogonal(program: &Program, budget: &mut Budget) -> Checked<bool> {
    if !is_left_linear(program) {
        return Ok(false);
    }
    for (peak, conditions) in overlaps(program, budget)? {
        let [a, b] = steps::sides(program, &peak)?;
        if !(a == b && peak.many[0].position == 0 || exclusive(program, &conditions, Rules::Unconditional, budget)?) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// With termination of rules and conditions, an induction knows the sides and conditions of a peak to be confluent.
pub fn overlaps_join(program: &Program, budget: &mut Budget) -> Checked<bool> {
    for (peak, conditions) in overlaps(program, budget)? {
        let ([a, b], mut evaluator) =
            (steps::sides(program, &peak)?, Evaluator::assuming(program, Rules::All, &conditions));
        if a != b
            && !exclusive(program, &conditions, Rules::All, budget)?
            && evaluator.reduce(&a, budget)? != evaluator.reduce(&b, budget)?
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Each critical peak with the conditions of its two steps, but for those of a rule with its `otherwise` rule.
pub fn overlaps(program: &Program, budget: &mut Budget) -> Checked<Vec<(Peak, Vec<Term>)>> {
    let mut found = Vec::new();
    for peak in peaks::find(program, Kind::Ordinary, budget)? {
        let (outer, inner) = (peak.single, peak.many[0]);
        if inner.position == 0 && program.rule(outer.rule).otherwise != program.rule(inner.rule).otherwise {
            continue;
        }
        let mut conditions = Vec::new();
        for Redex { position, rule } in [outer, inner] {
            let bindings = steps::bindings(&peak.source, position, program.rule(rule))?;
            conditions.extend(program.rule(rule).conditions.iter().map(|c| instance(c.root(), &bindings)));
        }
        found.push((peak, conditions));
    }
    Ok(found)
}

/// The different normal forms that `source` has after each of two steps.
///
/// Evaluation gives up a condition once it has one normal form that is not `true`. If it had `true` as another, that
/// would refute confluence just as well.
pub fn results(program: &Program, source: &Term, redexes: [Redex; 2], budget: &mut Budget) -> Checked<[Term; 2]> {
    require(is_executable(program), "the rules are proper")?;
    let mut evaluator = Evaluator::assuming(program, Rules::All, &[]);
    let mut result = |Redex { position, rule }| -> Checked<Term> {
        steps::bindings(source, position, program.rule(rule))?;
        let contractum = evaluator.apply(program.rule(rule), source.root().at(position), budget)?;
        let contractum = contractum.ok_or(Rejection::Flaw("the rule applies"))?;
        let result = evaluator.reduce(&source.root().replace(position, contractum.root()), budget)?;
        require(is_normal(program, result.root()), "the result is a normal form")?;
        Ok(result)
    };
    let results = [result(redexes[0])?, result(redexes[1])?];
    require(results[0] != results[1], "the results differ").map(|()| results)
}
