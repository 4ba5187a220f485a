//! What can be said of a program without running it: overlaps, confluence, termination, coverage and completion.
//!
//! The provers search, and answer only once a checker has accepted what they found. Where they need to evaluate,
//! they are handed a [`lrr_core::Normalizer`].

#![allow(dead_code)]

mod answer;
mod budget;
mod calls;
mod conditional;
mod critical;
mod overlaps;
mod reach;
mod terms;
#[cfg(test)]
mod testing;

pub use answer::{Answer, Proof, Verdict};
pub use overlaps::{Class, Doubt, Overlap, OverlapReport, Overlaps};
