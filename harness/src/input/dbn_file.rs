//! Databento's DBN: market data as events, and definitions.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, Cursor, Read};

use dbn::decode::{DbnDecoder, DbnMetadata, DecodeRecordRef};
use dbn::{
    BboMsg, CbboMsg, Cmbp1Msg, InstrumentDefMsg, MboMsg, Mbp1Msg, Mbp10Msg, RecordRef,
    SymbolMappingMsg, TradeMsg, TsSymbolMap, UNDEF_PRICE,
};
use limitgate::{Price, Qty, Side, Tif, Timestamp};

use super::Source;
use super::definitions::Definition;
use super::events::{Action, NewOrder};
use crate::failure::{Failure, Result};

const MAX_METADATA_BYTES: u32 = 32 << 20;
const MAX_SYMBOLS: usize = 1 << 20;

/// Follows the records' lengths as they pass, since the decoder takes half a record for the end.
struct Framed {
    inner: Box<dyn Read>,
    /// How many bytes are left of the metadata or of a record.
    left: usize,
}

impl Read for Framed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.inner.read(buffer)?;
        if read == 0 && self.left > 0 && !buffer.is_empty() {
            return Err(io::Error::other("the file is cut short"));
        }
        while self.left < read {
            self.left += 4 * usize::from(buffer[self.left].max(1));
        }
        self.left -= read;
        Ok(read)
    }
}

fn open(mut source: Source) -> Result<DbnDecoder<Framed>> {
    let mut prefix = [0; 8];
    source
        .reader
        .read_exact(&mut prefix)
        .map_err(|_| Failure::at(&source.name, "the file is cut short"))?;
    let length = u32::from_le_bytes([prefix[4], prefix[5], prefix[6], prefix[7]]);
    if length > MAX_METADATA_BYTES {
        return Err(Failure::at(&source.name, "its metadata is over the limit of 32 MiB"));
    }
    let framed = Framed {
        inner: Box::new(Cursor::new(prefix).chain(source.reader)),
        left: 8 + length as usize,
    };
    DbnDecoder::new(framed).map_err(|error| Failure::at(&source.name, error))
}

fn price(nanos: i64) -> Option<Price> {
    (nanos != UNDEF_PRICE).then_some(Price::from_nanos(nanos))
}

/// The record as a `T`, if it has that type.
fn typed<'a, T: dbn::HasRType<Header = dbn::RecordHeader>>(
    record: &RecordRef<'a>,
) -> Result<Option<&'a T>, String> {
    record.has::<T>().then(|| record.try_get::<T>().map_err(|error| error.to_string())).transpose()
}

pub(super) fn read_definitions(
    source: Source,
    mut take: impl FnMut(Definition) -> Result<(), String>,
) -> Result<()> {
    let name = source.name.clone();
    let (mut decoder, mut is_empty) = (open(source)?, true);
    for number in 1.. {
        let wrong =
            |cause: &dyn Display| Failure::at(format_args!("{name}: record {number}"), cause);
        let Some(record) = decoder.decode_record_ref().map_err(|error| wrong(&error))? else {
            break;
        };
        let Some(it) = typed::<InstrumentDefMsg>(&record).map_err(|error| wrong(&error))? else {
            continue;
        };
        let symbol = it.raw_symbol().map_err(|error| wrong(&error))?.trim();
        let definition = Definition {
            symbol: symbol.to_owned(),
            root: it
                .asset()
                .ok()
                .map(str::trim)
                .filter(|asset| !asset.is_empty())
                .unwrap_or(symbol)
                .to_owned(),
            number: Some(it.hd.instrument_id),
            tick: price(it.min_price_increment),
            lower: price(it.low_limit_price),
            upper: price(it.high_limit_price),
            max_qty: (it.max_trade_vol != u32::MAX).then_some(it.max_trade_vol.into()),
            is_spread: it.instrument_class().is_ok_and(|class| class.is_spread()),
        };
        take(definition).map_err(|cause| wrong(&cause))?;
        is_empty = false;
    }
    if is_empty { Err(Failure::at(name, "it has no definition record")) } else { Ok(()) }
}

/// One record of market data.
pub struct Record {
    /// When it was received, which unlike the exchange's own stamp is not old in a snapshot.
    pub time: Timestamp,
    pub instrument: u32,
    pub order: Option<u64>,
    pub action: Action,
    pub top: Top,
}

/// What a record says of the top of the book, besides its action.
pub enum Top {
    Unknown,
    Is(Option<Price>, Option<Price>),
    /// The orders so far make a whole book, whose top can be read off.
    Complete,
}

pub struct DbnFile {
    name: String,
    decoder: DbnDecoder<Framed>,
    records: u64,
    dated: TsSymbolMap,
    symbols: HashMap<u32, String>,
}

impl DbnFile {
    /// `symbols` come before the file's own, which may be those of a request such as `ES.FUT`.
    pub fn open(source: Source, symbols: HashMap<u32, String>) -> Result<DbnFile> {
        let name = source.name.clone();
        let decoder = open(source)?;
        let dated = TsSymbolMap::from_metadata(decoder.metadata()).unwrap_or_default();
        Ok(DbnFile { name, decoder, records: 0, dated, symbols })
    }

    pub fn place(&self) -> String {
        format!("{}: record {}", self.name, self.records)
    }

    pub fn symbol(&self, instrument: u32, time: Timestamp) -> &str {
        let dated = || self.dated.get_for_ts(time.nanos() as u64, instrument);
        self.symbols.get(&instrument).or_else(dated).map_or("", String::as_str)
    }

    /// The next record of orders, quotes or trades.
    pub fn read(&mut self) -> Result<Option<Record>> {
        loop {
            self.records += 1;
            let record = match self.decoder.decode_record_ref() {
                Ok(None) => return Ok(None),
                Ok(Some(record)) => convert(&record, &mut self.symbols),
                Err(error) => Err(error.to_string()),
            };
            if let Some(record) = record.map_err(|cause| Failure::at(self.place(), cause))? {
                return Ok(Some(record));
            }
        }
    }
}

fn convert(
    record: &RecordRef<'_>,
    symbols: &mut HashMap<u32, String>,
) -> Result<Option<Record>, String> {
    let instrument = record.header().instrument_id;
    let trade = |nanos, size: u32| {
        price(nanos)
            .map(|price| Action::Trade(price, Qty(size.into())))
            .ok_or("a trade has no price")
    };
    macro_rules! book {
        ($it:ident, $is_trade:expr) => {{
            let (bid, ask) = (price($it.levels[0].bid_px), price($it.levels[0].ask_px));
            match $is_trade {
                true => ($it.ts_recv, None, trade($it.price, $it.size)?, Top::Is(bid, ask)),
                false => ($it.ts_recv, None, Action::Quote(bid, ask), Top::Unknown),
            }
        }};
    }
    let (time, order, action, top) = if let Some(it) = typed::<MboMsg>(record)? {
        let action =
            if it.action as u8 == b'T' { trade(it.price, it.size)? } else { order_action(it)? };
        (
            it.ts_recv,
            Some(it.order_id),
            action,
            if it.flags.is_last() { Top::Complete } else { Top::Unknown },
        )
    } else if let Some(it) = typed::<TradeMsg>(record)? {
        (it.ts_recv, None, trade(it.price, it.size)?, Top::Unknown)
    } else if let Some(it) = typed::<Mbp1Msg>(record)? {
        book!(it, it.action as u8 == b'T')
    } else if let Some(it) = typed::<Mbp10Msg>(record)? {
        book!(it, it.action as u8 == b'T')
    } else if let Some(it) = typed::<Cmbp1Msg>(record)? {
        book!(it, it.action as u8 == b'T')
    } else if let Some(it) = typed::<BboMsg>(record)? {
        book!(it, false)
    } else if let Some(it) = typed::<CbboMsg>(record)? {
        book!(it, false)
    } else {
        if let Some(it) = typed::<SymbolMappingMsg>(record)?.filter(|_| symbols.len() < MAX_SYMBOLS)
        {
            symbols.insert(
                instrument,
                it.stype_out_symbol().map_err(|error| error.to_string())?.to_owned(),
            );
        }
        return Ok(None);
    };
    let time =
        i64::try_from(time).map(Timestamp::from_nanos).map_err(|_| "it has no time of receipt")?;
    Ok(Some(Record { time, instrument, order, action, top }))
}

fn order_action(it: &MboMsg) -> Result<Action, String> {
    let qty = Qty(it.size.into());
    Ok(match (it.action as u8, it.side as u8) {
        (b'A', side @ (b'B' | b'A')) => Action::Order(NewOrder {
            side: if side == b'B' { Side::Buy } else { Side::Sell },
            price: price(it.price),
            qty,
            tif: Tif::Gtc,
            stop: None,
            is_resting: it.flags.is_snapshot(),
        }),
        (b'M', _) => Action::Amend(price(it.price), Some(qty)),
        (b'C', _) => Action::Cancel(Some(qty).filter(|qty| qty.0 > 0)),
        (b'R', _) => Action::Clear,
        // A cancel or a modify follows each fill.
        (b'F' | b'N', _) => Action::Nothing,
        (action, side) => {
            return Err(format!(
                "action {:?} on side {:?} is not known",
                char::from(action),
                char::from(side)
            ));
        }
    })
}
