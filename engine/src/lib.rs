//! Load, normalize and check term rewriting systems.

mod loader;

pub use loader::Loader;

/// What the `lrr` binary needs beyond the public interface. It may change with any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::loader::Files;
}
