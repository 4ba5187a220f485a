//! The bounds that every long computation takes.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

#[derive(Clone, Debug)]
pub struct Limits {
    /// Rule applications.
    pub steps: Option<u64>,
    /// Counted from the start of the computation that takes these limits.
    pub time: Option<Duration>,
    /// Bytes.
    pub memory: usize,
    pub cancel: Cancel,
}

impl Limits {
    pub const DEFAULT_MEMORY: usize = 2048 << 20;

    /// The most bytes in one integer. An operation on integers cannot be interrupted, so they get a small share.
    pub fn integer_bytes(&self) -> usize {
        self.memory / 256
    }

    /// Starts the clock.
    pub fn start(&self) -> Meter {
        let deadline = self.time.and_then(|time| Instant::now().checked_add(time));
        Meter { limits: self.clone(), deadline, until_check: Meter::TICKS_PER_CHECK }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: None, time: None, memory: Self::DEFAULT_MEMORY, cancel: Cancel::default() }
    }
}

/// A flag that another thread can raise. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Why a computation was stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps,
    Time,
    Memory,
    /// See [`Limits::integer_bytes`].
    IntegerSize,
    Cancelled,
}

impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Steps => "the step limit was reached",
            Self::Time => "the time limit was reached",
            Self::Memory => "the memory limit was reached",
            Self::IntegerSize => "an integer outgrew its share of the memory limit",
            Self::Cancelled => "it was cancelled",
        })
    }
}

/// Limits with the clock running.
#[derive(Clone, Debug)]
pub struct Meter {
    limits: Limits,
    deadline: Option<Instant>,
    until_check: u32,
}

impl Meter {
    const TICKS_PER_CHECK: u32 = 1024;

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Looks at the cancel flag and the clock.
    pub fn check(&self) -> Result<(), Limit> {
        if self.limits.cancel.is_cancelled() {
            Err(Limit::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Limit::Time)
        } else {
            Ok(())
        }
    }

    /// [`Self::check`] now and then: cheap enough for an inner loop.
    #[inline]
    pub fn tick(&mut self) -> Result<(), Limit> {
        self.until_check -= 1;
        if self.until_check > 0 {
            return Ok(());
        }
        self.until_check = Self::TICKS_PER_CHECK;
        self.check()
    }

    /// The same limits with the time that is left, for a part of the computation.
    pub fn remaining(&self) -> Limits {
        let time = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        Limits { time, ..self.limits.clone() }
    }
}
