//! What can be said of a program without running it: overlaps, confluence, termination, coverage and completion.
//!
//! The provers search, and answer only once a checker has accepted what they found. Where they need to evaluate,
//! they are handed a [`lrr_core::Normalizer`].

mod answer;
mod budget;
mod calls;
mod completion;
mod conditional;
pub mod confluence;
mod coverage;
mod critical;
mod overlaps;
mod partition;
mod reach;
mod rules;
mod sets;
mod shared;
pub mod termination;
mod terms;
#[cfg(test)]
mod testing;
mod theories;

pub use answer::{Answer, Proof, Verdict};
pub use completion::{Completed, Engines, NotCompleted, complete};
pub use coverage::{Coverage, MissingCase, Stuck, Unreachable, coverage, stuck, stuck_call};
pub use overlaps::{Class, Doubt, Overlap, OverlapReport, Overlaps};
