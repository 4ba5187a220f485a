//! The public face of the bounds on a computation.

use std::time::Duration;

/// Bounds on a computation. By default only its memory has one, of 2 GiB.
#[derive(Clone, Debug, Default)]
pub struct Limits(pub(crate) lrr_core::Limits);

/// A flag that stops a computation from another thread. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Cancel(lrr_core::Cancel);

/// Why a computation was stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// See [`Limits::with_steps`].
    Steps,
    /// See [`Limits::with_time`].
    Time,
    /// See [`Limits::with_memory`]. One integer may take only a share of it.
    Memory,
    /// See [`Limits::with_cancel`].
    Cancelled,
}

impl Limits {
    /// At most so many rule applications.
    #[must_use]
    pub fn with_steps(self, steps: u64) -> Limits {
        Limits(lrr_core::Limits { steps: Some(steps), ..self.0 })
    }

    /// At most so much time, counted from the start of each computation.
    #[must_use]
    pub fn with_time(self, time: Duration) -> Limits {
        Limits(lrr_core::Limits { time: Some(time), ..self.0 })
    }

    /// At most so many bytes of memory.
    #[must_use]
    pub fn with_memory(self, bytes: usize) -> Limits {
        Limits(lrr_core::Limits { memory: bytes, ..self.0 })
    }

    /// Stops soon after `cancel` is raised.
    #[must_use]
    pub fn with_cancel(self, cancel: &Cancel) -> Limits {
        Limits(lrr_core::Limits { cancel: cancel.0.clone(), ..self.0 })
    }
}

impl Cancel {
    /// Raises the flag, for good.
    pub fn cancel(&self) {
        self.0.cancel();
    }
}

impl Limit {
    pub(crate) fn new(limit: lrr_core::Limit) -> Limit {
        match limit {
            lrr_core::Limit::Steps => Limit::Steps,
            lrr_core::Limit::Time => Limit::Time,
            lrr_core::Limit::Memory | lrr_core::Limit::IntegerSize => Limit::Memory,
            lrr_core::Limit::Cancelled => Limit::Cancelled,
        }
    }
}
