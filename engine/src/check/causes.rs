//! Finds the overlaps behind diagnostics again, for the fixes that need more than their words.

use lrr_core::resolve::{ItemId, Unit};
use lrr_core::{Limits, RuleId};
use lrr_prover::{Overlap, Overlaps};
use lrr_syntax::Diagnostic;

use super::overlaps::diagnostic;
use crate::evaluate::engine_for;
use crate::lines::Lines;

/// The overlaps that are reported on a rule, each with its diagnostic.
pub fn overlaps_on(unit: &Unit, item: ItemId, limits: &Limits) -> Vec<(Diagnostic, Overlap)> {
    let (rules, mut lines) = (unit.rules(item.module), Lines::default());
    let wanted = |later: RuleId, _| rules.origins[later.index()] == item;
    let report = Overlaps::default().update(&rules.program, &mut engine_for(unit, item.module), &wanted, limits);
    let worded = |overlap| (diagnostic(unit, &rules.origins, &overlap, None, &mut lines), overlap);
    report.overlaps.into_iter().map(worded).collect()
}
