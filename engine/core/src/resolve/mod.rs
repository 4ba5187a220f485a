//! Name resolution: from the syntax trees of a file and its imports to a signature, rules and terms to evaluate.
//!
//! A [`Unit`] is made in three steps: `link` follows the imports, `declare` builds the signature and each module's
//! scope, and `item` resolves each rule or term on its own. Given the unit from before an edit, the second step runs
//! only if a declaration changed, and the third only on the items that changed or that mention a changed name.
//! What is wrong is kept as small [`Problem`]s, which `report` words when asked.

mod declare;
mod findings;
mod group;
mod item;
mod items;
mod link;
mod message;
mod names;
mod problem;
mod report;
mod reuse;
mod source;
mod suggest;
mod surprises;
mod unit;
mod whole;

pub use findings::Findings;
pub use group::Group;
pub use item::{Meaning, Query, Resolved};
pub use names::{Binding, Definition, SortId, VariableId};
pub use problem::{Problem, ProblemKind};
pub use source::{Source, Sources, cause};
pub use unit::{ItemId, Module, ModuleId, Place, Rules, Unit};
