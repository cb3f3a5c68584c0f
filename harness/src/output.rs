//! Standard output, as JSON Lines or for a person.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use jiff::tz::TimeZone;
use limitgate::Timestamp;
use serde_json::Value;

use crate::failure::{Failure, Result};

pub struct Output<'a> {
    pub sink: BufWriter<&'a mut dyn Write>,
    pub is_json: bool,
}

impl<'a> Output<'a> {
    pub fn new(sink: &'a mut dyn Write, is_json: bool) -> Output<'a> {
        Output { sink: BufWriter::with_capacity(1 << 16, sink), is_json }
    }

    /// One line of JSON, if that is what was asked for.
    pub fn json(&mut self, value: &Value) -> io::Result<()> {
        if self.is_json { writeln!(self.sink, "{value}") } else { Ok(()) }
    }

    /// One line for a person, unless JSON was asked for.
    pub fn line(&mut self, text: impl Display) -> io::Result<()> {
        if self.is_json {
            Ok(())
        } else {
            writeln!(self.sink, "{}", printable(text.to_string().trim_end()))
        }
    }

    /// An aligned table for a person. A column of numbers goes to the right.
    pub fn table<const N: usize>(
        &mut self,
        header: [&str; N],
        rows: &[[String; N]],
    ) -> io::Result<()> {
        let width = |column: usize| {
            rows.iter()
                .map(|row| row[column].chars().count())
                .fold(header[column].len(), usize::max)
        };
        let is_number = |cell: &String| {
            cell.is_empty() || cell.replace(',', "").trim_end_matches('%').parse::<f64>().is_ok()
        };
        let layout: [_; N] = std::array::from_fn(|column| {
            (width(column), rows.iter().all(|row| is_number(&row[column])))
        });
        for row in [header.map(str::to_owned)].iter().chain(rows) {
            let cells = row.iter().zip(layout).map(|(cell, (width, right))| {
                if right { format!("{cell:>width$}") } else { format!("{cell:<width$}") }
            });
            self.line(cells.collect::<Vec<_>>().join("  "))?;
        }
        Ok(())
    }
}

/// Text with anything that would command a terminal written out as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_command =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    match text.contains(is_command) {
        true => text
            .chars()
            .map(|c| if is_command(c) { c.escape_default().to_string() } else { c.to_string() })
            .collect(),
        false => text.into(),
    }
}

/// A message on standard error, which may be closed too.
pub fn warn(text: impl Display) {
    _ = writeln!(io::stderr(), "{}", printable(&text.to_string()));
}

/// A decimal string, or `null`.
pub fn text_or_null(value: Option<impl Display>) -> Value {
    value.map(|value| value.to_string()).into()
}

pub fn or_none(value: Option<impl Display>) -> String {
    value.map_or("none".to_owned(), |value| value.to_string())
}

/// `1,234,567`.
pub fn grouped(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}

pub fn local_time(time: Timestamp, zone: &TimeZone) -> String {
    jiff::Timestamp::from(time)
        .to_zoned_datetime(zone.clone())
        .strftime("%Y-%m-%d %H:%M:%S%.3f %Z")
        .to_string()
}

/// Replaces a file, so that a crash at any moment leaves the old one or the new one.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> io::Result<()> {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let old = target.metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return std::fs::write(path, bytes);
        }
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let mut file = tempfile::Builder::new()
            .prefix(".limitgate")
            .make_in(folder, |name| std::fs::File::create_new(name))?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(&target)?;
        if cfg!(unix) { std::fs::File::open(folder)?.sync_all() } else { Ok(()) }
    };
    write().map_err(|error| Failure::at(path.display(), error))
}
