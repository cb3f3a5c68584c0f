//! `growth`: how the costs change with size, and what the monitor and the replay cost.

use std::fmt::Write;
use std::io::{self, Cursor};
use std::time::Duration;

use limitgate::*;
use limitgate_benches::market::{Market, PER_ACCOUNT, START, admit_all, check_all};
use limitgate_benches::race::{median, pin, race, time};
use limitgate_harness::input::{Rules, Source};
use limitgate_harness::output::Output;
use limitgate_harness::replay::{Args, replay};

fn show(what: &str, nanos: f64) {
    println!("{what:<58} {nanos:>12.1} ns");
}

/// A quote and a trade through a `Gate`, so with the monitor's work inside.
fn events(root: &str, symbol: &str, centre: Price, tick: i64) -> [f64; 2] {
    let start = || {
        let mut gate = Gate::new(&Rulebook::builtin(), Config::default(), START).unwrap();
        gate.command(
            root,
            if root == "6J" { Command::Settlement(centre) } else { Command::Reference(centre) },
            START,
        )
        .unwrap();
        (gate.instrument(symbol, START).unwrap(), gate)
    };
    let mut rng = fastrand::Rng::with_seed(1);
    // Ten events a second for five hours, so that a window fills and ages.
    let walk: Vec<_> = (0..180_000)
        .map(|step| {
            (
                START.after(Duration::from_millis(100 * step)),
                Price::from_nanos(centre.nanos() + tick * rng.i64(-50..50)),
            )
        })
        .collect();
    let run = |is_trade: bool| {
        let (id, mut gate) = start();
        time(walk.len(), || {
            for &(now, price) in &walk {
                while gate.poll(now).is_some() {}
                if is_trade {
                    gate.trade(id, price, Qty(1), now)
                } else {
                    gate.quote(id, Some(price), Some(price), now)
                }
                .unwrap();
            }
        })
    };
    race(0.5, [&mut || run(false), &mut || run(true)]).map(|times| times.median())
}

/// The start of a day on which this many options are listed, from the first poll to the last.
fn roll(is_first: bool) -> (f64, usize) {
    let mut gate = Gate::new(&Rulebook::builtin(), Config::default(), START).unwrap();
    // A settlement of 1 lists no strike.
    gate.command(
        "NIY",
        Command::Settlement(Price::from_int(if is_first { 1 } else { 19_000 })),
        START,
    )
    .unwrap();
    gate.command("NIY", Command::Force(DailyInput::Settlement, Price::from_int(19_100)), START)
        .unwrap();
    let pre_open: Timestamp = "2025-01-14T16:45:00-06:00".parse().unwrap();
    while gate.poll(pre_open.before(Duration::from_secs(1))).is_some() {}
    let nanos = time(1, || while gate.poll(pre_open).is_some() {});
    (
        nanos,
        gate.directory().iter().filter(|listed| matches!(listed.1.kind, Kind::Option(..))).count(),
    )
}

/// An event file of orders, cancels, quotes and trades, with few orders open at once.
fn event_file(rows: u64) -> String {
    let mut text =
        format!("time,event,symbol,side,price,qty,bid,ask,id\n{START},reference,NIY,,40000,,,,\n");
    for row in 0..rows {
        let (now, price) =
            (START.after(Duration::from_nanos(1_000_003 * row)), 39_900 + 5 * (row % 41));
        match row % 4 {
            0 => writeln!(text, "{now},order,NIYH5,buy,{price},3,,,o{row}"),
            1 => writeln!(text, "{now},quote,NIYH5,,,,{price},{},", price + 5),
            2 => writeln!(text, "{now},trade,NIYH5,,{price},1,,,"),
            _ => writeln!(text, "{now},cancel,,,,,,,o{}", row - 3),
        }
        .unwrap();
    }
    text
}

fn main() {
    pin(0);
    for instruments in [1, 1000, 100_000] {
        let mut market = Market::new(instruments, 0);
        let [times] = race(0.5, [&mut || market.round(check_all)]);
        show(&format!("a check, with {instruments} instruments"), times.median());
    }
    for (accounts, each) in [(1000, PER_ACCOUNT), (100_000, PER_ACCOUNT), (1000, 16), (125, 64)] {
        let mut market = Market::with_books(1000, accounts, each);
        let [times] = race(0.5, [&mut || market.round(admit_all)]);
        show(
            &format!("an order, with {accounts} accounts of {each} instruments each"),
            times.median(),
        );
    }
    for (rule, [quote, trade]) in [
        ("a ladder", events("NIY", "NIYH5", Price::from_int(40_000), 5_000_000_000)),
        ("dynamic limits", events("6J", "6JH5", Price::from_nanos(6_800_000), 500)),
    ] {
        show(&format!("a quote under {rule}"), quote);
        show(&format!("a trade under {rule}"), trade);
    }
    for (is_first, what) in [(false, "listed already"), (true, "all new")] {
        show(
            &format!("the day's roll, with {} options {what}", roll(is_first).1),
            median((0..9).map(|_| roll(is_first).0).collect()),
        );
    }
    for rows in [200_000, 2_000_000] {
        let text: &'static [u8] = event_file(rows).leak().as_bytes();
        let mut replayed = || {
            let source = Source::new("events", Cursor::new(text)).unwrap();
            time(rows as usize, || {
                replay(
                    source,
                    &Args::default(),
                    Rules::load(&[]).unwrap(),
                    &mut Output::new(&mut io::sink(), true),
                )
                .unwrap()
            })
        };
        let mut parsed = || {
            let (mut reader, mut record) =
                (csv::Reader::from_reader(text), csv::StringRecord::new());
            time(rows as usize, || while reader.read_record(&mut record).unwrap() {})
        };
        let mut typed = || {
            let (mut reader, mut record) =
                (csv::Reader::from_reader(text), csv::StringRecord::new());
            time(rows as usize, || {
                while reader.read_record(&mut record).unwrap() {
                    let prices = [4, 6, 7].map(|column| record[column].parse::<Price>());
                    _ = std::hint::black_box((
                        record[0].parse::<Timestamp>(),
                        prices,
                        record[5].parse::<u64>(),
                    ));
                }
            })
        };
        let [replayed, parsed, typed] =
            race(1.0, [&mut replayed, &mut parsed, &mut typed]).map(|times| times.median());
        show(&format!("a row of {rows}, replayed to JSON"), replayed);
        show(&format!("a row of {rows}, only split by the csv crate"), parsed);
        show(&format!("a row of {rows}, split and read into times and numbers"), typed);
    }
}
