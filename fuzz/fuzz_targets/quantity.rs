#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| relplan::fuzzing::quantity(input));
