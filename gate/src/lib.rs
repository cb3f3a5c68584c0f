//! Price limits, circuit breakers, halts and account controls for a matching engine.

mod units;

pub use units::{Notional, ParseError, Price, Qty, Ratio, Side, Timestamp};
