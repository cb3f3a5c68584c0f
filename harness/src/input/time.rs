//! Dates and times in their usual spellings.

use jiff::civil::{Date, Time};
use jiff::tz::{Offset, TimeZone};
use limitgate::Timestamp;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DateOrder {
    /// 31/01/2024
    #[value(alias = "dmy")]
    DayFirst,
    /// 01/31/2024
    #[value(alias = "mdy")]
    MonthFirst,
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// An IANA name, an offset, or an abbreviation that only one zone uses.
pub(super) fn zone(text: &str) -> Result<TimeZone, &'static str> {
    let upper = text.to_ascii_uppercase();
    let offset = match upper.trim_start_matches("UTC").trim_start_matches("GMT") {
        "" | "Z" => "+0",
        "JST" => "+9",
        "HKT" | "SGT" => "+8",
        "CDT" => "-5",
        "EDT" => "-4",
        "CT" => return zone("America/Chicago"),
        "ET" => return zone("America/New_York"),
        other => other,
    };
    let fixed = || {
        let (sign, digits) = offset
            .strip_prefix('+')
            .map(|rest| (1, rest))
            .or(offset.strip_prefix('-').map(|rest| (-1, rest)))?;
        let (hours, minutes) = digits
            .split_once(':')
            .or(digits.split_at_checked(2).filter(|_| digits.len() == 4))
            .unwrap_or((digits, "0"));
        let (hours, minutes) = (
            hours.parse::<u8>().ok()?,
            minutes.parse::<u8>().ok().filter(|&minutes| minutes < 60)?,
        );
        Offset::from_seconds(sign * (i32::from(hours) * 3600 + i32::from(minutes) * 60))
            .ok()
            .map(TimeZone::fixed)
    };
    fixed()
        .or_else(|| TimeZone::get(text).ok())
        .ok_or("not a time zone such as America/Chicago, UTC or +09:00")
}

/// A cell, taken apart.
pub(super) struct Spelled {
    /// By `DateOrder`. They differ only for a date such as 01/02/2024.
    pub(super) dates: [Option<Date>; 2],
    pub(super) time: Option<Time>,
    pub(super) zone: Option<TimeZone>,
}

impl Spelled {
    pub(super) fn evidence(&self) -> Option<DateOrder> {
        match self.dates {
            [Some(_), None] => Some(DateOrder::DayFirst),
            [None, Some(_)] => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }
}

pub(super) fn parse(cell: &str) -> Option<Spelled> {
    if let Some(instant) = epoch(cell).or_else(|| cell.parse().ok().filter(|_| !cell.contains(':')))
    {
        let civil = Offset::UTC.to_datetime(instant.into());
        return Some(Spelled {
            dates: [Some(civil.date()); 2],
            time: Some(civil.time()),
            zone: Some(TimeZone::UTC),
        });
    }
    let Some(colon) = cell.find(':') else {
        return Some(Spelled { dates: dates(cell)?, time: None, zone: None });
    };
    let date = cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let rest = &cell[date.len()..];
    let (clock, rest) = rest.split_at(
        rest.find(|c: char| !matches!(c, '0'..='9' | ':' | '.' | ',')).unwrap_or(rest.len()),
    );
    let rest = rest.trim();
    let half = ["am", "pm", "a.m.", "p.m."].into_iter().find(|half| {
        rest.get(..half.len()).is_some_and(|head| head.eq_ignore_ascii_case(half))
            && !rest[half.len()..].starts_with(char::is_alphabetic)
    });
    let zone_text = rest[half.map_or(0, str::len)..].trim();
    let zone = if zone_text.is_empty() { None } else { Some(zone(zone_text).ok()?) };
    let date = date.strip_suffix(['T', 't']).unwrap_or(date);
    Some(Spelled {
        dates: dates(date)?,
        time: Some(time(clock, half.map(|half| half.starts_with('p')))?),
        zone,
    })
}

/// Seconds, milliseconds, microseconds or nanoseconds since 1970, told apart by their length.
fn epoch(cell: &str) -> Option<Timestamp> {
    let (whole, fraction) = cell.split_once('.').unwrap_or((cell, ""));
    let is_epoch = (whole.len() == 10
        || (matches!(whole.len(), 13 | 16 | 19) && fraction.is_empty()))
        && fraction.len() <= 9;
    format!("{:0<19}", [whole, fraction].concat())
        .parse()
        .ok()
        .filter(|&nanos| is_epoch && nanos > 0)
        .map(Timestamp::from_nanos)
}

fn time(clock: &str, is_pm: Option<bool>) -> Option<Time> {
    let (whole, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, ""));
    let parts: Vec<i8> = whole.split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (hour, minute, second) = match parts[..] {
        [hour, minute] if fraction.is_empty() => (hour, minute, 0),
        [hour, minute, second] if fraction.len() <= 9 => (hour, minute, second),
        _ => return None,
    };
    let hour = match is_pm {
        Some(is_pm) => (1..=12).contains(&hour).then_some(hour % 12 + 12 * i8::from(is_pm))?,
        None => hour,
    };
    Time::new(hour, minute, second, format!("{fraction:0<9}").parse().ok()?).ok()
}

fn dates(text: &str) -> Option<[Option<Date>; 2]> {
    let lower = text.to_lowercase();
    let named = |names: &[&str], word: &str| {
        names.iter().position(|name| word.len() >= 3 && name.starts_with(word))
    };
    let words = lower
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty() && named(&WEEKDAYS, word).is_none());
    let words: Vec<_> = words.collect();
    let date = |year: &str, month: &str, day: &str| {
        let year = match (year.len(), year.parse::<i16>().ok()?) {
            (4, year) => year,
            (2, year) => year + if year < 50 { 2000 } else { 1900 },
            _ => return None,
        };
        let month = named(&MONTHS, month).map(|index| index as i8 + 1).or(month.parse().ok())?;
        let day = ["st", "nd", "rd", "th"]
            .iter()
            .find_map(|ending| day.strip_suffix(ending))
            .unwrap_or(day);
        Date::new(year, month, day.parse().ok()?).ok()
    };
    let dates = match words[..] {
        [all] if all.len() == 8 => [date(&all[..4], &all[4..6], &all[6..]); 2],
        // A spreadsheet's count of days.
        [days] if days.len() == 5 => {
            [Date::constant(1899, 12, 30)
                .checked_add(jiff::Span::new().days(days.parse::<i32>().ok()?))
                .ok(); 2]
        }
        [year, month, day] if year.len() == 4 && year.parse::<u16>().is_ok() => {
            [date(year, month, day); 2]
        }
        [month, day, year] if named(&MONTHS, month).is_some() => [date(year, month, day); 2],
        [day, month, year] if named(&MONTHS, month).is_some() || text.contains('.') => {
            [date(year, month, day); 2]
        }
        [first, second, year] => [date(year, second, first), date(year, first, second)],
        _ => return None,
    };
    dates.iter().any(Option::is_some).then_some(dates)
}
