//! What can be said of a program without running it: overlaps, confluence, termination, coverage and completion.
//!
//! The provers search, and answer only once a checker has accepted what they found. Where they need to evaluate,
//! they are handed a [`lrr_core::Normalizer`].

mod answer;

pub use answer::{Answer, Proof, Verdict};
