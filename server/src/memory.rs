//! How much memory the system grants this process. An allocation that fails ends it, so limits must stay below that.

use std::sync::{Arc, LazyLock};

use lrr_core::Limits;

/// A heap that grows needs its old place and its new one at once, and threads and files need their share.
const SHARE_OF_A_COMPUTATION: usize = 4;

/// The lower of `ulimit -v` and `ulimit -d`.
static CEILING: LazyLock<Option<usize>> =
    LazyLock::new(|| ceiling(&std::fs::read_to_string("/proc/self/limits").ok()?));

/// The memory limit of a computation that asks for `wanted` bytes.
pub fn granted(wanted: usize) -> usize {
    CEILING.map_or(wanted, |ceiling| wanted.min(ceiling / SHARE_OF_A_COMPUTATION))
}

/// For a message: what is granted, if that is less than `wanted`.
pub fn shortfall(wanted: usize) -> Option<String> {
    (granted(wanted) < wanted).then(|| format!("{} MiB, all that `ulimit` leaves room for", granted(wanted) >> 20))
}

/// How many computations can have their shares side by side. At least one.
pub fn computations_at_once() -> usize {
    (granted(usize::MAX) / Limits::DEFAULT_MEMORY).max(1)
}

/// Under a ceiling, a failed allocation ends the process with `status` rather than a crash. Rust says what failed, and
/// then aborts.
pub fn exit_when_exhausted(status: i32) {
    if CEILING.is_some() {
        _ = signal_hook::flag::register_conditional_shutdown(
            signal_hook::consts::SIGABRT,
            status,
            Arc::new(true.into()),
        );
    }
}

/// Whether so much could be allocated now. No page of it is touched.
pub fn has_room(bytes: usize) -> bool {
    const SURELY: usize = 16 << 20;
    let mut room = Vec::<u8>::new();
    let fits = bytes <= SURELY || room.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(room);
    fits
}

fn ceiling(limits: &str) -> Option<usize> {
    let rows =
        limits.lines().filter_map(|row| row.strip_prefix("Max address space").or(row.strip_prefix("Max data size")));
    rows.filter_map(|values| values.split_whitespace().next()?.parse().ok()).min()
}
