//! One trading day, worked out into instants.

use arrayvec::ArrayVec;
use jiff::civil::{Date, Time};
use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};

use super::calendar::{CalendarId, Clock, OutOfRange, day_after, day_before, instant, local_date};
use super::product::Hours;
use super::{MAX_LIST, Product};
use crate::Error;
use crate::units::Timestamp;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Point {
    Open,
    Close,
    At(Time),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Place {
    /// The product's own hours and zone.
    Own,
    Calendar(CalendarId),
    Zone(TimeZone),
}

/// A time of the trading day: `open`, `09:16`, `close tokyo` or `12:00 America/New_York`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Moment(pub(crate) Point, pub(crate) Place);

impl Moment {
    pub(crate) const OPEN: Moment = Moment(Point::Open, Place::Own);
    pub(crate) const CLOSE: Moment = Moment(Point::Close, Place::Own);
}

/// The times of one trading day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Session {
    /// When the day starts.
    pub pre_open: Timestamp,
    /// When the pre-open stops taking amends and cancels.
    pub no_cancel: Timestamp,
    /// When matching starts.
    pub open: Timestamp,
    /// When the day ends.
    pub close: Timestamp,
}

/// Spans in which matching goes on. Each includes its start and excludes its end.
pub(crate) type Windows = ArrayVec<(Timestamp, Timestamp), MAX_LIST>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Day {
    pub(crate) date: Date,
    pub(crate) session: Session,
    pub(crate) windows: Windows,
    pub(crate) btic_windows: Windows,
    /// When each of the era's phases starts, by its place in the era.
    pub(crate) phases: ArrayVec<(Timestamp, usize), MAX_LIST>,
}

impl Day {
    /// The first time after `now` at which the schedule changes something.
    pub(crate) fn next_change(&self, now: Timestamp) -> Timestamp {
        let Session { pre_open, no_cancel, open, close } = self.session;
        let edges =
            self.windows.iter().chain(&self.btic_windows).flat_map(|&(from, to)| [from, to]);
        let times = [pre_open, no_cancel, open].into_iter().chain(edges);
        let times = times.chain(self.phases.iter().map(|phase| phase.0));
        times.filter(|&time| time > now).fold(close, Timestamp::min)
    }

    /// The phase that started last, if any has.
    pub(crate) fn phase(&self, now: Timestamp) -> Option<usize> {
        self.phases.iter().filter(|phase| phase.0 <= now).max().map(|phase| phase.1)
    }
}

impl Product<'_> {
    /// The times of the trading day of this date. `None` if the product does not trade then, or
    /// never closes.
    pub fn session(&self, date: Date) -> Result<Option<Session>, Error> {
        let Some(hours) = &self.rules.hours else { return Ok(None) };
        self.session_by(hours, date).map_err(|out| self.book.error(out))
    }

    /// When its BTIC contracts match on this date.
    pub fn btic_hours(&self, date: Date) -> Result<Vec<(Timestamp, Timestamp)>, Error> {
        let Some(session) = self.session(date)? else { return Ok(Vec::new()) };
        let day = self.plan(date, session).map_err(|out| self.book.error(out))?;
        Ok(day.btic_windows.to_vec())
    }

    /// The trading day that holds `now`, or else the next one.
    pub(crate) fn day_at(&self, now: Timestamp) -> Result<Day, OutOfRange> {
        let mut date = local_date(self.zone(), now);
        let Some(hours) = &self.rules.hours else {
            let (open, close) = (Timestamp::MIN, Timestamp::MAX);
            return self.plan(date, Session { pre_open: open, no_cancel: open, open, close });
        };
        loop {
            match self.session_by(hours, date)? {
                Some(session) if session.close > now => return self.plan(date, session),
                _ => date = day_after(date),
            }
        }
    }

    fn session_by(&self, hours: &Hours, date: Date) -> Result<Option<Session>, OutOfRange> {
        let calendar = self.book.calendar(hours.calendar);
        if !calendar.day(date)?.opens {
            return Ok(None);
        }
        let (open, close) = self.own_span(date)?;
        let was_open = calendar.day(day_before(date)).is_ok_and(|day| day.opens);
        let pre_open = open.before(if was_open { hours.pre_open } else { hours.long_pre_open });
        Ok(Some(Session {
            pre_open,
            no_cancel: open.before(hours.no_cancel).max(pre_open),
            open,
            close,
        }))
    }

    fn own_span(&self, date: Date) -> Result<(Timestamp, Timestamp), OutOfRange> {
        let Some(hours) = &self.rules.hours else { return Ok((Timestamp::MIN, Timestamp::MAX)) };
        let calendar = self.book.calendar(hours.calendar);
        let usual = calendar.clock(date);
        let (open, close) = (hours.open.unwrap_or(usual.open), hours.close.unwrap_or(usual.close));
        calendar.span(date, Clock { open, close, ..usual })
    }

    fn plan(&self, date: Date, session: Session) -> Result<Day, OutOfRange> {
        let windows = |spans: &[(Moment, Moment)]| -> Result<Windows, OutOfRange> {
            let resolve =
                |moment| Ok(self.resolve(moment, date)?.clamp(session.open, session.close));
            spans.iter().map(|(from, to)| Ok((resolve(from)?, resolve(to)?))).collect()
        };
        let mut phases = ArrayVec::new();
        for (index, phase) in self.era(date).iter().flat_map(|era| &era.phases).enumerate() {
            match &phase.from {
                Moment(_, Place::Calendar(other))
                    if !self.book.calendar(*other).day(date)?.opens => {}
                Moment(Point::Open, Place::Own) => phases.push((session.pre_open, index)),
                from => phases.push((self.resolve(from, date)?, index)),
            }
        }
        let whole_day = [(Moment::OPEN, Moment::CLOSE)];
        Ok(Day {
            date,
            session,
            windows: windows(self.rules.hours.as_ref().map_or(&whole_day, |hours| &hours.windows))?,
            btic_windows: windows(self.rules.btic.as_ref().map_or(&[], |btic| &btic.windows))?,
            phases,
        })
    }

    /// When `moment` falls on the trading day of `date`. A market that is shut that day is taken
    /// at its usual hours.
    pub(crate) fn resolve(
        &self,
        Moment(point, place): &Moment,
        date: Date,
    ) -> Result<Timestamp, OutOfRange> {
        let own = self.own_span(date)?;
        let (zone, span) = match place {
            Place::Own => (self.zone(), own),
            Place::Zone(zone) => (zone, own),
            Place::Calendar(other) => {
                let other = self.book.calendar(*other);
                (&other.zone, other.span(date, other.clock(date))?)
            }
        };
        Ok(match *point {
            Point::Open => span.0,
            Point::Close => span.1,
            Point::At(time) => {
                let (on_the_day, the_evening_before) =
                    (instant(zone, date, time), instant(zone, day_before(date), time));
                if on_the_day > own.1 && the_evening_before >= own.0 {
                    the_evening_before
                } else {
                    on_the_day
                }
            }
        })
    }
}
