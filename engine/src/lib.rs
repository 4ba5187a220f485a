//! Load, normalize and check term rewriting systems.

mod check;
mod evaluate;
mod loader;

pub use loader::Loader;

/// What the `lrr` binary needs beyond the public interface. It may change with any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::check::check;
    pub use crate::evaluate::{Evaluated, evaluate};
    pub use crate::loader::Files;
    pub use lrr_machine::Machine;
}
