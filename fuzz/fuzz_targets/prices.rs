//! A number that is read prints as the same digits, and reads back as itself.
#![no_main]

use limitgate::{Notional, Price, Timestamp};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(price) = text.parse::<Price>() {
        let digits = |text: &str| text.replace(['+', '-', '.'], "").trim_matches('0').to_owned();
        assert_eq!(digits(&price.to_string()), digits(text));
        assert_eq!(price.to_string().parse(), Ok(price));
        assert_eq!(text.parse().map(Notional::nanos), Ok(price.nanos().into()));
    }
    if let Ok(notional) = text.parse::<Notional>() {
        assert_eq!(notional.to_string().parse(), Ok(notional));
    }
    if let Ok(time) = text.parse::<Timestamp>() {
        assert_eq!(time.to_string().parse(), Ok(time));
    }
});
