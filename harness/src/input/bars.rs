//! Daily bars.

use std::collections::BTreeMap;
use std::path::Path;

use limitgate::{Date, Price};

use super::table::{Column, Content, Row, Table};
use super::{Dialect, Source};
use crate::failure::Result;
use crate::output::warn;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Bar {
    pub high: Price,
    pub low: Price,
    pub close: Price,
}

const fn columns(needs_range: bool) -> [Column; 4] {
    [
        Column(
            &["date", "day", "time", "datetime", "timestamp", "日付", "データ日付"],
            Content::Time,
            true,
        ),
        Column(&["close", "last", "終値"], Content::Number, true),
        Column(&["high", "高値"], Content::Number, needs_range),
        Column(&["low", "安値"], Content::Number, needs_range),
    ]
}

/// Bars in any order. Without `needs_range`, a file of closes alone will do.
pub fn read(path: &Path, dialect: &Dialect, needs_range: bool) -> Result<BTreeMap<Date, Bar>> {
    static COLUMNS: [[Column; 4]; 2] = [columns(false), columns(true)];
    let mut table = Table::open(Source::open(path)?, dialect, &COLUMNS[usize::from(needs_range)])?;
    let (mut bars, mut row, mut empty) = (BTreeMap::new(), Row::default(), 0);
    while table.read(&mut row)? {
        let date = table.date(&row, 0)?;
        let prices = [table.measure(&row, 1)?, table.measure(&row, 2)?, table.measure(&row, 3)?];
        if prices == [None; 3] {
            empty += 1;
            continue;
        }
        let need = |column: usize| {
            let price = prices[if needs_range { column - 1 } else { 0 }]
                .filter(|&price| price > Price::ZERO);
            price.ok_or_else(|| table.wrong(&row, column, "it must be a price above zero"))
        };
        let bar = Bar { close: need(1)?, high: need(2)?, low: need(3)? };
        if bars.insert(date, bar).is_some_and(|other| other != bar) {
            return Err(
                table.error(&row, format_args!("{date} is there twice, with different prices"))
            );
        }
    }
    if empty > 0 {
        warn(format_args!("{}: days left out for having no prices: {empty}", table.name()));
    }
    Ok(bars)
}
