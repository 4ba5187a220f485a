//! Random terminating systems, whose reports are compared with all the reductions of small terms.

use std::collections::BTreeSet;

use lrr_core::axioms::{Bank, BankId, Focus, Pattern, Role, Search, with_collapses};
use lrr_core::{Evaluation, Limits, Meter, Outcome, TermView};

use super::*;
use crate::overlaps::{Class, OverlapReport, Overlaps};
use crate::testing::{Fixture, Random};

#[test]
fn a_quiet_report_means_unique_normal_forms_and_a_witness_has_two() {
    let (mut quiet, mut refuted) = (0, 0);
    for seed in 0..120 {
        let (mut random, mut fixture) = (Random::new(seed), fixture());
        let functions = [["f", "f"], ["p", "p"], ["q", "q"], ["f", "p"], ["p", "q"]][random.below(5)];
        let rules: Vec<_> = (0..1 + random.below(2)).map(|_| rule(&mut random, functions)).collect();
        let program = fixture.program(&rules.join(";"));
        let (report, mut engine) = (report(&mut Overlaps::default(), &program), Exhaustive::new(&program));
        if let Some(witness) = report.overlaps.iter().find(|overlap| overlap.class() == Class::NotConfluent) {
            assert!(engine.normal_forms(witness.term()).len() > 1, "{rules:?}: {}", witness.message("", ""));
            refuted += 1;
        } else if report.incomplete.is_none() {
            for text in (0..40).map(|_| term(&mut random, functions, 5, &["a", "a", "b", "b", "e"])) {
                assert_eq!(engine.normal_forms(&fixture.term(&text)).len(), 1, "{rules:?}: {text}");
            }
            quiet += 1;
        }
    }
    assert!(quiet > 20 && refuted > 20, "{quiet} {refuted}");
}

#[test]
fn an_edit_examines_again_only_what_it_bears_on() {
    struct Unused;
    impl Normalizer for Unused {
        fn normalize(&mut self, _: Subterm<'_>, _: &Limits) -> Evaluation {
            panic!("a remembered pair was evaluated")
        }
    }
    let all = fixture().program("f(a,b) => g(a); f(a,b) => b; k(x) => f(x,x); g(a) => b");
    let first = |count: usize| Arc::new(Program::new(all.signature().clone(), all.rules()[..count].to_vec()));
    let classes = |report: OverlapReport| report.overlaps.iter().map(|overlap| overlap.class()).collect::<Vec<_>>();
    let mut overlaps = Overlaps::default();
    assert_eq!(classes(report(&mut overlaps, &first(2))), [Class::NotConfluent]);
    assert_eq!(
        classes(overlaps.update(&first(3), &mut Unused, &|_, _| true, &Limits::default())),
        [Class::NotConfluent]
    );
    assert_eq!(classes(report(&mut overlaps, &first(4))), [Class::Joinable]);
}

#[test]
fn the_analyses_of_terms_as_written_say_nothing_that_axioms_could_make_false() {
    // As written, `k` lacks a case and its second rule is hidden, `n` loops, and `k(q(b,a))` is nearly a match.
    let rules = "k(q(a,x)) => a; k(q(a,b)) => b; m(a) => a; m(b) => a; n(q(a,b)) => a; n(q(b,a)) => n(q(b,a))";
    let findings = |mut fixture: Fixture| {
        let (call, program, limits) = (fixture.term("k(q(b,b))"), fixture.program(rules), Limits::default());
        let coverage = crate::coverage(&program, &[], &|_| true, &limits);
        [
            !coverage.missing.is_empty(),
            !coverage.unreachable.is_empty(),
            !crate::termination::engine_loops(&program, &|_| true, &limits).loops.is_empty(),
            crate::stuck(&program, &call.root().into(), &[], &mut Exhaustive::new(&program), &limits).is_some(),
            crate::confluence::is_orthogonal(&program, &limits).is_some(),
        ]
    };
    assert_eq!((findings(Fixture::default()), findings(fixture())), ([true; 5], [false; 5]));
}

fn fixture() -> Fixture {
    let mut fixture = Fixture::default();
    fixture.give_axioms("f", Theory::AssociativeCommutative, None);
    fixture.give_axioms("p", Theory::AssociativeCommutative, Some("e"));
    fixture.give_axioms("q", Theory::Commutative, None);
    fixture.term("g(q(a,b))");
    fixture
}

fn report(overlaps: &mut Overlaps, program: &Arc<Program>) -> OverlapReport {
    overlaps.update(program, &mut Exhaustive::new(program), &|_, _| true, &Limits::default())
}

fn term(random: &mut Random, functions: [&str; 2], size: usize, leaves: &[&str]) -> String {
    if random.below(5) == 0 {
        return format!("g({})", term(random, functions, size, leaves));
    }
    if size == 1 {
        return leaves[random.below(leaves.len())].to_owned();
    }
    let first = 1 + random.below(size - 1);
    let [a, b] = [first, size - first].map(|size| term(random, functions, size, leaves));
    format!("{}({a},{b})", functions[random.below(2)])
}

/// It loses weight, even where units collapse it, and gains no variable.
fn rule(random: &mut Random, functions: [&str; 2]) -> String {
    let weight = |text: &str| text.matches(['a', 'b', 'g', 'q']).count();
    loop {
        let sizes = [2 + random.below(2), 1 + random.below(2)];
        let [left, right] = sizes.map(|size| term(random, functions, size, &["a", "b", "x", "x", "y"]));
        let copies =
            ['x', 'y'].iter().any(|&variable| right.matches(variable).count() > left.matches(variable).count());
        if weight(&left) > weight(&right) && !copies {
            return format!("{left} => {right}");
        }
    }
}

/// Takes every step that there is.
struct Exhaustive {
    program: Arc<Program>,
    patterns: Vec<Pattern>,
    bank: Bank,
    meter: Meter,
}

impl Exhaustive {
    fn new(program: &Arc<Program>) -> Self {
        let (program, signature) = (with_collapses(program), program.signature());
        let patterns = program.rules().iter().map(|rule| {
            let extends = rule.left.root().symbol().is_some_and(|root| signature[root].theory.is_associative());
            Pattern::new(signature, &[rule.left.root()], &vec![Role::Tested; rule.variables.len()], extends)
        });
        let (patterns, bank) = (patterns.collect(), Bank::new(signature.clone()));
        Self { program, patterns, bank, meter: Limits::default().start() }
    }

    fn normal_forms(&mut self, term: &Term) -> BTreeSet<BankId> {
        let start = self.bank.instantiate(term.root(), |_| None, &mut self.meter).unwrap();
        let (mut seen, mut pending, mut normal) = (BTreeSet::from([start]), vec![start], BTreeSet::new());
        while let Some(term) = pending.pop() {
            let reducts = self.reducts(term);
            normal.extend(reducts.is_empty().then_some(term));
            pending.extend(reducts.into_iter().filter(|&reduct| seen.insert(reduct)));
        }
        normal
    }

    fn reducts(&mut self, term: BankId) -> Vec<BankId> {
        let (head, arguments) = (self.bank.head_of(term), self.bank.arguments_of(term).collect::<Vec<_>>());
        let mut reducts = Vec::new();
        for (place, &argument) in arguments.iter().enumerate() {
            for reduct in self.reducts(argument) {
                let arguments = [&arguments[..place], &[reduct], &arguments[place + 1..]].concat();
                reducts.push(self.bank.apply(head.clone(), &arguments, &mut self.meter).unwrap());
            }
        }
        let Self { program, patterns, bank, meter } = self;
        for (rule, pattern) in program.rules().iter().zip(patterns).filter(|(rule, _)| *rule.left.root().head() == head)
        {
            let mut search = Search::default();
            while let Some(found) = search.next(pattern, bank, (&[term], &Focus::Everywhere), meter).unwrap() {
                let value = |variable: VarId| Some(found.bindings[variable.index()]?.term);
                let right = bank.instantiate(rule.right.root(), value, meter).unwrap();
                let extend = |rest| bank.apply(head.clone(), &[right, rest], meter).unwrap();
                reducts.push(found.extension[1].map(|rest| rest.term).map_or(right, extend));
            }
        }
        reducts
    }
}

impl Normalizer for Exhaustive {
    fn normalize(&mut self, term: Subterm<'_>, _: &Limits) -> Evaluation {
        let mut term = self.bank.instantiate(term, |_| None, &mut self.meter).unwrap();
        while let Some(reduct) = self.reducts(term).pop() {
            term = reduct;
        }
        let outcome = Outcome::Normal(self.bank.to_term(term, usize::MAX).unwrap().root().into());
        Evaluation { outcome, steps: 0, elapsed: Default::default() }
    }
}
