//! Which days a market opens, and when.

use std::str::FromStr;

use jiff::civil::{Date, Time, Weekday};
use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::units::ParseError;
use crate::units::Timestamp;

/// A change to a calendar, made while the gate runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Closure {
    /// The day is no business day after all. Contract dates are counted without it.
    Holiday,
    /// The market did not open. The day still counts for scheduling, but what waits for an open
    /// market is put off.
    FailedToOpen,
    /// The market closes at this time of its own zone.
    EarlyClose(Time),
}

/// `holiday`, `failed_to_open`, or the time of an early close such as `12:15`.
impl FromStr for Closure {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Closure, ParseError> {
        let named = [("holiday", Closure::Holiday), ("failed_to_open", Closure::FailedToOpen)];
        let found = named.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        let closure = found.map(|(_, closure)| closure);
        closure.or_else(|| text.parse().ok().map(Closure::EarlyClose)).ok_or(ParseError::NotClosure)
    }
}

/// How one day differs from an ordinary weekday.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DayKind {
    pub(crate) business: bool,
    pub(crate) opens: bool,
    pub(crate) early_close: Option<Time>,
}

impl DayKind {
    pub(crate) const ORDINARY: DayKind = DayKind { business: true, opens: true, early_close: None };
    pub(crate) const HOLIDAY: DayKind =
        DayKind { business: false, opens: false, early_close: None };
}

/// A calendar's place in the rulebook.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct CalendarId(pub(crate) u16);

/// A date that a calendar does not cover. Unlike [`Error`], it takes no allocation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfRange(pub(crate) CalendarId, pub(crate) Date);

/// Opening hours from a date on. An open that is not before the close is on the evening before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Clock {
    pub(crate) from: Date,
    pub(crate) open: Time,
    pub(crate) close: Time,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Calendar {
    pub(crate) id: CalendarId,
    pub(crate) name: String,
    pub(crate) zone: TimeZone,
    pub(crate) first: Date,
    pub(crate) last: Date,
    pub(crate) weekend: Vec<Weekday>,
    pub(crate) usual: Clock,
    /// Later hours, by rising date.
    pub(crate) changes: Vec<Clock>,
    /// By rising date.
    pub(crate) exceptions: Vec<(Date, DayKind)>,
}

impl Calendar {
    pub(crate) fn day(&self, date: Date) -> Result<DayKind, OutOfRange> {
        if date < self.first || date > self.last {
            return Err(OutOfRange(self.id, date));
        }
        Ok(match self.exceptions.binary_search_by_key(&date, |exception| exception.0) {
            Ok(index) => self.exceptions[index].1,
            Err(_) if self.weekend.contains(&date.weekday()) => DayKind::HOLIDAY,
            Err(_) => DayKind::ORDINARY,
        })
    }

    pub(crate) fn clock(&self, date: Date) -> Clock {
        *self.changes.iter().rfind(|clock| clock.from <= date).unwrap_or(&self.usual)
    }

    /// The day's open and close under `clock`, whether or not the market opens.
    pub(crate) fn span(
        &self,
        date: Date,
        clock: Clock,
    ) -> Result<(Timestamp, Timestamp), OutOfRange> {
        let open_date = if clock.open < clock.close { date } else { day_before(date) };
        let open = instant(&self.zone, open_date, clock.open);
        let usual = instant(&self.zone, date, clock.close);
        let early = self.day(date)?.early_close.map(|time| instant(&self.zone, date, time));
        Ok((open, early.map_or(usual, |early| early.min(usual).max(open))))
    }

    /// The day's open and close, or `None` if the market does not open.
    pub(crate) fn hours(&self, date: Date) -> Result<Option<(Timestamp, Timestamp)>, OutOfRange> {
        self.day(date)?.opens.then(|| self.span(date, self.clock(date))).transpose()
    }

    /// The first close after `now`, with its date.
    pub(crate) fn next_close(&self, now: Timestamp) -> Result<(Date, Timestamp), OutOfRange> {
        self.find_close(now, day_after, |close| close > now)
    }

    /// The last close at or before `now`, with its date.
    pub(crate) fn last_close(&self, now: Timestamp) -> Result<(Date, Timestamp), OutOfRange> {
        self.find_close(now, day_before, |close| close <= now)
    }

    fn find_close(
        &self,
        now: Timestamp,
        step: fn(Date) -> Date,
        wanted: impl Fn(Timestamp) -> bool,
    ) -> Result<(Date, Timestamp), OutOfRange> {
        let mut date = local_date(&self.zone, now);
        loop {
            match self.hours(date)? {
                Some((_, close)) if wanted(close) => return Ok((date, close)),
                _ => date = step(date),
            }
        }
    }

    pub(crate) fn close(&mut self, date: Date, closure: Closure) -> Result<(), OutOfRange> {
        let before = self.day(date)?;
        let kind = match closure {
            Closure::Holiday => DayKind::HOLIDAY,
            Closure::FailedToOpen => DayKind { opens: false, ..before },
            Closure::EarlyClose(time) => DayKind { early_close: Some(time), ..before },
        };
        match self.exceptions.binary_search_by_key(&date, |exception| exception.0) {
            Ok(index) => self.exceptions[index].1 = kind,
            Err(index) => self.exceptions.insert(index, (date, kind)),
        }
        Ok(())
    }

    /// Whether it says what `older` says of every day up to `until`.
    pub(crate) fn agrees_with(&self, older: &Calendar, until: Date) -> bool {
        let dates = std::iter::successors(Some(older.first), |date| date.tomorrow().ok());
        let hours = |clock: Clock| (clock.open, clock.close);
        (&self.name, &self.zone) == (&older.name, &older.zone)
            && dates.take_while(|&date| date <= until.min(older.last)).all(|date| {
                self.day(date).ok() == older.day(date).ok()
                    && hours(self.clock(date)) == hours(older.clock(date))
            })
    }

    pub(crate) fn error(&self, date: Date) -> Error {
        Error::OutsideCalendar {
            calendar: self.name.clone(),
            date,
            first: self.first,
            last: self.last,
        }
    }
}

pub(crate) fn day_before(date: Date) -> Date {
    date.yesterday().unwrap_or(date)
}

pub(crate) fn day_after(date: Date) -> Date {
    date.tomorrow().unwrap_or(date)
}

pub(crate) fn local_date(zone: &TimeZone, now: Timestamp) -> Date {
    zone.to_datetime(now.into()).date()
}

/// A time that summer time skips moves forward; one that it repeats is taken the first time.
pub(crate) fn instant(zone: &TimeZone, date: Date, time: Time) -> Timestamp {
    let exact = zone.to_timestamp(date.to_datetime(time)).ok();
    exact.and_then(|exact| exact.try_into().ok()).unwrap_or(Timestamp::MAX)
}
