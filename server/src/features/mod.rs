//! The editor's features, one a file. Each takes a [`View`] and byte offsets, and gives plain structs.
//!
//! `occurrence` says what a name in the text is, `search` finds its other places in the workspace, `describe` says
//! what a function is like, and `declare` writes a name into a list. Nothing here knows the protocol.

pub mod actions;
mod allow;
pub mod calls;
pub mod compare;
pub mod completion;
mod cursor;
pub mod declare;
pub mod definition;
pub mod describe;
pub mod evaluate;
pub mod expectations;
pub mod folding;
pub mod formatting;
pub mod hover;
pub mod inlay;
pub mod lens;
mod likeness;
mod occurrence;
pub mod outline;
mod quick_fix;
pub mod references;
pub mod rename;
mod rule_fixes;
mod search;
pub mod selection;
pub mod semantic;
pub mod signature;
pub mod steps;
pub mod summary;
pub mod symbols;
mod unknown_names;
mod view;

pub use view::View;

#[cfg(test)]
mod tests;
