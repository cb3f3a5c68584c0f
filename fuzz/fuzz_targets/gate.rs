//! The gate against the naive model, with the fuzzer choosing every event and fault.
#![no_main]

use limitgate_simulation::{Dice, play};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    play(&mut Dice::Bytes(bytes), 2000);
});
