//! Any bytes are replayed or refused, and all that is printed is whole lines.
#![no_main]

use std::io::Cursor;

use limitgate_harness::input::{Rules, Source};
use limitgate_harness::output::Output;
use limitgate_harness::replay::{Args, replay};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::new("fuzz", Cursor::new(bytes.to_vec())) else { return };
    let mut printed = Vec::new();
    _ = replay(source, &Args::default(), Rules::load(&[]).unwrap(), &mut Output::new(&mut printed, true));
    assert!(str::from_utf8(&printed).unwrap().lines().all(|line| line.starts_with('{') && line.ends_with('}')));
});
