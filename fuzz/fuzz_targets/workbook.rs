#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hornero_fuzz::workbook(bytes));
