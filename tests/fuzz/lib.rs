//! What must hold for any bytes. Each public function is one cargo-fuzz target, which `scripts/fuzz` runs.
//!
//! An input that once failed is kept in `findings/`, in the folder of its target, and `cargo test` replays it.

mod edits;
mod engines;
mod executors;
mod load;
mod parsers;
#[cfg(test)]
mod replay;

pub use edits::edits;
pub use engines::engines;
pub use executors::executors;
pub use parsers::{ari, lrr, rec, trs};
