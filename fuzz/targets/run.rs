#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lucido_fuzz::check_and_run(bytes));
