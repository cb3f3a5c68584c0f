//! Any definitions become rules or are refused, and never replace a built-in product.
#![no_main]

use std::io::Cursor;

use limitgate_harness::input::definitions::Definitions;
use limitgate_harness::input::{Rules, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(definitions) =
        Source::new("fuzz", Cursor::new(bytes.to_vec())).and_then(Definitions::read)
    else {
        return;
    };
    let mut rules = Rules::load(&[]).unwrap();
    _ = definitions.add_to(&mut rules);
    assert!(rules.book.contract("6JZ6", 2016).is_some());
});
