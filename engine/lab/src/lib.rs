//! The engines of the papers that LRR implements, each with its paper's own algorithm.

mod acd;
pub mod watch;

pub use acd::Acd;
