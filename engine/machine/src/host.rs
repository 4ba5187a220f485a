//! What the program around the machine decides for the whole process.

use std::ops::Range;
use std::sync::OnceLock;

#[derive(Clone, Copy, Debug, Default)]
pub struct Host {
    /// Leaves every term to the interpreter, as on a platform without native code.
    pub forbids_native_code: bool,
    /// Is told the addresses and the name of each procedure that is translated, for a profiler.
    pub on_native_code: Option<fn(Range<usize>, &str)>,
}

static HOST: OnceLock<Host> = OnceLock::new();

impl Host {
    /// Only the first call has an effect.
    pub fn install(self) {
        HOST.get_or_init(|| self);
    }

    pub(crate) fn current() -> Self {
        HOST.get().copied().unwrap_or_default()
    }
}
