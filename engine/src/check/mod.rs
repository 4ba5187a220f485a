//! The analyses behind every diagnostic, for `lrr check` and the editor alike.

use lrr_core::resolve::{Findings, Unit};
use lrr_syntax::Diagnostic;

/// Every diagnostic of the unit's root file, by place.
pub fn check(unit: &Unit) -> Vec<Diagnostic> {
    Findings::merge(&unit.root().tree, [&unit.findings()])
}
