//! Proves or refutes termination.

use std::sync::Arc;

use lrr_core::{Limits, Program, Rule, Signature};

use crate::Answer;

pub fn prove(_: &Program, _: &Limits) -> Answer {
    Answer::maybe("No technique applies.")
}

pub fn prove_relative(_: &Signature, _: &[Arc<Rule>], _: &[Arc<Rule>], _: &Limits) -> Answer {
    Answer::maybe("No technique applies.")
}
