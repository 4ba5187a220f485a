//! Seeded random systems, against the definition of context rewriting and against the machine.

use lrr_core::Limits;
use lrr_engine::internal::Choice;
use proptest::prelude::RngExt;
use proptest::test_runner::TestRng;

use super::brute_force::{Rule, Tree, reaches, successors};
use crate::{System, seeded};

type Symbols<'a> = &'a [(&'a str, usize)];

const LEAVES: Symbols = &[("a", 0), ("b", 0), ("c", 0)];
const SYMBOLS: Symbols = &[("a", 0), ("b", 0), ("c", 0), ("f", 1), ("f", 1), ("g", 2), ("&", 2), ("&", 2), ("|", 2)];
const VARIABLES: [&str; 3] = ["X", "Y", "Z"];

fn all_dice() -> impl Iterator<Item = (usize, Dice)> {
    seeded(120).map(Dice).enumerate()
}

fn systems() -> u64 {
    all_dice().count() as u64
}

#[test]
fn a_result_is_reachable_and_has_no_redex() {
    let (mut rewritten, mut replayed) = (0, 0);
    for (seed, mut dice) in all_dice() {
        let rules: Vec<_> = (0..2 + dice.below(4)).map(|_| dice.context_rule()).collect();
        let (text, memo): (String, _) = (rules.iter().map(written).collect(), ["", "", "a, f", "g"][seed % 4]);
        let system = System::new(&format!(
            "var X, Y, Z ; func a, b, c, f(1), g(2), &(2), |(2) ; memo {memo} ; ac | ; conj & ; rule {text}"
        ));
        for round in 0..8 {
            let term = Tree::new("&", (0..2 + dice.below(2)).map(|_| dice.tree(SYMBOLS, 2, &[])).collect());
            // With little memory, garbage is collected every few steps.
            let memory = if round % 2 == 0 { 12 << 10 } else { 1 << 20 };
            let done = system.acd_within(&term.to_string(), &Limits { steps: Some(40), memory, ..Limits::default() });
            if done.text.starts_with("Limit") || done.text == "Loop" || done.text.len() > 30 {
                continue;
            }
            let (result, place) = (Tree::parse(&mut &*done.text), format!("seed {seed}: {term} by\n{text}"));
            if let Some(next) = successors(&rules, &result, &[]).first() {
                panic!("{result} still rewrites to {next}, with {place}");
            }
            rewritten += u64::from(done.steps > 0);
            // The definition compares values as they stand, which is right only for normal forms.
            if done.steps > 0 && rules.iter().all(|rule| rule.differ.is_none()) {
                let is_reached = reaches(&rules, &term, &result);
                assert_ne!(is_reached, Some(false), "nothing leads to {result}, with {place}");
                replayed += u64::from(is_reached.is_some());
            }
        }
    }
    assert!(rewritten > 2 * systems() && replayed > systems(), "only {rewritten} results, {replayed} replayed");
}

fn written(rule: &Rule) -> String {
    let context =
        if rule.kept.is_empty() { String::new() } else { format!("{} \\ ", Tree::new("&", rule.kept.clone())) };
    let condition = rule.differ.as_ref().map_or(String::new(), |(a, b)| format!(" if !=({a}, {b})"));
    format!("{context}{} => {}{condition} ;\n", rule.left, rule.right)
}

/// A function calls only earlier ones, so the system ends, and priority gives each term one result.
#[test]
fn without_context_rules_the_result_is_the_machines() {
    const DATA: Symbols = &[("a", 0), ("0", 0), ("1", 0), ("s", 1), ("p", 2), ("+", 2), ("=", 2), ("or", 2)];
    const FUNCTIONS: Symbols = &[("k", 0), ("f", 1), ("m", 2), ("g", 2), ("h", 3)];
    let mut steps = 0;
    for (_, mut dice) in all_dice() {
        let mut text = String::new();
        for (rank, &(name, arity)) in FUNCTIONS.iter().enumerate().flat_map(|function| [function; 3]) {
            let callable = [DATA, &FUNCTIONS[..rank], &FUNCTIONS[..rank]].concat();
            let matchable = [&DATA[..5], &FUNCTIONS[..2]].concat();
            let left = Tree::new(name, (0..arity).map(|_| dice.tree(&matchable, 1, &VARIABLES)).collect());
            let bound = bound_in(&left.to_string());
            text += &format!("{left} => {}", dice.tree(&callable, 2, &bound));
            if dice.below(4) == 0 {
                text += &format!(" if !=({}, {})", dice.tree(&callable, 1, &bound), dice.tree(DATA, 0, &bound));
            }
            text += if dice.below(6) == 0 { " otherwise ;\n" } else { " ;\n" };
        }
        let text = format!("var X, Y, Z ; func a, s(1), p(2), k, f(1), m(2), g(2), h(3) ; memo m ; rule {text}");
        steps += compare_with_machine(&text, &[DATA, FUNCTIONS, FUNCTIONS].concat(), &mut dice, 4);
    }
    assert!(steps > 5 * systems(), "only {steps} steps");
}

#[test]
fn convergent_systems_modulo_axioms_give_the_machines_result() {
    let systems_with_symbols: [(&str, Symbols); 4] = [
        (
            "func +(2), -(1), e, a, b, c ; ac + ; unit +(e) ;
             rule +(X, -(X)) => e ; -(e) => e ; -(-(X)) => X ; -(+(X, Y)) => +(-(X), -(Y)) if !=(X, e), !=(Y, e) ;",
            &[("+", 2), ("+", 3), ("-", 1), ("e", 0)],
        ),
        (
            "func +(2), *(2), a, b, c ; ac + ; conj * ;
             rule +(X, 0) => X ; +(X, X) => 0 ; *(X, 1) => X ; *(X, 0) => 0 ; *(X, X) => X ;
                  *(X, +(Y, Z)) => +(*(X, Y), *(X, Z)) ;",
            &[("+", 2), ("+", 2), ("*", 2), ("*", 2), ("0", 0), ("1", 0)],
        ),
        (
            "func .(2), e, a, b, c, f(1) ; assoc . ; unit .(e) ; rule .(b, a) => .(a, b) ; .(c, c) => e ; f(e) => e ;",
            &[(".", 2), (".", 3), (".", 2), ("f", 1), ("e", 0)],
        ),
        (
            "func max(2), s(1), a, b, c ; comm max ; rule max(a, X) => X ; max(s(X), s(Y)) => s(max(X, Y)) ;",
            &[("max", 2), ("max", 2), ("s", 1), ("s", 1)],
        ),
    ];
    for ((text, symbols), (_, mut dice)) in systems_with_symbols.into_iter().zip(all_dice()) {
        let (text, symbols) = (format!("var X, Y, Z ; {text}"), [symbols, symbols, LEAVES].concat());
        let steps = compare_with_machine(&text, &symbols, &mut dice, systems());
        assert!(steps > systems() / 4, "only {steps} steps in {text}");
    }
}

/// Returns the steps taken.
fn compare_with_machine(text: &str, symbols: Symbols, dice: &mut Dice, terms: u64) -> u64 {
    let system = System::new(text);
    let mut machine = Choice::default().load(system.program()).unwrap();
    let compare = |_| {
        let variables = if dice.below(4) == 0 { &VARIABLES[..1] } else { &[] };
        let term = dice.tree(symbols, 4, variables).to_string();
        let done = system.acd(&term);
        assert_eq!(done.text, system.run_within(&mut machine, &term, &Limits::default()).0, "for {term} in\n{text}");
        done.steps
    };
    (0..terms).map(compare).sum()
}

fn bound_in(text: &str) -> Vec<&'static str> {
    VARIABLES.into_iter().filter(|variable| text.contains(variable)).collect()
}

struct Dice(TestRng);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    fn tree(&mut self, symbols: Symbols, depth: usize, variables: &[&str]) -> Tree {
        if !variables.is_empty() && self.below(depth + 2) == 0 {
            return Tree::new(variables[self.below(variables.len())], Vec::new());
        }
        let allowed: Vec<_> = symbols.iter().filter(|symbol| depth > 0 || symbol.1 == 0).collect();
        let &(name, arity) = allowed[self.below(allowed.len())];
        Tree::new(name, (0..arity).map(|_| self.tree(symbols, depth - 1, variables)).collect())
    }

    fn context_rule(&mut self) -> Rule {
        let (name, arity) = SYMBOLS[self.below(SYMBOLS.len())];
        let depth = self.below(2);
        let left = Tree::new(name, (0..arity).map(|_| self.tree(SYMBOLS, depth, &VARIABLES)).collect());
        let kept = (0..[0, 1, 1, 2][self.below(4)]).map(|_| self.tree(&SYMBOLS[..6], 1 + depth, &VARIABLES));
        let mut kept: Vec<_> = kept.collect();
        // A variable is matched after the heads that may give it a value.
        kept.sort_by_key(|head| VARIABLES.contains(&&*head.0));
        let bound = bound_in(&format!("{left}{}", Tree::new("kept", kept.clone())));
        let depth = self.below(3);
        let right = self.tree(SYMBOLS, depth, &bound);
        let differ = (bound.len() > 1 && self.below(3) == 0).then(|| (bound[0].to_owned(), bound[1].to_owned()));
        Rule { kept, left, right, differ }
    }
}
