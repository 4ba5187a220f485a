//! What `sabre` and `sire` have in common: terms packed in one vector of words, and rules prepared for them.
//!
//! | part | job |
//! |---|---|
//! | `alphabet` | the symbols that the automata read |
//! | `heap`, `collect` | the terms, and their copying collector |
//! | `pool`, `memo` | maximal sharing, and remembered calls |
//! | `view` | the terms as built-ins and the matcher modulo axioms see them |
//! | `rules`, `template` | left sides, and the terms that a rule builds |
//! | `ledger` | limits and counts |
//! | `export` | results and steps as graphs |

mod alphabet;
mod collect;
mod export;
mod heap;
mod ledger;
mod memo;
mod pool;
mod rules;
mod template;
mod view;

pub use alphabet::{Alphabet, Kind, Letter};
pub use export::{Rewrite, export};
pub use heap::{Heap, Node, Place};
pub use ledger::Ledger;
pub use memo::Memo;
pub use pool::Pool;
pub use rules::{PreMatch, Prepared, Rules, most_needed};
pub use template::{Cell, Template};
