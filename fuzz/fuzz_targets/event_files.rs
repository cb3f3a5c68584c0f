//! Any bytes are read as events or refused. A file of a few days is replayed too, and all that is
//! printed is whole lines.
#![no_main]

use std::io::Cursor;
use std::time::Duration;

use limitgate::{Names, Timestamp};
use limitgate_harness::failure::Result;
use limitgate_harness::input::events::EventFile;
use limitgate_harness::input::table::Row;
use limitgate_harness::input::{Dialect, Rules, Source};
use limitgate_harness::output::Output;
use limitgate_harness::replay::{Args, replay};

fn open(bytes: &[u8]) -> Result<Source> {
    Source::new("fuzz", Cursor::new(bytes.to_vec()))
}

fn times(bytes: &[u8]) -> Result<Vec<Timestamp>> {
    let (mut file, mut row, mut times) =
        (EventFile::open(open(bytes)?, &Dialect::default())?, Row::default(), Vec::new());
    while file.table.read(&mut row)? {
        times.push(file.parse(&row, &mut Names::default())?.time);
    }
    Ok(times)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let times = times(bytes).unwrap_or_default();
    if times.first().is_some_and(|first| {
        times.iter().all(|&time| time < first.after(Duration::from_secs(4 * 86_400)))
    }) {
        let mut printed = Vec::new();
        _ = replay(
            open(bytes).unwrap(),
            &Args::default(),
            Rules::load(&[]).unwrap(),
            &mut Output::new(&mut printed, true),
        );
        assert!(
            str::from_utf8(&printed)
                .unwrap()
                .lines()
                .all(|line| line.starts_with('{') && line.ends_with('}'))
        );
    }
});
