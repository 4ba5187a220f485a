//! The papers' engines: all of them against the language and the limits, and each family against its paper.
//!
//! `LRR_RANDOM_SYSTEMS=3000 cargo test --release --workspace --test engines` runs more of the random systems.

mod acd;
mod automata;
mod classic;
mod language;
mod limits;
mod naive;
mod random;
mod system;

use system::{System, seeded};
