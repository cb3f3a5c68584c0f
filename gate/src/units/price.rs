//! The three decimal types. Each is a count of 10⁻⁹.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::decimal::{self, ParseError, SCALE};

macro_rules! decimal_type {
    ($(#[$doc:meta])* $name:ident($int:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(Serialize, Deserialize)]
        #[repr(transparent)]
        pub struct $name($int);

        impl $name {
            /// Zero.
            pub const ZERO: Self = Self(0);
            /// The lowest value.
            pub const MIN: Self = Self(<$int>::MIN);
            /// The highest value.
            pub const MAX: Self = Self(<$int>::MAX);

            /// The value that is this many billionths.
            #[inline]
            pub const fn from_nanos(nanos: $int) -> Self {
                Self(nanos)
            }

            /// A whole number. Every `i32` fits.
            #[inline]
            pub const fn from_int(whole: i32) -> Self {
                Self(whole as $int * SCALE as $int)
            }

            /// The value in billionths.
            #[inline]
            pub const fn nanos(self) -> $int {
                self.0
            }
        }

        impl FromStr for $name {
            type Err = ParseError;

            fn from_str(text: &str) -> Result<Self, ParseError> {
                let nanos = decimal::parse(text)?;
                <$int>::try_from(nanos).map(Self).map_err(|_| ParseError::OutOfRange)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                decimal::write(self.0.into(), f)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    };
}

decimal_type! {
    /// A price, or a distance between prices: a signed 64-bit count of 10⁻⁹.
    ///
    /// ```
    /// use limitgate::{ParseError, Price};
    ///
    /// assert_eq!("0.0000005".parse(), Ok(Price::from_nanos(500)));
    /// assert_eq!(Price::from_int(33_050).to_string(), "33050");
    /// assert_eq!("1.0000000001".parse::<Price>(), Err(ParseError::TooPrecise));
    /// ```
    Price(i64)
}

decimal_type! {
    /// An exact decimal factor: a delta, a share of a price, a contract's multiplier.
    Ratio(i64)
}

decimal_type! {
    /// An amount of the contract's currency: price × quantity × multiplier.
    Notional(i128)
}

impl Ratio {
    /// One.
    pub const ONE: Ratio = Ratio(SCALE);
}

impl Price {
    /// The sum, held at the ends of the range.
    #[inline]
    #[must_use]
    pub const fn saturating_add(self, other: Price) -> Price {
        Price(self.0.saturating_add(other.0))
    }

    /// The difference, held at the ends of the range.
    #[inline]
    #[must_use]
    pub const fn saturating_sub(self, other: Price) -> Price {
        Price(self.0.saturating_sub(other.0))
    }

    pub(crate) fn saturating_from(nanos: i128) -> Price {
        Price(nanos.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
    }

    /// The nearest multiple of `step` that is not above this price.
    pub(crate) fn round_down(self, step: Price) -> Price {
        let excess = self.0.rem_euclid(step.0.max(1));
        Price(self.0.saturating_sub(excess))
    }

    /// The nearest multiple of `step` that is not below this price.
    pub(crate) fn round_up(self, step: Price) -> Price {
        match self.0.rem_euclid(step.0.max(1)) {
            0 => self,
            excess => Price(self.0.saturating_add(step.0 - excess)),
        }
    }

    /// The multiple of `step` that is nearest to `sum / count`; a half goes up.
    pub(crate) fn nearest(sum: i128, count: i128, step: Price) -> Price {
        let step = i128::from(step.0.max(1));
        let divisor = count.max(1).saturating_mul(step);
        let (steps, left) = (sum.div_euclid(divisor), sum.rem_euclid(divisor));
        Price::saturating_from((steps + i128::from(left >= divisor - left)).saturating_mul(step))
    }

    /// `share` of this price's magnitude, rounded down to 10⁻⁹.
    pub(crate) fn share_down(self, share: Ratio) -> Price {
        let product = i128::from(self.0).abs() * i128::from(share.0);
        Price::saturating_from(product.div_euclid(SCALE.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_exact_or_refused() {
        for (text, expected) in [
            ("102.00390625", Ok(102_003_906_250)),
            ("-.5", Ok(-500_000_000)),
            ("+7.", Ok(7_000_000_000)),
            ("1.5000000000000", Ok(1_500_000_000)),
            ("-9223372036.854775808", Ok(i64::MIN)),
            ("9223372036.854775808", Err(ParseError::OutOfRange)),
            ("999999999999999999999999999999999999999999", Err(ParseError::OutOfRange)),
            ("0.0000000001", Err(ParseError::TooPrecise)),
            ("", Err(ParseError::NotDecimal)),
            ("-.", Err(ParseError::NotDecimal)),
            ("1e3", Err(ParseError::NotDecimal)),
            ("1.2.3", Err(ParseError::NotDecimal)),
        ] {
            assert_eq!(text.parse().map(Price::nanos), expected, "{text}");
        }
    }

    #[test]
    fn display_round_trips() {
        for nanos in [0, 1, -1, 500, -12_300_000_000, 10 * SCALE, i64::MIN, i64::MAX] {
            assert_eq!(Price(nanos).to_string().parse(), Ok(Price(nanos)));
        }
        assert_eq!(format!("{:>7}", Price(-1_500_000_000)), "   -1.5");
    }

    #[test]
    fn rounding_goes_the_named_way_below_zero_too() {
        let five = Price::from_int(5);
        assert_eq!(Price::from_int(-3).round_down(five), Price::from_int(-5));
        assert_eq!(Price::from_int(-3).round_up(five), Price::ZERO);
        assert_eq!(Price::from_int(18_503).round_up(five), Price::from_int(18_505));
    }
}
