//! The environment variables that steer the default engine.

use std::fs::File;
use std::io::Write;
use std::ops::Range;
use std::sync::OnceLock;

use lrr_engine::internal::Host;

pub fn install() {
    let is = |name, value| std::env::var_os(name).is_some_and(|set| set == value);
    let on_native_code = is("LRR_PERF_MAP", "on").then_some(add_to_perf_map as fn(Range<usize>, &str));
    Host { forbids_native_code: is("LRR_NATIVE_CODE", "off"), on_native_code }.install();
}

/// `perf report` looks for the names of generated code in this file. A profile without them is no reason to stop.
fn add_to_perf_map(code: Range<usize>, name: &str) {
    static MAP: OnceLock<Option<File>> = OnceLock::new();
    if let Some(mut map) =
        MAP.get_or_init(|| File::create_new(format!("/tmp/perf-{}.map", std::process::id())).ok()).as_ref()
    {
        let _ = map.write_all(format!("{:x} {:x} {}\n", code.start, code.len(), name.escape_debug()).as_bytes());
    }
}
