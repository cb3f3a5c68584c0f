//! Instants.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::ParseError;

/// An instant: nanoseconds since 1970-01-01 UTC, without leap seconds.
///
/// ```
/// use limitgate::Timestamp;
///
/// let time: Timestamp = "2024-08-05T13:28:00+09:00".parse()?;
/// assert_eq!(time.to_string(), "2024-08-05T04:28:00Z");
/// # Ok::<(), limitgate::ParseError>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[repr(transparent)]
pub struct Timestamp(i64);

impl Timestamp {
    /// Before every event.
    pub const MIN: Timestamp = Timestamp(i64::MIN);
    /// Never.
    pub const MAX: Timestamp = Timestamp(i64::MAX);

    /// The instant this many nanoseconds after 1970-01-01 UTC.
    #[inline]
    pub const fn from_nanos(nanos: i64) -> Timestamp {
        Timestamp(nanos)
    }

    /// Nanoseconds since 1970-01-01 UTC.
    #[inline]
    pub const fn nanos(self) -> i64 {
        self.0
    }

    /// The instant `span` later, held at [`Timestamp::MAX`].
    #[inline]
    #[must_use]
    pub fn after(self, span: Duration) -> Timestamp {
        Timestamp(self.0.saturating_add(nanos_of(span)))
    }

    /// The instant `span` earlier, held at [`Timestamp::MIN`].
    #[inline]
    #[must_use]
    pub fn before(self, span: Duration) -> Timestamp {
        Timestamp(self.0.saturating_sub(nanos_of(span)))
    }
}

#[inline]
fn nanos_of(span: Duration) -> i64 {
    i64::try_from(span.as_nanos()).unwrap_or(i64::MAX)
}

impl From<Timestamp> for jiff::Timestamp {
    fn from(time: Timestamp) -> jiff::Timestamp {
        // Every `i64` of nanoseconds is within jiff's twenty thousand years.
        jiff::Timestamp::from_nanosecond(time.0.into()).unwrap_or_default()
    }
}

impl TryFrom<jiff::Timestamp> for Timestamp {
    type Error = ParseError;

    fn try_from(time: jiff::Timestamp) -> Result<Timestamp, ParseError> {
        i64::try_from(time.as_nanosecond()).map(Timestamp).map_err(|_| ParseError::OutOfRange)
    }
}

impl FromStr for Timestamp {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Timestamp, ParseError> {
        text.parse::<jiff::Timestamp>().map_err(|_| ParseError::NotTime)?.try_into()
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        jiff::Timestamp::from(*self).fmt(f)
    }
}

impl fmt::Debug for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
