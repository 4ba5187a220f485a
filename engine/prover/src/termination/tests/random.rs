//! Random small systems: a naive rewriter looks for an infinite sequence in each that is said to terminate.

use lrr_core::{Head, Literal, Term};
use rustc_hash::FxHashSet;

use super::*;
use crate::terms::instance;
use crate::testing::Random;

const PLAIN: &[(&str, usize)] = &[("a", 0), ("b", 0), ("s", 1), ("g", 1), ("f", 2)];
const APPLICATIVE: &[(&str, usize)] = &[("a", 0), ("b", 0), ("ap", 2), ("ap", 2), ("ap", 2)];
const SYSTEMS: u64 = 150;

fn term(random: &mut Random, symbols: &[(&str, usize)], variables: &[&str], depth: usize) -> String {
    if !variables.is_empty() && random.below(depth + 2) == 0 {
        return variables[random.below(variables.len())].to_owned();
    }
    let (name, arity) = symbols[random.below(if depth == 0 { 2 } else { symbols.len() })];
    let arguments: Vec<_> = (0..arity).map(|_| term(random, symbols, variables, depth - 1)).collect();
    if arity == 0 { name.to_owned() } else { format!("{name}({})", arguments.join(",")) }
}

fn rule(random: &mut Random, symbols: &[(&str, usize)]) -> String {
    let (root, arity) = symbols[3 + random.below(2)];
    let arguments: Vec<_> = (0..arity).map(|_| term(random, symbols, &["x", "y"], 1 + arity % 2)).collect();
    let left = format!("{root}({})", arguments.join(","));
    let variables: Vec<_> = ["x", "y"].into_iter().filter(|variable| left.contains(variable)).collect();
    format!("{left} => {}", term(random, symbols, &variables, 3))
}

/// Whether a search from `start` meets a term that holds one from earlier in its own sequence.
fn repeats(program: &Program, start: Term) -> bool {
    let (mut path, mut seen, mut pending) = (Vec::<Term>::new(), FxHashSet::default(), vec![(start, 0)]);
    while let Some((term, depth)) = pending.pop().filter(|_| seen.len() < 60) {
        path.truncate(depth);
        if term.root().subterms().any(|part| path.iter().any(|earlier| earlier.root() == part)) {
            return true;
        }
        if term.root().size() < 30 && seen.insert(term.clone()) {
            for (position, part) in term.root().subterms().enumerate() {
                for rule in program.rules() {
                    let mut bindings = Vec::new();
                    if rule.left.root().matches(part, &mut bindings) {
                        pending.push((
                            term.root().replace(position, instance(rule.right.root(), &bindings).root()),
                            depth + 1,
                        ));
                    }
                }
            }
            path.push(term);
        }
    }
    false
}

#[test]
fn no_system_with_a_loop_is_proved_to_terminate() {
    let (mut proved, mut looping) = (0, 0);
    for seed in 0..SYSTEMS {
        let (mut random, mut fixture) = (Random::new(seed), Fixture::default());
        let symbols = if seed % 4 == 0 { APPLICATIVE } else { PLAIN };
        let rules = (0..2 + random.below(3)).map(|_| rule(&mut random, symbols)).collect::<Vec<_>>().join("; ");
        let values: Vec<_> = (0..16).map(|index| fixture.term(&term(&mut random, symbols, &[], index % 3))).collect();
        let program = fixture.program(&rules);
        let starts = program.rules().iter().flat_map(|rule| {
            values.windows(2).map(|pair| rule.left.root().substitute(|variable| Some(pair[variable.index()].root())))
        });
        let has_loop = starts.into_iter().any(|start| repeats(&program, start));
        // The search for loops is off, so that every technique gets its chance to go wrong.
        let mut search = Search::new(program.signature(), program.rules(), &[]);
        let proof = Budget::new(&Limits::default()).attempt(1_000_000, |budget| search.run(false, budget));
        let is_proved = proof.unwrap().flatten().is_some();
        assert!(!(is_proved && has_loop), "{rules}");
        if has_loop {
            assert_eq!(answer_within(20_000_000, &program, &[]).verdict, Verdict::No, "{rules}");
        }
        (proved, looping) = (proved + u64::from(is_proved), looping + u64::from(has_loop));
    }
    assert!(proved > SYSTEMS / 3 && looping > SYSTEMS / 8, "{proved} proved, {looping} with a loop");
}

/// The value of arithmetic or a test on two integers, with 1 for true.
fn evaluate(term: lrr_core::Subterm<'_>, signature: &Signature, values: &[i64]) -> i64 {
    let operands: Vec<_> = term.arguments().map(|argument| evaluate(argument, signature, values)).collect();
    match (term.head(), &operands[..]) {
        (Head::Var(variable), _) => values[variable.index()],
        (Head::Literal(Literal::Int(value)), _) => *value,
        (&Head::Symbol(symbol), &[a, b]) => match &*signature[symbol].spelling {
            "+" => a.saturating_add(b),
            "-" => a.saturating_sub(b),
            "/" => a / b,
            "%" => a % b,
            ">" => (a > b).into(),
            "<=" => (a <= b).into(),
            _ => (a == b).into(),
        },
        _ => unreachable!(),
    }
}

#[test]
fn integer_recursion_that_is_proved_to_end_does_end() {
    let mut proved = 0;
    for seed in 0..SYSTEMS {
        let mut random = Random::new(seed);
        let mut pick = |choices: &[&'static str]| choices[random.below(choices.len())];
        let values = ["x", "y", "-(x,1)", "-(y,1)", "+(x,1)", "-(x,y)", "+(y,2)", "/(x,2)", "%(y,3)", "1"];
        let tests = [">(x,0)", ">(y,0)", ">(x,y)", "<=(x,y)", "<=(y,5)", "=(x,y)", ">(+(x,y),1)", "<=(0,x)"];
        let mut rule =
            || format!("f(x,y) => f({},{}) if {} {}", pick(&values), pick(&values), pick(&tests), pick(&tests));
        let rules = format!("{}; {}", rule(), rule());
        let program = Fixture::default().program(&rules);
        if answer_within(300_000, &program, &[]).verdict != Verdict::Yes {
            continue;
        }
        proved += 1;
        let mut states: FxHashSet<Vec<i64>> = (-4..=4).flat_map(|x| (-4..=4).map(move |y| vec![x, y])).collect();
        for _ in 0..200 {
            let step = |(state, rule): (&Vec<i64>, &Arc<Rule>)| {
                let value = |term| evaluate(term, program.signature(), state);
                rule.conditions
                    .iter()
                    .all(|test| value(test.root()) == 1)
                    .then(|| rule.right.root().arguments().map(value).collect())
            };
            let choices = states.iter().flat_map(|state| program.rules().iter().map(move |rule| (state, rule)));
            states = choices.filter_map(step).take(500).collect();
        }
        assert!(states.is_empty(), "{rules}");
    }
    assert!(proved > SYSTEMS / 8, "{proved} proved");
}
