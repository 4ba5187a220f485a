//! Seeded random convergent systems in every engine and strategy. `LRR_RANDOM_SYSTEMS=5000` runs more of them.

use lrr_core::{Limits, Normalizer, Outcome, Printer, Term};
use lrr_engine::internal::Choice;
use lrr_lab::watch::Cause;
use proptest::prelude::RngExt;
use proptest::test_runner::TestRng;

use crate::common::seeded;
use crate::{Recorder, System, naive};

type Symbols<'a> = &'a [(&'a str, usize)];

const DATA: Symbols = &[("z", 0), ("a", 0), ("0", 0), ("3", 0), ("1073741823", 0), ("s", 1), ("s", 1), ("p", 2)];
const BUILT_INS: Symbols = &[("+", 2), ("*", 2), ("%", 2), ("<", 2), ("=", 2), ("and", 2)];
const FUNCTIONS: [&str; 4] = ["f", "g", "h", "k"];
const LETTERS: Symbols = &[("a", 0), ("b", 0), ("c", 0), ("f", 1), ("g", 1), ("h", 1), ("p", 2)];

fn seeds() -> impl Iterator<Item = Random> {
    seeded(40).map(Random)
}

/// Each engine takes all the terms, so that Smaran meets its history. Returns the steps taken.
fn compare(text: &str, terms: &[String], oracle: impl Fn(&System, &Term) -> Option<Term>) -> u64 {
    let (system, mut steps) = (System::new(text), 0);
    let (mut engines, mut watched) = (system.engines(), system.engines());
    for (number, term) in terms.iter().enumerate() {
        let query = system.query(term);
        let Some(expected) = oracle(&system, &query.term) else { continue };
        let expected = Printer::new(system.0.signature(), &query.variables).term(expected.root());
        for ((name, engine), (_, twin)) in engines.iter_mut().zip(&mut watched) {
            let context = format!("{name}, term {number} of {terms:?} in\n{text}");
            let done = system.run(&mut **engine, term);
            // Copying can be exponential.
            if name == "tree" && done.0.starts_with("Limit") {
                continue;
            }
            assert_eq!(done.0, expected, "{context}");
            steps += done.1;
            if number < 2 && done.1 < 100 {
                let mut recorder = Recorder(Vec::new(), usize::MAX);
                let evaluation = twin.watch(query.term.root(), &Limits::default(), &mut recorder);
                assert_eq!(system.describe(&query, evaluation), done, "watched {context}");
                let rules = recorder.0.iter().filter(|step| matches!(step.cause, Cause::Rule(_)));
                assert_eq!(rules.count() as u64, done.1, "watched {context}");
            } else if number < 2 {
                system.run(&mut **twin, term);
            }
        }
    }
    steps
}

/// Primitive recursion, with conditions, `otherwise`, repeated variables, missing cases and built-ins.
#[test]
fn programs_agree_with_innermost_rewriting() {
    let steps = seeds().map(|mut random| {
        let mut text = String::from("var x, y, u, v ; func z, a, s(1), p(2), f(2), g(2), h(2), k(2) ; rule\n");
        for (rank, function) in FUNCTIONS.iter().enumerate() {
            let earlier = FUNCTIONS[..rank].iter().map(|&name| (name, 2));
            let symbols: Vec<_> = earlier.clone().chain(earlier).chain(DATA.iter().chain(BUILT_INS).copied()).collect();
            for (pattern, variables) in
                [("z", &["y"][..]), ("0", &["y"]), ("s(x)", &["x", "y"]), ("p(x, u)", &["x", "u", "y"])]
            {
                let calls = variables.iter().filter(|&&name| name != "y").map(|name| format!("{function}({name}, y)"));
                let calls: Vec<_> = calls.collect();
                let leaves: Vec<_> = variables.iter().copied().chain(calls.iter().map(String::as_str)).collect();
                let [one, other, test] = [3, 2, 2].map(|depth| random.term(&symbols, &leaves, depth));
                let left = format!("{function}({pattern}, y)");
                text += &match random.0.random_range(0..8) {
                    0 => String::new(),
                    1 => format!("{left} => {one} if =({test}, y) ; {left} => {other} otherwise ;\n"),
                    2 => format!("{left} => {one} if !=({test}, z), !=(y, a) ; {left} => {other} if =({test}, z) ;\n"),
                    3 => format!("{function}({pattern}, {pattern}) => a ; {left} => {one} otherwise ;\n"),
                    _ => format!("{left} => {one} ;\n"),
                };
            }
        }
        let symbols: Vec<_> = FUNCTIONS.iter().map(|&name| (name, 2)).chain(DATA.iter().copied()).collect();
        let terms = [&["z"][..], &["z"], &["z"], &["s(z)"], &["x", "y", "z"], &["y", "z"]].map(|leaves| {
            let [one, other] = [2, 3].map(|depth| random.term(&symbols, leaves, depth));
            format!("{}(s(p({one}, s(z))), {other})", FUNCTIONS[random.0.random_range(0..4)])
        });
        compare(&text, &terms, |system, term| naive::normalize(system.program(), term.root(), &mut 3000))
    });
    assert!(steps.sum::<u64>() > 5000);
}

/// Rules that overlap anywhere, and make a term smaller, on terms that have only one normal form.
#[test]
fn overlapping_systems_agree_with_every_order_of_steps() {
    let steps = seeds().map(|mut random| {
        let mut text = String::from("var x, y ; func a, b, c, f(1), g(1), h(1), p(2) ; rule a => b ;\n");
        let weight = |term: &str| {
            term.chars().map(|c| usize::from(c.is_alphabetic()) * 2 + usize::from(c == 'a')).sum::<usize>()
        };
        while text.lines().count() < 7 {
            let [left, right] = [2, 2].map(|depth| random.term(LETTERS, &["x", "y"], depth));
            let keeps = |variable| right.matches(variable).count() <= left.matches(variable).count();
            if left.len() > 1 && weight(&right) < weight(&left) && keeps('x') && keeps('y') {
                text += &format!("{left} => {right} ;\n");
            }
        }
        let terms =
            [0; 8].map(|_| format!("p({}, {})", random.term(LETTERS, &["a"], 4), random.term(LETTERS, &["a"], 3)));
        compare(&text, &terms, |system, term| naive::only_normal_form(system.program(), term))
    });
    assert!(steps.sum::<u64>() > 2000);
}

/// Boolean rings are convergent modulo AC. The default engine gives the normal forms.
#[test]
fn axioms_agree_with_the_default_engine() {
    let text = "var x, y, w ; func tt, ff, a, b, c, all(2), odd(2), no(1) ; ac all, odd ; unit odd(ff) ;
        rule all(x, tt) => x ; all(x, ff) => ff ; all(x, x) => x ; odd(x, x) => ff ; no(x) => odd(x, tt) ;
             all(x, odd(y, w)) => odd(all(x, y), all(x, w)) if !=(y, ff), !=(w, ff) ;";
    let symbols = [("tt", 0), ("ff", 0), ("all", 2), ("all", 2), ("odd", 2), ("odd", 2), ("no", 1)];
    let terms: Vec<_> = seeds().map(|mut random| random.term(&symbols, &["a", "b", "c"], 3)).collect();
    let steps = compare(text, &terms, |system, term| {
        let mut machine = Choice::default().load(system.program()).unwrap();
        let Outcome::Normal(result) = machine.normalize(term.root(), &Limits::default()).outcome else { return None };
        result.to_term(1000)
    });
    assert!(steps > 200);
}

struct Random(TestRng);

impl Random {
    fn term(&mut self, symbols: Symbols, leaves: &[&str], depth: usize) -> String {
        let (name, arity) = symbols[self.0.random_range(0..symbols.len())];
        match arity {
            _ if depth == 0 && arity > 0 || self.0.random_ratio(1, 5) => {
                leaves[self.0.random_range(0..leaves.len())].into()
            }
            0 => name.into(),
            _ => format!(
                "{name}({})",
                Vec::from_iter((0..arity).map(|_| self.term(symbols, leaves, depth - 1))).join(", ")
            ),
        }
    }
}
