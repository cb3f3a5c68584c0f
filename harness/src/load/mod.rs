//! `limitgate load`: a crash day through a pinned matching thread.

mod book;
mod day;
pub mod engine;
pub mod flow;
mod pace;

use std::num::NonZeroU64;
use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};
use limitgate::{Names, Rulebook};
use serde_json::{Value, json};

use crate::failure::Result;
use crate::output::{Output, grouped, local_time, warn, write_atomically};
use crate::replay::describe;
use crate::report;
use day::{Outcome, Plan};

/// Runs some work, and says how often this thread allocated meanwhile.
pub type CountAllocations = fn(&mut dyn FnMut()) -> u64;

const DEFAULT_ORDERS: u64 = if cfg!(debug_assertions) { 500_000 } else { 10_000_000 };

/// Drive a pinned matching thread through the crash of 5 August 2024
#[derive(clap::Args)]
#[command(after_help = "Examples:
  limitgate load
  limitgate load --rate 1000000 --report crash.html
  limitgate load --sweep")]
pub struct Args {
    /// How many orders to send [default: 10,000,000, or five seconds' worth at a lower --rate]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=10_000_000_000))]
    orders: Option<u64>,
    /// Orders a second, with latency counted from each one's planned time [default: flat out]
    #[arg(long, value_name = "N")]
    rate: Option<NonZeroU64>,
    /// The same seed gives the same orders and verdicts
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Double the rate until the engine cannot keep up, and table latency against it
    #[arg(long, conflicts_with_all = ["rate", "report"])]
    sweep: bool,
    /// The cores of the matching thread and the monitor; name isolated ones here [default: the last two]
    #[arg(long, value_name = "CORE", num_args = 2, value_parser = clap::value_parser!(u16).range(..1024))]
    cores: Option<Vec<u16>>,
    /// Write a self-contained HTML page of the day
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

pub(crate) fn run(
    args: &Args,
    rules: &Rulebook,
    count_allocations: CountAllocations,
    out: &mut Output<'_>,
) -> Result<()> {
    let mut cores: Vec<usize> = match &args.cores {
        Some(cores) => cores.iter().map(|&core| core.into()).collect(),
        None => core_affinity::get_core_ids()
            .unwrap_or_default()
            .iter()
            .rev()
            .take(2)
            .map(|core| core.id)
            .collect(),
    };
    cores.dedup();
    if cores.len() < 2 {
        warn(
            "there is one core: the monitor shares it with the matching thread, and latency will show that",
        );
    }
    let play = |orders, rate| {
        let style = ProgressStyle::with_template("{bar:40} {human_pos} of {human_len} orders")
            .unwrap_or(ProgressStyle::default_bar());
        let progress = ProgressBar::new(orders).with_style(style);
        let plan = Plan {
            orders,
            rate,
            seed: args.seed,
            cores: [cores.first().copied(), cores.get(1).copied()],
        };
        let outcome = day::run(plan, rules, count_allocations, &progress);
        progress.finish_and_clear();
        outcome.inspect(|outcome| {
            if !outcome.pinned[0] || (cores.len() > 1 && !outcome.pinned[1]) {
                warn("pinning failed: a thread runs wherever the system puts it");
            }
        })
    };
    if args.sweep {
        return sweep(
            |rate| {
                play(args.orders.unwrap_or((rate / 2).min(DEFAULT_ORDERS)), NonZeroU64::new(rate))
            },
            out,
        );
    }
    let orders = args.orders.unwrap_or(
        args.rate.map_or(DEFAULT_ORDERS, |rate| rate.get().saturating_mul(5).min(DEFAULT_ORDERS)),
    );
    let outcome = play(orders, args.rate)?;
    if let Some(path) = &args.report {
        let page = report::page(
            "5 August 2024, with generated orders",
            Some(&outcome.record.story),
            &outcome.counts,
            "Order latency",
            &outcome.latencies,
        )?;
        write_atomically(path, page.as_bytes())?;
    }
    print(&outcome, rules, out)
}

fn throughput(outcome: &Outcome) -> u64 {
    (u128::from(outcome.counts.total()) * 1_000_000_000 / u128::from(outcome.elapsed_nanos.max(1)))
        as u64
}

fn summary(outcome: &Outcome) -> Value {
    let (counts, record) = (&outcome.counts, &outcome.record);
    json!({
        "type": "summary",
        "orders": counts.total(), "accepted": counts.accepted, "rested": counts.rested, "rejected": counts.rejected(),
        "reasons": counts.rejections().collect::<Value>(),
        "trades": outcome.trades, "halts": record.halt_latencies.0.len(), "transitions": record.transitions,
        "accounts": flow::ACCOUNTS, "pinned": outcome.pinned[0], "allocations": outcome.allocations,
        "orders_per_second": throughput(outcome),
        "latency_ns": outcome.latencies.json(), "halt_latency_ns": record.halt_latencies.json(),
    })
}

fn print(outcome: &Outcome, rules: &Rulebook, out: &mut Output<'_>) -> Result<()> {
    let (zone, record) = (rules.product(flow::ROOT)?.zone(), &outcome.record);
    out.line(format_args!(
        "{} on 5 August 2024: reference 35920, generated orders from {} accounts",
        flow::SYMBOL,
        grouped(flow::ACCOUNTS.into())
    ))?;
    out.line("")?;
    for transition in &record.timeline {
        if let Some(told) = describe(transition, &outcome.directory, &Names::default()) {
            out.json(&told.json)?;
            out.line(format_args!(
                "{}  {:<6} {}",
                local_time(transition.time, zone),
                told.symbol,
                told.words
            ))?;
        }
    }
    out.line("")?;
    out.table(
        ["verdict", "orders"],
        &outcome
            .counts
            .rows()
            .map(|(name, count)| [name.to_owned(), grouped(count)])
            .collect::<Vec<_>>(),
    )?;
    out.line("")?;
    let rows = [
        ("order, cancel and matching", &outcome.latencies),
        ("halt to matching thread", &record.halt_latencies),
    ]
    .map(|(name, latencies)| {
        let [p50, p99, p999, max] = latencies.percentiles().map(|(_, nanos)| grouped(nanos));
        [name.to_owned(), p50, p99, p999, max, grouped(latencies.0.len())]
    });
    out.table(["latency, ns", "p50", "p99", "p99.9", "max", "samples"], &rows)?;
    out.line("")?;
    out.line(format_args!(
        "{} orders a second, {} trades, {} halts. The matching thread was {} and made {} allocations.",
        grouped(throughput(outcome)),
        grouped(outcome.trades),
        record.halt_latencies.0.len(),
        if outcome.pinned[0] { "pinned" } else { "not pinned" },
        outcome.allocations,
    ))?;
    Ok(out.json(&summary(outcome))?)
}

/// Stops at the first rate of which less than nine tenths is achieved.
fn sweep(play: impl Fn(u64) -> Result<Outcome>, out: &mut Output<'_>) -> Result<()> {
    let mut rows = Vec::new();
    for rate in (0..14).map(|doubling| 125_000 << doubling) {
        let outcome = play(rate)?;
        let (mut line, is_saturated) = (summary(&outcome), throughput(&outcome) < rate / 10 * 9);
        (line["rate"], line["saturated"]) = (rate.into(), is_saturated.into());
        out.json(&line)?;
        let [p50, p99, p999, max] =
            outcome.latencies.percentiles().map(|(_, nanos)| grouped(nanos));
        rows.push([grouped(rate), grouped(throughput(&outcome)), p50, p99, p999, max]);
        if is_saturated {
            break;
        }
    }
    Ok(out.table(["offered/s", "achieved/s", "p50 ns", "p99 ns", "p99.9 ns", "max ns"], &rows)?)
}
