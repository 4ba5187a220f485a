//! Known systems, forged certificates, and random systems against a brute-force search.

use std::time::Duration;

use lrr_core::{RuleId, Term};
use rustc_hash::FxHashSet;

use super::certificate::{Confluent, Conversion, Criterion, Labelling, Link, Separation};
use super::*;
use crate::Verdict::{self, Maybe, No, Yes};
use crate::reach::{Reach, Redex};
use crate::rules::rule_ids;
use crate::testing::{Fixture, Random};

/// One checked round at the least effort.
fn answer(program: &Arc<Program>) -> Answer {
    let mut search = Search::new(&Limits::default());
    let Some(certificate) = round(program, &mut search).unwrap() else { return Answer::maybe("") };
    check::check(program, &certificate, &mut search.budget).unwrap();
    explain::answer(program, &certificate, &mut search.budget).unwrap()
}

#[track_caller]
fn expect(rules: &str, verdict: Verdict, words: &str) {
    let program = Fixture::default().program(rules);
    let answer = if verdict == Maybe { answer(&program) } else { prove(&program, &Limits::default()) };
    assert!(answer.verdict == verdict && answer.to_string().contains(words), "{answer}");
}

#[test]
fn each_separation_refutes_a_system_of_its_kind() {
    expect("f(x,x) => a; f(x,g(x)) => b; c => g(c)", No, "different normal forms");
    expect("a => f(a); a => g(a)", No, "keeps the form f(_)");
    expect("a => b; a => c; b => d; d => b; c => e; e => c", No, "finitely many");
    expect("a => h(a); a => f(c); f(x) => h(g(x)); h(x) => h(g(x))", No, "tree automata");
    expect("a => h(c); a => h(f(c)); g(x) => g(x); h(f(x)) => h(f(g(x)))", No, "tree automata");
    expect("a => f(x)", No, "different normal forms");
    expect("x => f(x)", Maybe, "");
}

#[test]
fn conditions_otherwise_and_built_ins() {
    expect("m(x,y) => x if >(x,y); m(x,y) => y if <=(x,y); n(x) => :(x,n(inc(x)))", Yes, "cannot both hold");
    expect("same(x,x) => true; same(x,y) => false otherwise", Yes, "terminate");
    expect("m(x,y) => x if >=(x,y); m(x,y) => 0 if <=(x,y)", No, "two normal forms");
    expect("zero(0) => true; zero(x) => false otherwise; f(x) => zero(x); f(x) => false", No, "f(0)");
    expect("f({}(1,2)) => a; f({}(2,1)) => b", No, "f({1,2})");
    // 1 and 1.0 are each at least the other; 0.0 is not 0; a call of `+` can be evaluated before `f` sees it.
    expect("m(x,y) => x if >=(x,y); m(x,y) => y if <=(x,y)", Maybe, "");
    expect("f(x) => *(x,0); f(x) => 0", Maybe, "");
    expect("f(+(x,y)) => x", Maybe, "");
}

#[test]
fn a_limit_gives_maybe() {
    let limits = Limits { time: Some(Duration::ZERO), ..Limits::default() };
    assert_eq!(prove(&Fixture::default().program("a => b; a => c"), &limits).verdict, Maybe);
}

#[test]
fn the_checker_refuses_forged_certificates() {
    let refuses = |rules: &str, forge: &dyn Fn(&Arc<Program>) -> Certificate| {
        let program = Fixture::default().program(rules);
        let checked = check::check(&program, &forge(&program), &mut Budget::new(&Limits::default()));
        assert!(matches!(checked, Err(Rejection::Flaw(_))), "{rules}");
    };
    let with_joins = |program: &Arc<Program>, criterion: Criterion| {
        let mut search = Search::new(&Limits::default());
        let diagrams = System::new(program, &mut search).unwrap().unwrap().joins(&mut search).unwrap().unwrap();
        Certificate::Yes(Confluent::Peaks(criterion, diagrams))
    };
    refuses("a => b; a => c", &|_| Certificate::Yes(Confluent::Peaks(Criterion::DevelopmentClosed, vec![])));
    refuses("f(x,x) => a; f(x,g(x)) => b; c => g(c)", &|program| with_joins(program, Criterion::DevelopmentClosed));
    // Locally confluent, but not confluent.
    let kleene = "b => a; b => c; c => b; c => d";
    refuses(kleene, &|_| Certificate::Yes(Confluent::Ground));
    for criterion in [Criterion::DevelopmentClosed, Criterion::StronglyClosed, Criterion::Simultaneous] {
        refuses(kleene, &|program| with_joins(program, criterion.clone()));
    }
    for code in (0..3u32.pow(8)).step_by(7) {
        let labels = [0, 4].map(|first| (first..first + 4).map(|digit| 1 + code / 3u32.pow(digit) % 3).collect());
        let labelling = Labelling { labels, parallel: code % 2 == 0, base: None };
        refuses(kleene, &|program| with_joins(program, Criterion::Labelling(labelling.clone())));
    }
    for separation in [Separation::Caps, Separation::Finite(9)] {
        refuses("a => b", &|program| {
            let (rule, redex) = (program.rule(RuleId(0)), Redex { position: 0, rule: RuleId(0) });
            let links = vec![Link { redex, forward: true, term: rule.right.clone() }];
            Certificate::No(Conversion { start: rule.left.clone(), links }, separation.clone())
        });
    }
}

fn random_term(random: &mut Random, depth: usize, leaves: &[&str]) -> String {
    let below = |random: &mut Random| random_term(random, depth - 1, leaves);
    match if depth == 0 { 0 } else { random.below(6) } {
        0 | 1 => leaves[random.below(leaves.len())].to_owned(),
        2 | 3 => format!("g({})", below(random)),
        4 => format!("h({})", below(random)),
        _ => format!("f({},{})", below(random), below(random)),
    }
}

fn random_rules(random: &mut Random, guards: &[&str]) -> String {
    let ground = random.below(5) == 0;
    let count = 2 + random.below(3);
    let rules = std::iter::repeat_with(|| {
        let left = random_term(random, 2, if ground { &["a", "b"] } else { &["a", "b", "x", "x", "y"] });
        let leaves: Vec<_> =
            ["a", "b", "x", "y"].into_iter().filter(|leaf| *leaf < "x" || left.contains(leaf)).collect();
        let guard = if left.contains('x') { guards[random.below(guards.len())] } else { "" };
        (left.len() > 1 || left.as_str() < "x")
            .then(|| format!("{left} => {} {guard}", random_term(random, 2, &leaves)))
    });
    rules.flatten().take(count).collect::<Vec<_>>().join("; ")
}

/// The sets of reducts, among those of the reducts of `start`, that are finite and small.
fn finite_futures(start: &Term, successors: &mut dyn FnMut(&Term) -> Vec<Term>) -> Vec<FxHashSet<Term>> {
    let mut explore = |start: &Term, count: usize| {
        let (mut found, mut next) = (vec![start.clone()], 0);
        while next < found.len() && found.len() < count {
            for term in successors(&found[next]) {
                if !found.contains(&term) {
                    found.push(term);
                }
            }
            next += 1;
        }
        (next == found.len(), found)
    };
    let (_, reducts) = explore(start, 12);
    reducts
        .iter()
        .map(|term| explore(term, 8))
        .filter(|(whole, _)| *whole)
        .map(|(_, all)| all.into_iter().collect())
        .collect()
}

/// Fails if two reducts of a random term have finite futures with nothing in common.
fn assert_no_counterexample(rules: &str, starts: &[Term], successors: &mut dyn FnMut(&Term) -> Vec<Term>) {
    for futures in starts.iter().map(|start| finite_futures(start, successors)) {
        assert!(futures.iter().all(|a| futures.iter().all(|b| !a.is_disjoint(b))), "wrongly YES: {rules}");
    }
}

/// `LRR_SEEDS` asks for a longer run.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("LRR_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn no_random_system_has_a_counterexample_to_its_verdict() {
    let mut verdicts = Vec::new();
    for seed in seeds(12) {
        let (mut random, mut fixture) = (Random::new(seed), Fixture::default());
        let rules = random_rules(&mut random, &[""]);
        let mut starts: Vec<_> =
            (0..20).map(|_| fixture.term(&random_term(&mut random, 3, &["a", "b", "x"]))).collect();
        let (program, mut search) = (fixture.program(&rules), Search::new(&Limits::default()));
        let system = System::new(&program, &mut search).unwrap().unwrap();
        // Every technique has its turn, whatever the others say.
        let refutations = [no::refute_cheaply, no::refute].map(|refute| refute(&system, &mut search).unwrap());
        let proofs = yes::all().filter_map(|prove| prove(&system, &mut search).unwrap()).map(Certificate::Yes);
        let (proofs, refutations): (Vec<_>, Vec<_>) = (proofs.collect(), refutations.into_iter().flatten().collect());
        assert!(proofs.is_empty() || refutations.is_empty(), "both YES and NO: {rules}");
        for certificate in proofs.iter().chain(&refutations) {
            assert_eq!(check::check(&program, certificate, &mut search.budget), Ok(()), "{rules}");
            if let Certificate::No(conversion, _) = certificate {
                let [a, b] = [&conversion.start, conversion.end()]
                    .map(|end| Reach::explore(&program, end, 50, &mut search.budget).unwrap());
                assert!(a.terms().all(|term| b.find(term).is_none()), "wrongly NO: {rules}");
            }
        }
        if !proofs.is_empty() {
            starts.extend(system.forks.iter().map(|fork| fork.peak.source.clone()));
            assert_no_counterexample(&rules, &starts, &mut |term| {
                let sites =
                    (0..term.root().size()).flat_map(|position| rule_ids(&program).map(move |id| (position, id)));
                sites
                    .filter_map(|(position, id)| check::steps::rewrite(term, position, program.rule(id)).ok())
                    .collect()
            });
        }
        verdicts.push((!proofs.is_empty(), !refutations.is_empty()));
    }
    assert!(
        [(true, false), (false, true)]
            .iter()
            .all(|kind| verdicts.iter().filter(|v| *v == kind).count() > verdicts.len() / 8)
    );
}

#[test]
fn no_random_program_has_a_ground_counterexample_to_its_yes() {
    use crate::conditional::{Evaluator, Rules};
    let guards = ["", "if =(x,a)", "if !=(x,a)", "if =(g(x),b)", "if =(g(x),a)", "if not(=(h(x),x))", "otherwise"];
    let mut proved = 0;
    for seed in seeds(60) {
        let (mut random, mut fixture) = (Random::new(seed), Fixture::default());
        let rules = random_rules(&mut random, &guards);
        let starts: Vec<_> = (0..30).map(|_| fixture.term(&random_term(&mut random, 3, &["a", "b"]))).collect();
        let program = fixture.program(&rules);
        if check::is_pure(&program) || answer(&program).verdict != Yes {
            continue;
        }
        proved += 1;
        let normal_form = |term: &Term| {
            let mut evaluator = Evaluator::assuming(&program, Rules::All, &[]);
            Budget::new(&Limits::default()).attempt(2000, |budget| evaluator.reduce(term, budget)).unwrap()
        };
        for start in &starts {
            let mut results = FxHashSet::from_iter(normal_form(start));
            for (position, rule) in
                (0..start.root().size()).flat_map(|p| program.rules().iter().map(move |rule| (p, rule)))
            {
                let mut evaluator = Evaluator::assuming(&program, Rules::All, &[]);
                let step = Budget::new(&Limits::default())
                    .attempt(2000, |b| evaluator.apply(rule, start.root().at(position), b));
                results.extend(
                    step.unwrap().flatten().and_then(|new| normal_form(&start.root().replace(position, new.root()))),
                );
            }
            assert!(results.len() <= 1, "wrongly YES: {rules}");
        }
    }
    assert!(proved > 5);
}
