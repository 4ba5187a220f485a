//! Every executor against the reference, on seeded random systems.
//!
//! `LRR_RANDOM_SYSTEMS=100000 cargo test --release -p lrr-machine random` runs more of them.

use lrr_core::{Limits, Printer};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::generator::Generator;
use crate::{FAIR, Module, STRESSED, reference};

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
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
    let mut generator = Generator(|count| random.random_range(0..count));
    let text = generator.system("");
    let module = Module::new(&text);
    let [mut interpreter, mut native, mut fair] =
        [STRESSED[0], STRESSED[1], FAIR].map(|options| module.machine(options));
    let (program, limits) = (module.program(), Limits { steps: Some(1_000_000), ..Limits::default() });
    let (mut compared, mut steps) = (0, 0);
    for number in 0..8 {
        let term = generator.query(if number == 0 { &["x", "y"] } else { &[] });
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
