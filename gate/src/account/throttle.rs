//! An exact token bucket in integers.

use crate::units::Timestamp;

/// What one message costs. A rate in thousandths a second times a span in nanoseconds is in the
/// same unit, so nothing is rounded.
const MESSAGE: u64 = 1_000_000_000_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Throttle {
    /// How much of the bucket was used up at `since`.
    debt: u64,
    since: Timestamp,
    rate: u64,
    size: u64,
}

impl Throttle {
    /// Its bucket is larger than any burst, and is never obeyed once it has run out.
    pub(super) const OFF: Throttle =
        Throttle { debt: 0, since: Timestamp::MIN, rate: 0, size: u64::MAX - MESSAGE };

    /// The rate counts billionths of a message. Without a burst, it is one second's messages;
    /// without a rate, the bucket never refills.
    pub(super) fn configure(&mut self, rate: Option<u64>, burst: Option<u64>, now: Timestamp) {
        let burst = burst.or(rate.map(|rate| (rate / 1_000_000_000).clamp(1, 10_000_000)));
        let size = burst.map_or(Self::OFF.size, |burst| burst.saturating_mul(MESSAGE));
        let (debt, since) = self.at(now);
        *self = Throttle {
            debt: if self.is_off() { 0 } else { debt.min(size) },
            since,
            rate: rate.map_or(0, |rate| rate / 1_000_000),
            size: size.min(Self::OFF.size),
        };
    }

    #[inline]
    fn is_off(&self) -> bool {
        self.size == Self::OFF.size
    }

    /// The debt at `now` and that time. If time has stepped back, both stay as they were.
    #[inline(always)]
    fn at(&self, now: Timestamp) -> (u64, Timestamp) {
        if now < self.since {
            std::hint::cold_path();
            return (self.debt, self.since);
        }
        let elapsed = now.nanos().wrapping_sub(self.since.nanos()) as u64;
        (self.debt.saturating_sub(elapsed.saturating_mul(self.rate)), now)
    }

    /// Takes one message, or changes nothing if there is no room for it.
    #[inline(always)]
    pub(super) fn take(&mut self, now: Timestamp) -> bool {
        let (debt, since) = self.at(now);
        if debt + MESSAGE > self.size {
            std::hint::cold_path();
            return self.is_off();
        }
        (self.debt, self.since) = (debt + MESSAGE, since);
        true
    }

    /// The debt, and when it was that.
    pub(super) fn save(&self) -> (u64, Timestamp) {
        (if self.is_off() { 0 } else { self.debt }, self.since)
    }

    pub(super) fn restore(&mut self, debt: u64, since: Timestamp) {
        (self.debt, self.since) = (debt.min(self.size), since);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_that_is_off_never_runs_out_and_starts_full() {
        let (now, mut throttle) = (Timestamp::from_nanos(0), Throttle::OFF);
        throttle.restore(u64::MAX - 2 * MESSAGE, now);
        assert_eq!([0; 3].map(|_| throttle.take(now)), [true; 3]);
        assert_eq!(throttle.save(), (0, now));
        throttle.configure(None, Some(2), now);
        assert_eq!([0; 3].map(|_| throttle.take(now)), [true, true, false]);
    }
}
