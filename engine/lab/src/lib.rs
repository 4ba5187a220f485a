//! The engines of the papers that LRR implements, each with its paper's own algorithm.

mod acd;
mod arena;
mod classic;
mod forms;
mod sabre;
mod sire;
mod strategy;
pub mod watch;

pub use acd::Acd;
pub use classic::{Smaran, Tgr, alu_candidates};
pub use sabre::Sabre;
pub use sire::Sire;
pub use strategy::Strategy;
