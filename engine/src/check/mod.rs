//! The analyses behind every diagnostic. `lrr check` runs them in turn; the editor runs each when it is due.

mod causes;
mod expectations;
mod functions;
mod groups;
mod imports;
mod overlaps;

pub use causes::overlaps_on;
pub use expectations::expectations;
pub use functions::{functions, missing_patterns};
pub use overlaps::OverlapCheck;

use std::time::Duration;

use lrr_core::resolve::{Findings, Unit};
use lrr_core::{Cancel, Limit, Limits};
use lrr_syntax::Diagnostic;

use crate::answers::Answers;

/// Every diagnostic of the unit's root file, by place.
pub fn check(unit: &Unit) -> Vec<Diagnostic> {
    check_within(unit, &automatic_limits()).unwrap_or_default()
}

/// The same, with `budget` for each expectation. It fails only when cancelled.
pub fn check_within(unit: &Unit, budget: &Limits) -> Result<Vec<Diagnostic>, Limit> {
    let producers = [
        unit.findings(),
        OverlapCheck::default().update(unit, &budget.cancel)?,
        expectations(unit, &Answers::default(), budget)?,
        functions(unit, &budget.cancel)?,
    ];
    Ok(Findings::merge(&unit.root().tree, &producers))
}

/// What an evaluation may cost that nobody asked for, unless the user says otherwise.
pub fn automatic_limits() -> Limits {
    Limits {
        steps: Some(10_000_000),
        time: Some(Duration::from_millis(500)),
        memory: 128 << 20,
        cancel: Cancel::default(),
    }
}
