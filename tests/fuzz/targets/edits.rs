#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lrr_fuzz::edits(bytes));
