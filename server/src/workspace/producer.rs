//! The analyses that are too slow to make syntax and name errors wait for them.

use std::time::Duration;

use lrr_core::resolve::{Findings, Unit};
use lrr_core::{Cancel, Limit};
use lrr_engine::internal::{expectations, functions};

use super::{Document, Snapshot, lock};

/// Each runs on a thread of its own, is cancelled by the next edit, and has its diagnostics merged with the others'.
/// A new one needs a variant, a delay and a line in [`Producer::run`]; what it keeps between edits goes in the
/// document's `Memory`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Producer {
    Overlaps,
    Expectations,
    /// Missing cases, unreachable rules and loops.
    Functions,
}

impl Producer {
    /// In the order of their discriminants.
    pub(super) const ALL: [Producer; 3] = [Producer::Overlaps, Producer::Expectations, Producer::Functions];

    /// The pause in typing that it waits for.
    pub(super) fn delay(self) -> Duration {
        Duration::from_millis(match self {
            Producer::Overlaps => 25,
            Producer::Expectations => 50,
            Producer::Functions => 100,
        })
    }

    pub(super) fn run(
        self,
        snapshot: &Snapshot,
        document: &Document,
        unit: &Unit,
        cancel: &Cancel,
    ) -> Result<Findings, Limit> {
        match self {
            Producer::Overlaps => {
                // Taken out, so that a panic leaves an empty cache and not half an update.
                let mut check = std::mem::take(&mut *lock(&document.memory.overlaps));
                let findings = check.update(unit, cancel);
                *lock(&document.memory.overlaps) = check;
                findings
            }
            Producer::Expectations => {
                expectations(unit, &snapshot.answers(document), &snapshot.settings.automatic_limits(cancel))
            }
            Producer::Functions => functions(unit, cancel),
        }
    }
}
