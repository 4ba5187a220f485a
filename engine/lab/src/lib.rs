//! The engines of the papers that LRR implements, each with its paper's own algorithm.
//!
//! | part | job |
//! |---|---|
//! | `classic` | Tree, TGR and Smaran |
//! | `sabre`, `sire` | the engines of the set automaton paper, whose terms and rules are in `arena` |
//! | `acd` | demand-driven rewriting with the conjunctive context |
//! | `watch` | what they all tell a watcher |
//! | `forms`, `ledger`, `literals`, `occurs`, `export` | what they do alike, each on terms of its own kind |

mod acd;
mod arena;
mod classic;
mod export;
mod forms;
mod ledger;
mod literals;
mod occurs;
mod sabre;
mod sire;
pub mod watch;

pub use acd::Acd;
pub use classic::{Smaran, Strategy, Tgr, alu_candidates};
pub use sabre::Sabre;
pub use sire::Sire;
