//! How much memory the system grants this process. An allocation that fails ends it, so limits must stay below that.

use std::sync::LazyLock;

/// A heap that grows needs its old place and its new one at once, and threads and files need their share.
const SHARE_OF_A_COMPUTATION: usize = 4;

/// The memory limit of a computation that asks for `wanted` bytes: less under `ulimit -v` or `ulimit -d`.
pub fn granted(wanted: usize) -> usize {
    static CEILING: LazyLock<Option<usize>> =
        LazyLock::new(|| ceiling(&std::fs::read_to_string("/proc/self/limits").ok()?));
    CEILING.map_or(wanted, |ceiling| wanted.min(ceiling / SHARE_OF_A_COMPUTATION))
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
