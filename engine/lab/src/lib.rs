//! The engines of the papers that LRR implements, each with its paper's own algorithm.

mod acd;

pub use acd::Acd;
