//! Takes an analysis through the modules of a file, within one budget.

use std::time::Duration;

use lrr_core::resolve::{Findings, Group, Unit};
use lrr_core::{Cancel, Limit, Limits};
use lrr_syntax::Format;

/// The analyses count their own work. This stops them only on a machine that is far too slow.
const BACKSTOP: Duration = Duration::from_secs(10);

/// Rules and symbols, summed over the groups. Only in a file of many modules does it leave some out.
const MOST_PARTS: usize = 500_000;

/// What `analyse` finds in each group. It fails only when cancelled.
pub(super) fn for_each_group(
    unit: &Unit,
    cancel: &Cancel,
    mut analyse: impl FnMut(Group<'_>, &Limits, &mut Findings),
) -> Result<Findings, Limit> {
    let (mut findings, mut parts) = (Findings::default(), 0);
    let meter = Limits { time: Some(BACKSTOP), cancel: cancel.clone(), ..Limits::default() }.start();
    for (count, group) in unit.groups().filter(|_| unit.root().tree.format() != Format::Terms).enumerate() {
        if count >= Group::FEW_MODULES && parts > MOST_PARTS && !group.is_pool() {
            findings.leave_out("This file has too many modules for all of them to be analysed.");
            continue;
        }
        parts += group.rules().origins.len() + unit.signature().ids().len() + unit.modules().len();
        analyse(group, &meter.remaining(), &mut findings);
        if cancel.is_cancelled() {
            return Err(Limit::Cancelled);
        }
    }
    Ok(findings)
}
