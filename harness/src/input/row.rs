//! Splits a line into cells.

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

const MAX_COLUMNS: usize = 4096;

#[derive(Default)]
pub struct Row {
    pub line: u64,
    pub(super) text: String,
    /// Where each cell starts and ends in `text`, without the spaces around it.
    pub(super) cells: Vec<(usize, usize)>,
}

impl Row {
    #[inline]
    pub(super) fn cell(&self, place: usize) -> &str {
        self.cells.get(place).and_then(|&(start, end)| self.text.get(start..end)).unwrap_or("")
    }

    fn push(&mut self, start: usize, end: usize) {
        let cell = self.text.get(start..end).unwrap_or("");
        let is_bare = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
        if is_bare(cell.as_bytes().first()) && is_bare(cell.as_bytes().last()) {
            return self.cells.push((start, end));
        }
        let start = end - cell.trim_start().len();
        self.cells.push((start, start + cell.trim().len()));
    }
}

pub(super) struct Splitter {
    pub(super) delimiter: u8,
    quoted: Reader,
}

impl Splitter {
    pub(super) fn new(delimiter: u8) -> Splitter {
        Splitter { delimiter, quoted: ReaderBuilder::new().delimiter(delimiter).build() }
    }

    /// Finds a row's cells. False if a quoted cell goes on past the end of the text.
    pub(super) fn split(&mut self, row: &mut Row) -> bool {
        let delimiter = self.delimiter;
        row.cells.clear();
        if memchr::memchr(b'"', row.text.as_bytes()).is_none() {
            let mut start = 0;
            for end in 0..row.text.len() {
                if row.text.as_bytes()[end] == delimiter && row.cells.len() < MAX_COLUMNS {
                    row.push(std::mem::replace(&mut start, end + 1), end);
                }
            }
            row.push(start, row.text.len());
            return true;
        }
        // A space before an opening quotation mark would make that mark part of the cell.
        let (mut input, mut is_quoted) = (Vec::with_capacity(row.text.len() + 1), false);
        for byte in row.text.bytes().chain([b'\n']) {
            if byte != b' ' || is_quoted || input.last().is_some_and(|&last| last != delimiter) {
                input.push(byte);
            }
            is_quoted ^= byte == b'"';
        }
        let (mut text, mut ends) = (vec![0; input.len()], vec![0; input.len().min(MAX_COLUMNS)]);
        self.quoted.reset();
        let (result, _, length, count) = self.quoted.read_record(&input, &mut text, &mut ends);
        if result == ReadRecordResult::InputEmpty {
            return false;
        }
        row.text = String::from_utf8_lossy(&text[..length]).into_owned();
        let mut start = 0;
        ends[..count].iter().for_each(|&end| row.push(std::mem::replace(&mut start, end), end));
        true
    }
}
