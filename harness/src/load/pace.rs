//! When each order is due, and how late its answer was.

use std::num::NonZeroU64;

use crate::report::Latencies;

/// With a rate, an order's latency counts from its planned time. A stall then shows in every order
/// that queued behind it, and not only in the one that met it.
pub struct Pace<C> {
    clock: C,
    rate: Option<NonZeroU64>,
    origin: u64,
    sent: u64,
    pub latencies: Latencies,
}

impl<C: Fn() -> u64> Pace<C> {
    /// `clock` counts nanoseconds.
    pub fn new(clock: C, rate: Option<NonZeroU64>) -> Pace<C> {
        let latencies = Latencies::default();
        Pace { origin: clock(), clock, rate, sent: 0, latencies }
    }

    /// Waits until the next order is due, and times `work`, which is told when that was.
    #[inline]
    pub fn send(&mut self, work: impl FnOnce(u64)) {
        let planned = self.rate.map(|rate| {
            self.origin + (u128::from(self.sent) * 1_000_000_000 / u128::from(rate.get())) as u64
        });
        let mut now = (self.clock)();
        while planned.is_some_and(|planned| now < planned) {
            now = (self.clock)();
        }
        work(now);
        self.latencies.record((self.clock)().saturating_sub(planned.unwrap_or(now)));
        self.sent += 1;
    }

    /// Stops the plan's clock for something that is no part of the load.
    pub fn pause(&mut self, work: impl FnOnce()) {
        let before = (self.clock)();
        work();
        self.origin += (self.clock)().saturating_sub(before);
    }

    pub fn elapsed_nanos(&self) -> u64 {
        (self.clock)().saturating_sub(self.origin)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn a_stall_of_a_millisecond_shows_in_every_order_behind_it() {
        let slow_orders = |rate| {
            let time = Cell::new(0);
            let mut pace = Pace::new(|| time.replace(time.get() + 1), NonZeroU64::new(rate));
            for order in 0..1000 {
                pace.send(|_| time.set(time.get() + if order == 500 { 1_000_000 } else { 0 }));
            }
            pace.latencies.0.count_between(5_000, u64::MAX)
        };
        // At 100,000 a second, a hundred orders are due within the stall.
        assert_eq!(slow_orders(100_000), 100);
        assert_eq!(slow_orders(0), 1, "with no plan there is only the one slow sample");
    }
}
