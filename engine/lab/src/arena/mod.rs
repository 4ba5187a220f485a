//! What `sabre` and `sire` have in common: terms packed in one vector of words, and rules prepared for them.
//!
//! | part | job |
//! |---|---|
//! | `alphabet` | the symbols that the automata read |
//! | `heap`, `collect` | the terms, and their copying collector |
//! | `pool`, `memo` | maximal sharing, and remembered calls |
//! | `view` | the terms as built-ins and the matcher modulo axioms see them |
//! | `rules`, `template` | left sides, and the terms that a rule builds |
//! | `checkpoint` | when limits are looked at, and garbage collected |
//! | `report` | each step, for a watcher |

mod alphabet;
mod checkpoint;
mod collect;
mod heap;
mod memo;
mod pool;
mod report;
mod rules;
mod template;
mod view;

pub use alphabet::{Alphabet, Kind, Letter};
pub use heap::{Heap, Node, Place};
pub use memo::Memo;
pub use pool::Pool;
pub use report::Rewrite;
pub use rules::{PreMatch, Prepared, Rules, most_needed};
pub use template::{Cell, Template};
