//! Seeded random systems, with overlaps, conditions, repeated variables, calls in patterns, `memo` and built-ins.
//!
//! `LRR_RANDOM_SYSTEMS=100000 cargo test --release -p lrr-machine random` runs more of them.

use lrr_core::{Limits, Printer};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::{FAIR, Module, STRESSED, reference};

const FUNCTIONS: [(&str, usize); 6] = [("k", 0), ("f", 1), ("g", 2), ("h", 2), ("m", 1), ("w", 5)];
const CONSTRUCTORS: [(&str, usize); 3] = [("s", 1), ("s", 1), ("p", 2)];
const CONSTANTS: [&str; 10] = ["a", "a", "b", "0", "1", "2", "true", "false", "1152921504606846975", "0.5"];
const ARITHMETIC: [(&str, usize); 7] = [("+", 2), ("-", 2), ("*", 2), ("/", 2), ("%", 2), ("dec", 1), ("card", 1)];
const TESTS: [(&str, usize); 8] =
    [("<", 2), (">=", 2), ("=", 2), ("!=", 2), ("!=", 2), ("and", 2), ("or", 2), ("not", 1)];
const VARIABLES: [&str; 8] = ["x", "y", "z", "u", "v", "x1", "y1", "z1"];

#[test]
fn every_strategy_agrees_with_the_reference() {
    let systems = std::env::var("LRR_RANDOM_SYSTEMS").map_or(300, |count| count.parse().unwrap());
    let (mut compared, mut steps) = (0, 0);
    for seed in 0..systems {
        // Cranelift is slow in a debug build.
        let with_native = !cfg!(debug_assertions) || seed % 10 == 0;
        let (more, longer) = compare_on_system(seed, with_native);
        (compared, steps) = (compared + more, steps + longer);
    }
    assert!(compared > systems * 4 && steps > compared, "only {compared} terms, with {steps} steps");
}

/// Returns how many terms had a result to compare with, and their steps.
fn compare_on_system(seed: u64, with_native: bool) -> (u64, u64) {
    let mut generator = Generator(TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4)));
    let text = generator.system();
    let module = Module::new(&text);
    let [mut interpreter, mut native, mut fair] =
        [STRESSED[0], STRESSED[1], FAIR].map(|options| module.machine(options));
    let (program, limits) = (module.program(), Limits { steps: Some(1_000_000), ..Limits::default() });
    let (mut compared, mut steps) = (0, 0);
    for number in 0..8 {
        let term = generator.call(&FUNCTIONS, 3, if number == 0 { &VARIABLES[..2] } else { &[] }, FUNCTIONS.len());
        let query = module.query(&term);
        let Some(expected) = reference::normalize(&program, query.term.root()) else { continue };
        let expected = Printer::new(program.signature(), &query.variables).term(expected.root());
        let context = format!("seed {seed}: {term} in\n{text}");
        let interpreted = module.run(&mut interpreter, &term, &limits);
        assert_eq!(interpreted.0, expected, "interpreter, {context}");
        assert_eq!(module.run(&mut fair, &term, &limits).0, expected, "fair, {context}");
        if with_native {
            assert_eq!(module.run(&mut native, &term, &limits), interpreted, "native, {context}");
        }
        (compared, steps) = (compared + 1, steps + interpreted.1);
    }
    (compared, steps)
}

struct Generator(TestRng);

impl Generator {
    fn system(&mut self) -> String {
        let declared = FUNCTIONS.map(|(name, arity)| format!("{name}({arity})")).join(", ");
        let memo = if self.chance(3) { "m" } else { "" };
        let mut text =
            format!("var {} ;\nfunc a, b, s(1), p(2), {declared} ;\nmemo {memo} ;\nrule\n", VARIABLES.join(", "));
        for rank in 0..FUNCTIONS.len() {
            for _ in 0..self.0.random_range(1..=4) {
                text += &self.rule(rank);
            }
        }
        text
    }

    fn rule(&mut self, rank: usize) -> String {
        let (name, arity) = FUNCTIONS[rank];
        let mut bound = Vec::new();
        let left = apply(name, (0..arity).map(|_| self.pattern(2, &mut bound)).collect());
        // Calling mostly earlier functions makes most terms end.
        let callable = if self.chance(3) { FUNCTIONS.len() } else { rank };
        let mut right = self.term(3, &bound, callable);
        if self.chance(5) {
            let shared = self.term(2, &bound, callable);
            right = format!("p({shared}, {}(p({right}, {shared})))", self.pick(&["s", "f"]));
        }
        let condition =
            if self.chance(4) { format!(" if {}", self.call(&TESTS, 2, &bound, callable)) } else { String::new() };
        format!("{left} => {right}{condition}{} ;\n", if self.chance(8) { " otherwise" } else { "" })
    }

    fn pattern(&mut self, depth: usize, bound: &mut Vec<&'static str>) -> String {
        let (name, arity) = match self.0.random_range(0..20) {
            0 if !bound.is_empty() => (self.pick(bound), 0),
            1..=3 => (self.pick(&CONSTANTS), 0),
            4..=7 if depth > 0 => self.pick(&CONSTRUCTORS),
            8 if depth > 0 => self.pick(&FUNCTIONS[..3]),
            _ => {
                bound.push(VARIABLES[bound.len() % VARIABLES.len()]);
                (bound[bound.len() - 1], 0)
            }
        };
        apply(name, (0..arity).map(|_| self.pattern(depth - 1, bound)).collect())
    }

    fn term(&mut self, depth: usize, variables: &[&str], callable: usize) -> String {
        match if depth == 0 { 0 } else { self.0.random_range(0..20) } {
            4..=10 if callable > 0 => self.call(&FUNCTIONS[..callable], depth, variables, callable),
            11..=14 => self.call(&CONSTRUCTORS, depth, variables, callable),
            15..=17 => self.call(&ARITHMETIC, depth, variables, callable),
            18 => self.call(&TESTS, depth, variables, callable),
            19 => format!("{{{}, {}}}", self.term(depth - 1, variables, callable), self.term(0, variables, callable)),
            _ if variables.is_empty() || self.chance(3) => self.pick(&CONSTANTS).into(),
            _ => self.pick(variables).into(),
        }
    }

    fn call(&mut self, symbols: &[(&str, usize)], depth: usize, variables: &[&str], callable: usize) -> String {
        let (name, arity) = self.pick(symbols);
        apply(name, (0..arity).map(|_| self.term(depth - 1, variables, callable)).collect())
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.random_range(0..options.len())]
    }

    fn chance(&mut self, one_in: u32) -> bool {
        self.0.random_ratio(1, one_in)
    }
}

fn apply(name: &str, arguments: Vec<String>) -> String {
    if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(", ")) }
}
