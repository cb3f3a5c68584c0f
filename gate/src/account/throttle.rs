//! An exact token bucket in integers.

use crate::units::Timestamp;

/// What one message costs. A rate in thousandths a second times a span in nanoseconds is in the
/// same unit, so nothing is rounded.
const MESSAGE: u64 = 1_000_000_000_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Throttle {
    /// How much of the bucket was used up at `since`.
    pub(super) debt: u64,
    pub(super) since: Timestamp,
    rate: u64,
    size: u64,
    /// Zero for an account with no throttle.
    cost: u64,
}

impl Throttle {
    pub(super) const OFF: Throttle =
        Throttle { debt: 0, since: Timestamp::MIN, rate: 0, size: 0, cost: 0 };

    /// The rate counts billionths of a message. Without a burst, it is one second's messages;
    /// without a rate, the bucket never refills.
    pub(super) fn configure(&mut self, rate: Option<u64>, burst: Option<u64>, now: Timestamp) {
        let burst = burst.or(rate.map(|rate| (rate / 1_000_000_000).clamp(1, 10_000_000)));
        let size = burst.map_or(0, |burst| burst.saturating_mul(MESSAGE));
        *self = Throttle {
            debt: self.debt_at(now).min(size),
            since: self.since.max(now),
            rate: rate.map_or(0, |rate| rate / 1_000_000),
            size,
            cost: if burst.is_some() { MESSAGE } else { 0 },
        };
    }

    #[inline]
    fn debt_at(&self, now: Timestamp) -> u64 {
        let elapsed = now.max(self.since).nanos().wrapping_sub(self.since.nanos()) as u64;
        self.debt.saturating_sub(elapsed.saturating_mul(self.rate))
    }

    /// Takes one message, or changes nothing if there is no room for it.
    #[inline]
    pub(super) fn take(&mut self, now: Timestamp) -> bool {
        let debt = self.debt_at(now) + self.cost;
        if debt > self.size {
            return false;
        }
        (self.debt, self.since) = (debt, self.since.max(now));
        true
    }

    pub(super) fn restore(&mut self, debt: u64, since: Timestamp) {
        (self.debt, self.since) = (debt.min(self.size), since);
    }
}
