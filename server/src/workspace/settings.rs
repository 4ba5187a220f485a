//! What the user can set.

use std::path::PathBuf;
use std::time::Duration;

use lrr_core::{Cancel, Limits};
use lrr_engine::internal::{Choice, automatic_limits};

use crate::memory::granted;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub choice: Choice,
    pub automatic: Budget,
    /// The bytes for an evaluation that the user asks for.
    pub evaluate_memory: usize,
    /// Each absolute, or relative to the workspace folder.
    pub import_folders: Vec<PathBuf>,
    pub inlay_results: bool,
}

/// What an evaluation may cost that nobody asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    pub steps: u64,
    pub time: Duration,
    pub memory: usize,
}

impl Settings {
    pub fn automatic_limits(&self, cancel: &Cancel) -> Limits {
        let Budget { steps, time, memory } = self.automatic;
        Limits { steps: Some(steps), time: Some(time), memory: granted(memory), cancel: cancel.clone() }
    }

    /// For a trace, and for each engine of a comparison.
    pub fn laboratory_limits(&self, cancel: &Cancel) -> Limits {
        const TERMS_OF_TIME: u32 = 4;
        Limits { time: Some(self.automatic.time.saturating_mul(TERMS_OF_TIME)), ..self.requested_limits(cancel) }
    }

    pub fn requested_limits(&self, cancel: &Cancel) -> Limits {
        Limits { steps: None, time: None, memory: granted(self.evaluate_memory), cancel: cancel.clone() }
    }
}

impl Default for Settings {
    fn default() -> Settings {
        let Limits { steps, time, memory, .. } = automatic_limits();
        Settings {
            choice: Choice::default(),
            automatic: Budget { steps: steps.unwrap_or_default(), time: time.unwrap_or_default(), memory },
            evaluate_memory: Limits::DEFAULT_MEMORY,
            import_folders: Vec::new(),
            inlay_results: false,
        }
    }
}
