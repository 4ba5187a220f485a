//! Each test is data for one `check` function: see [`Fixture`] for how it is drawn.

mod actions;
mod completion;
mod diagnostics;
mod fixture;
mod functions;
mod laboratory;
mod navigation;
mod rename;
mod results;
mod rule_fixes;
mod structure;
mod summary;

use fixture::{Fixture, dedent};
