#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lucido_fuzz::parse(lucido_fuzz::Language::OCaml, bytes));
