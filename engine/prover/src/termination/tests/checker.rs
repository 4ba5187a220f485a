//! The checker rejects steps that would prove a system terminating which is not.

use std::collections::BTreeMap;

use lrr_core::SymbolId;

use super::super::certificate::{Interpretation, Monomial, Order, Status, Transformation};
use super::super::check::{Fault, loops, replay};
use super::*;

struct Case {
    problem: Problem,
    budget: Budget,
}

impl Case {
    fn rules(rules: &str) -> Self {
        let program = Fixture::default().program(rules);
        let problem = Problem::Rules(RuleProblem::new(program.signature(), program.rules(), &[]).unwrap());
        Self { problem, budget: Budget::new(&Limits::default()) }
    }

    fn pairs(rules: &str) -> Self {
        let mut case = Self::rules(rules);
        case.problem = case.apply(Step::DependencyPairs).unwrap().remove(0);
        case
    }

    fn apply(&mut self, step: Step) -> Result<Vec<Problem>, Fault> {
        self.problem.apply(&step, &mut self.budget)
    }

    fn rejects(&mut self, step: Step) -> bool {
        self.apply(step).err() == Some(Fault::Rejected)
    }

    fn symbol(&self, name: &str) -> SymbolId {
        let signature = self.problem.signature();
        signature.ids().find(|&id| &*signature[id].spelling == name).unwrap()
    }

    /// Each function is given by its constant and the factors of its arguments.
    fn order(&self, functions: &[(&str, &[i64])], path: &[(&str, i32, &[usize])]) -> Order {
        let monomial = |place: u32| Monomial::from_iter(place.checked_sub(1));
        let function = |numbers: &[i64]| vec![vec![(0..).map(monomial).zip(numbers.iter().copied()).collect()]];
        let dimension = usize::from(!functions.is_empty());
        let functions = functions.iter().map(|(name, numbers)| (self.symbol(name), function(numbers))).collect();
        let status = |&(name, precedence, arguments): &(&str, i32, &[usize])| {
            (self.symbol(name), Status { precedence, arguments: arguments.to_vec(), collapses: false })
        };
        let path = (!path.is_empty()).then(|| path.iter().map(status).collect());
        Order { weights: Interpretation { dimension, functions }, path }
    }
}

#[test]
fn a_proof_with_a_step_left_out_is_rejected() {
    let Case { problem, mut budget } = Case::rules(DIVISION);
    let Problem::Rules(rules) = problem.clone() else { unreachable!() };
    let steps = Attempt::all(rules, &mut budget).unwrap()[0].advance(0, &mut budget).unwrap().unwrap();
    assert_eq!(replay(problem.clone(), &steps, &mut budget, |_, _, _| {}), Ok(()));
    for index in (0..steps.len()).filter(|&index| !matches!(steps[index], Step::Innermost | Step::RemoveRules(_))) {
        let fewer = [&steps[..index], &steps[index + 1..]].concat();
        assert_eq!(replay(problem.clone(), &fewer, &mut budget, |_, _, _| {}), Err(Fault::Rejected), "{index}");
    }
}

#[test]
fn rules_are_removed_only_by_monotone_orders() {
    let mut case = Case::rules("f(x) => c(f(x))");
    assert!(case.rejects(Step::RemoveRules(case.order(&[("f", &[1, 1]), ("c", &[0, 0])], &[]))));
    assert!(case.rejects(Step::RemoveRules(case.order(&[("f", &[1, 1]), ("c", &[-1, 1])], &[]))));
    assert!(case.rejects(Step::RemoveRules(case.order(&[], &[("f", 1, &[0]), ("c", 0, &[])]))));
    assert!(case.rejects(Step::RemoveRules(case.order(&[], &[("f", 1, &[0]), ("c", 0, &[0])]))));
}

#[test]
fn usable_rules_must_not_increase() {
    let mut case = Case::pairs("f(s(x)) => f(g(x)); g(x) => h(x); h(x) => s(x)");
    for h in [0, 1] {
        let order = case.order(&[("f#", &[0, 1]), ("s", &[1, 1]), ("g", &[0, 1]), ("h", &[h, 1])], &[]);
        assert!(case.rejects(Step::RemovePairs(order)));
    }
    assert!(!case.rejects(Step::RemovePairs(case.order(&[("f#", &[1, 0])], &[]))));
}

#[test]
fn an_order_must_be_a_reduction_pair() {
    let mut case = Case::pairs("f(x) => f(s(x))");
    assert!(case.rejects(Step::RemovePairs(case.order(&[("f#", &[9, -1]), ("s", &[1, 1])], &[]))));
    assert!(case.rejects(Step::RemovePairs(case.order(&[("f#", &[0, 1]), ("s", &[0, 0])], &[("s", 0, &[0])]))));
    let falling = case.order(&[("f#", &[0, 1]), ("s", &[-1, 1])], &[]);
    assert_eq!(case.apply(Step::RemovePairs(falling)).map(|rest| rest.len()), Ok(1), "0 does not fall");
}

#[test]
fn a_cycle_cannot_be_split_or_projected_away() {
    let mut case = Case::pairs("f(s(x),y) => g(x,y); g(x,y) => f(s(x),y)");
    let (f, g) = (case.symbol("f#"), case.symbol("g#"));
    assert!(case.rejects(Step::Split(vec![1, 0])) && case.rejects(Step::Split(vec![0])));
    for projection in [vec![(f, 0), (g, 0)], vec![(f, 0)], vec![(f, 2), (g, 2)]] {
        assert!(case.rejects(Step::Subterm(projection.into_iter().collect())));
    }
}

#[test]
fn strategies_and_transformations_have_their_conditions() {
    assert!(Case::pairs("f(a,b,x) => f(x,x,x); g(x,y) => x; g(x,y) => y").rejects(Step::Innermost));
    assert!(Case::pairs("f(a) => f(a); a => b").rejects(Step::Innermost));
    assert!(Case::pairs("f(x) => f(x) if p(x)").rejects(Step::Innermost));
    let mut case = Case::pairs("f(a,b,x) => f(x,x,x); g(x,y) => x; g(x,y) => y");
    for change in [Transformation::Narrow(0), Transformation::Rewrite] {
        assert!(case.rejects(Step::Transform(BTreeMap::from([(0, change)]))));
    }
    let mut case = Case::rules("ap(x,a) => ap(f,a)");
    assert!(case.rejects(Step::Uncurry(case.symbol("ap"))));
}

#[test]
fn a_measure_must_fall_and_be_bounded() {
    for (rules, factor, left) in [
        ("f(x) => f(dec(x)) if >(x,0)", 1, Ok(0)),
        ("f(x) => f(dec(x)) if <(x,0)", 1, Ok(1)),
        ("f(x) => f(dec(x)) if <(x,0)", -1, Err(Fault::Rejected)),
        ("f(x) => f(g(x)) if >(x,0)", 1, Err(Fault::Rejected)),
    ] {
        let mut case = Case::pairs(rules);
        let Problem::Pairs(pairs) = &case.problem else { unreachable!() };
        let ranks = lrr_core::components(&pairs.edges);
        case.problem = case.apply(Step::Split(ranks)).unwrap().remove(0);
        let measure = BTreeMap::from([(case.symbol("f#"), vec![factor])]);
        assert_eq!(case.apply(Step::Measure(measure)).map(|rest| rest.len()), left, "{rules}");
    }
}

#[test]
fn a_loop_must_replay() {
    let mut fixture = Fixture::default();
    let start = fixture.term("f(a)");
    let program = fixture.program("f(x) => c(f(x)); f(x) => f(b); f(x) => f(x) if p(x); f(b) => f(a)");
    let replays = |steps: &[(usize, usize)], position| {
        let witness = Loop { start: start.clone(), steps: steps.to_vec(), position };
        loops::replay(program.rules(), &witness, &mut Budget::new(&Limits::default())).is_ok()
    };
    assert!(replays(&[(0, 0)], 1) && replays(&[(0, 1), (0, 3)], 0));
    for (steps, position) in
        [(&[][..], 0), (&[(0, 0)], 0), (&[(0, 0)], 9), (&[(1, 0)], 1), (&[(0, 1)], 0), (&[(0, 2)], 0), (&[(0, 3)], 0)]
    {
        assert!(!replays(steps, position), "{steps:?}");
    }
}
