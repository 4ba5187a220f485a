//! The engines of the papers that LRR implements, each with its paper's own algorithm.

mod acd;
mod classic;
mod strategy;
pub mod watch;

pub use acd::Acd;
pub use classic::{Smaran, Tgr, alu_candidates};
pub use strategy::Strategy;
