//! Reasoning about all instances of a term at once, with conditions, built-ins and `otherwise`.
//!
//! An engine lets a variable stand for itself, so `same(x, y)` falls to its `otherwise` rule although an instance may
//! match `same(x, x)`. Nothing here takes such a step. It does not search, and the confluence checker trusts it.

mod evaluate;
mod facts;

pub use evaluate::{Evaluator, Rules, is_normal};
pub use facts::contradictory;

use std::sync::Arc;
use std::time::Instant;

use lrr_core::{Evaluation, Limit, Limits, Normalizer, Outcome, Program, Subterm, Term};

use crate::budget::Budget;

const WORK_PER_CONDITION: u64 = 50_000;
const MOST_REDUCED: usize = 256;

/// Whether no instance makes all `conditions` true, given that the terms in them have at most one normal form.
pub fn exclusive(program: &Program, conditions: &[Term], rules: Rules, budget: &mut Budget) -> Result<bool, Limit> {
    if contradictory(program, conditions, budget)? {
        return Ok(true);
    }
    // To assume less is sound, and each condition is reduced under all the others.
    let (mut known, conditions) = (conditions.to_vec(), &conditions[..conditions.len().min(MOST_REDUCED)]);
    for (index, condition) in conditions.iter().enumerate() {
        let others = [&conditions[..index], &conditions[index + 1..]].concat();
        let mut evaluator = Evaluator::assuming(program, rules, &others);
        known.extend(budget.attempt(WORK_PER_CONDITION, |budget| evaluator.reduce(condition, budget))?);
    }
    contradictory(program, &known, budget)
}

/// The evaluator as an engine for small terms. It counts work, not steps, and reports no steps.
pub struct Reference(pub Arc<Program>);

impl Normalizer for Reference {
    fn normalize(&mut self, term: Subterm<'_>, limits: &Limits) -> Evaluation {
        let (start, mut evaluator) = (Instant::now(), Evaluator::assuming(&self.0, Rules::All, &[]));
        let reduced = Budget::new(limits).attempt(WORK_PER_CONDITION, |b| evaluator.reduce(&term.to_term(), b));
        let outcome = match reduced {
            Ok(Some(result)) => Outcome::Normal(result.root().into()),
            Ok(None) => Outcome::Limit(Limit::Steps),
            Err(limit) => Outcome::Limit(limit),
        };
        Evaluation { outcome, steps: 0, elapsed: start.elapsed() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Fixture;

    #[test]
    fn otherwise_is_used_exactly_where_no_instance_has_another_rule() {
        let rules = "f(g(x)) => a if p(x); f(x) => b otherwise; g(a) => a; h(s(x)) => a if >(x,0); h(x) => b otherwise";
        for (term, expected) in
            [("f(g(c))", "b"), ("f(g(x))", "f(g(x))"), ("h(t(x))", "b"), ("h(s(0))", "b"), ("h(x)", "h(x)")]
        {
            let mut fixture = Fixture::default();
            let (term, program) = (fixture.term(term), fixture.program(rules));
            let reduced =
                Evaluator::assuming(&program, Rules::All, &[]).reduce(&term, &mut Budget::new(&Limits::default()));
            assert_eq!(fixture.show(&reduced.unwrap()), expected);
        }
    }

    #[test]
    fn conditions_exclude_one_another_only_when_no_instance_fits() {
        let rules = "even(x) => =(%(x,2),0); same(x,x) => true; same(x,y) => false otherwise; neg(t) => e; neg(e) => t";
        for (conditions, expected) in [
            (">(x,y) <=(x,y)", true),
            (">(x,y) >(y,z) >=(z,x)", true),
            (">(x,5) <(x,3)", true),
            ("=(x,0) >(x,0)", true),
            ("p(x) not(p(x))", true),
            ("=(p(x),t) =(p(x),e)", true),
            ("=(x,y) !=(y,x)", true),
            ("=(x,s(y)) =(x,zero)", true),
            ("even(x) =(%(x,2),1)", true),
            ("=(p(x),t) =(neg(p(x)),t)", true),
            ("or(<(x,0),>(x,9)) and(>=(x,0),<=(x,9))", true),
            ("same(a,b)", true),
            (">=(x,y) <=(x,y)", false),
            (">(x,0) <(x,1)", false),
            (">=(x,1) <=(x,1) !=(x,1)", false),
            ("or(<(x,0),>(x,9)) >=(x,0)", false),
            ("=(x,neg(y)) =(x,t)", false),
            ("p(x) not(p(y))", false),
            ("same(x,y)", false),
        ] {
            let mut fixture = Fixture::default();
            let terms: Vec<_> = conditions.split(' ').map(|text| fixture.term(text)).collect();
            let found = exclusive(&fixture.program(rules), &terms, Rules::All, &mut Budget::new(&Default::default()));
            assert_eq!(found, Ok(expected), "{conditions}");
        }
    }
}
