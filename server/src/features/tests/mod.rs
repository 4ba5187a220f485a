//! Each test is data for one `check` function: see [`Fixture`] for how it is drawn.

mod actions;
mod completion;
mod diagnostics;
mod fixture;
mod navigation;
mod rename;
mod results;
mod structure;

use fixture::{Fixture, dedent};
