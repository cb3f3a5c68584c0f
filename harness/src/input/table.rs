//! A CSV file as people save it, read one row at a time.

use std::collections::VecDeque;
use std::fmt::Display;

use jiff::civil::Date;
use limitgate::{Notional, ParseError, Price, Timestamp};

use super::lines::{Lines, MAX_LINE_BYTES};
use super::number::{self, Mark};
pub use super::row::Row;
use super::row::Splitter;
use super::stamps::Stamps;
use super::time::{self, DateOrder, Spelled};
use super::{Dialect, Source};
use crate::failure::{Failure, Result, quoted};

/// How many lines may stand above the header, and how far to read on to settle an ambiguous value.
const MAX_TITLE_LINES: u32 = 100;
const MAX_LOOKAHEAD_BYTES: usize = 16 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Text,
    Number,
    Time,
}

/// A column that a reader knows: its names in lower case, what it holds, and whether it must be there.
pub struct Column(pub &'static [&'static str], pub Content, pub bool);

pub struct Table {
    lines: Lines,
    dialect: Dialect,
    splitter: Splitter,
    stamps: Stamps,
    columns: &'static [Column],
    /// For each of `columns`, its place in the file, or `usize::MAX`.
    places: Vec<usize>,
    width: usize,
    /// Rows that were read to settle a value, and the failure that ended them if one did.
    ahead: VecDeque<Result<Row>>,
    found_no_mark: bool,
}

impl Table {
    pub fn open(source: Source, dialect: &Dialect, columns: &'static [Column]) -> Result<Table> {
        let lines = Lines::new(source, dialect.encoding);
        let mut table = Table {
            lines,
            dialect: dialect.clone(),
            splitter: Splitter::new(b','),
            stamps: Stamps::default(),
            columns,
            places: Vec::new(),
            width: 0,
            ahead: VecDeque::new(),
            found_no_mark: false,
        };
        let (mut line, mut titles, mut first) = (String::new(), 0, None);
        while titles < MAX_TITLE_LINES && table.lines.read(&mut line)? {
            if !is_skipped(&line) {
                if table.take_header(&line)? {
                    return Ok(table);
                }
                first.get_or_insert(table.lines.number);
                titles += 1;
            }
        }
        let needed: Vec<_> =
            columns.iter().filter(|column| column.2).map(|column| column.0[0]).collect();
        Err(table.lines.error(
            first.unwrap_or(1),
            format_args!("there is no header with the columns {}", needed.join(", ")),
        ))
    }

    fn take_header(&mut self, line: &str) -> Result<bool> {
        for delimiter in *b",;\t|" {
            let mut row = Row { text: line.to_owned(), ..Row::default() };
            self.splitter = Splitter::new(delimiter);
            self.splitter.split(&mut row);
            let names: Vec<_> = (0..row.cells.len())
                .map(|place| row.cell(place).to_lowercase().replace([' ', '-'], "_"))
                .collect();
            let find = |column: &Column| {
                column.0.iter().find_map(|known| names.iter().position(|name| name == known))
            };
            if self.columns.iter().all(|column| !column.2 || find(column).is_some()) {
                self.places =
                    self.columns.iter().map(|column| find(column).unwrap_or(usize::MAX)).collect();
                if let Some(twice) = self
                    .places
                    .iter()
                    .filter_map(|&place| names.get(place))
                    .find(|&name| names.iter().filter(|&other| other == name).count() > 1)
                {
                    return Err(self.lines.error(
                        self.lines.number,
                        format_args!("the column {twice} is there twice"),
                    ));
                }
                self.width = names.len();
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn name(&self) -> &str {
        &self.lines.name
    }

    /// Replaces `row` with the next one that is not empty or a comment. False at the end.
    pub fn read(&mut self, row: &mut Row) -> Result<bool> {
        match self.ahead.pop_front() {
            Some(next) => next.map(|next| *row = next).map(|()| true),
            None => self.read_on(row),
        }
    }

    fn read_on(&mut self, row: &mut Row) -> Result<bool> {
        loop {
            if !self.lines.read(&mut row.text)? {
                return Ok(false);
            }
            if is_skipped(&row.text) {
                continue;
            }
            row.line = self.lines.number;
            while !self.splitter.split(row) {
                // A quoted cell goes on: read to a line that could end it.
                let mut more = String::new();
                while !more.replace("\"\"", "").contains('"') {
                    if !self.lines.read(&mut more)? || row.text.len() > MAX_LINE_BYTES >> 4 {
                        return Err(self.error(row, "a quotation mark is not closed"));
                    }
                    row.text.extend(["\n", &more]);
                }
            }
            if (self.width..row.cells.len()).any(|place| !row.cell(place).is_empty()) {
                return Err(self.error(
                    row,
                    format_args!("the row has more cells than the header's {}", self.width),
                ));
            }
            if row.cells.iter().any(|(start, end)| start < end) && !row.cell(0).starts_with('#') {
                return Ok(true);
            }
        }
    }

    pub fn error(&self, row: &Row, cause: impl Display) -> Failure {
        self.lines.error(row.line, cause)
    }

    pub fn wrong(&self, row: &Row, column: usize, cause: impl Display) -> Failure {
        match self.text(row, column) {
            "" => self.error(row, format_args!("{} is missing", self.columns[column].0[0])),
            cell => self.error(
                row,
                format_args!("{} is {}: {cause}", self.columns[column].0[0], quoted(cell)),
            ),
        }
    }

    #[inline]
    pub fn text<'r>(&self, row: &'r Row, column: usize) -> &'r str {
        row.cell(self.places[column])
    }

    /// The first thing that a cell of this content proves, in this row or a later one.
    fn search<T>(
        &mut self,
        row: &Row,
        content: Content,
        proves: impl Fn(&str) -> Option<T>,
    ) -> Option<T> {
        let places: Vec<_> = self
            .columns
            .iter()
            .zip(&self.places)
            .filter(|pair| pair.0.1 == content)
            .map(|pair| *pair.1)
            .collect();
        let proof = |row: &Row| places.iter().find_map(|&place| proves(row.cell(place)));
        let size = |row: &Row| row.text.len() + 16 * row.cells.len() + 128;
        let mut found = proof(row).or_else(|| self.ahead.iter().flatten().find_map(proof));
        let mut bytes: usize = self.ahead.iter().flatten().map(size).sum();
        while found.is_none()
            && bytes < MAX_LOOKAHEAD_BYTES
            && self.ahead.back().is_none_or(Result::is_ok)
        {
            let mut next = Row::default();
            let read = self.read_on(&mut next);
            if matches!(read, Ok(false)) {
                break;
            }
            (found, bytes) = (read.as_ref().ok().and_then(|_| proof(&next)), bytes + size(&next));
            self.ahead.push_back(read.map(|_| next));
        }
        found
    }

    /// A number as a plain decimal, or the cause why it is none.
    pub fn decimal(&mut self, row: &Row, cell: &str) -> Result<String, String> {
        let [point, comma] = number::readings(cell);
        if point == comma {
            return point.ok_or(ParseError::NotDecimal.to_string());
        }
        let mut mark = self.dialect.decimal.or_else(|| number::evidence(cell));
        if mark.is_none() && !self.found_no_mark {
            mark = self.search(row, Content::Number, number::evidence);
            self.found_no_mark = mark.is_none();
        }
        self.dialect.decimal = mark;
        // With nothing against it, a point is a decimal point. Semicolons are a sign against it.
        match mark
            .or((cell.contains('.') && self.splitter.delimiter != b';').then_some(Mark::Point))
        {
            Some(Mark::Point) => {
                point.ok_or("the file's decimal mark is a point; see --decimal".to_owned())
            }
            Some(Mark::Comma) => {
                comma.ok_or("the file's decimal mark is a comma; see --decimal".to_owned())
            }
            None => Err("it is ambiguous; give --decimal point or --decimal comma".to_owned()),
        }
    }

    /// An exact price, or `None` for an empty cell.
    #[inline]
    pub fn price(&mut self, row: &Row, column: usize) -> Result<Option<Price>> {
        let cell = self.text(row, column);
        if cell.is_empty() {
            return Ok(None);
        }
        if (self.dialect.decimal == Some(Mark::Point) || !cell.contains('.'))
            && let Ok(price) = cell.parse()
        {
            return Ok(Some(price));
        }
        let price = self
            .decimal(row, cell)
            .and_then(|plain| plain.parse().map_err(|error: ParseError| error.to_string()));
        price.map(Some).map_err(|cause| self.wrong(row, column, cause))
    }

    /// A figure that may carry a float's noise, to nine decimals.
    pub fn measure(&mut self, row: &Row, column: usize) -> Result<Option<Price>> {
        let cell = self.text(row, column);
        if ["", "null", "nan", "n/a", "na", "#n/a", "-"]
            .iter()
            .any(|absent| cell.eq_ignore_ascii_case(absent))
        {
            return Ok(None);
        }
        let price = self
            .decimal(row, cell)
            .and_then(|plain| number::nearest(&plain).ok_or(ParseError::OutOfRange.to_string()));
        price.map(Some).map_err(|cause| self.wrong(row, column, cause))
    }

    /// A whole number, or `None` for an empty cell.
    #[inline]
    pub fn integer(&mut self, row: &Row, column: usize) -> Result<Option<i128>> {
        let cell = self.text(row, column);
        if cell.is_empty() {
            return Ok(None);
        }
        if let Ok(small) = cell.parse::<i64>() {
            return Ok(Some(small.into()));
        }
        let whole = |plain: String| {
            plain
                .parse()
                .ok()
                .map(Notional::nanos)
                .filter(|nanos| nanos % 1_000_000_000 == 0)
                .map(|nanos| nanos / 1_000_000_000)
        };
        // `1,234` is whole in only one reading.
        let value = match (self.decimal(row, cell), number::readings(cell)[0].clone()) {
            (Err(_), Some(point))
                if self.dialect.decimal.is_none()
                    && cell.contains(',')
                    && !cell.ends_with(",000") =>
            {
                Ok(point)
            }
            (plain, _) => plain,
        };
        let value = value.and_then(|plain| whole(plain).ok_or("not a whole number".to_owned()));
        value.map(Some).map_err(|cause| self.wrong(row, column, cause))
    }

    fn spelled(&mut self, row: &Row, column: usize, example: &str) -> Result<(Date, Spelled)> {
        let spelled = time::parse(self.text(row, column))
            .ok_or_else(|| self.wrong(row, column, format_args!("not {example}")))?;
        if spelled.dates[0] != spelled.dates[1] && self.dialect.date_order.is_none() {
            self.dialect.date_order =
                self.search(row, Content::Time, |cell| time::parse(cell)?.evidence());
            if self.dialect.date_order.is_none() {
                return Err(self.wrong(
                    row,
                    column,
                    "it is ambiguous; give --date-order day-first or --date-order month-first",
                ));
            }
        }
        let date = spelled.dates[self.dialect.date_order.unwrap_or(DateOrder::DayFirst) as usize];
        Ok((
            date.ok_or_else(|| {
                self.wrong(
                    row,
                    column,
                    "its day and month are in the other order; see --date-order",
                )
            })?,
            spelled,
        ))
    }

    /// The date as it is written, whatever time follows it.
    pub fn date(&mut self, row: &Row, column: usize) -> Result<Date> {
        self.spelled(row, column, "a date such as 2024-08-05").map(|(date, _)| date)
    }

    #[inline]
    pub fn time(&mut self, row: &Row, column: usize) -> Result<Timestamp> {
        if let Some(time) = self.stamps.parse(self.text(row, column)) {
            return Ok(time);
        }
        let (date, spelled) =
            self.spelled(row, column, "a time such as 2024-08-05T13:26:00+09:00")?;
        let wrong = |cause| self.wrong(row, column, cause);
        let clock = spelled.time.ok_or_else(|| wrong("it has no time of day"))?;
        let zone = spelled
            .zone
            .or(self.dialect.zone.clone())
            .ok_or_else(|| wrong("it has no time zone; give one with --zone"))?;
        let instant = zone.to_ambiguous_timestamp(date.to_datetime(clock)).unambiguous();
        let instant = instant
            .map_err(|_| wrong("a change of clocks skips or repeats it; write its offset"))?;
        instant.try_into().map_err(|_| wrong("out of range"))
    }
}

fn is_skipped(line: &str) -> bool {
    let is_data = line.as_bytes().first().is_some_and(u8::is_ascii_alphanumeric);
    !is_data && line.trim_start().bytes().next().is_none_or(|first| first == b'#')
}
