//! One run: the matching thread, the monitor's thread, and the operator on this one.

use std::num::NonZeroU64;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use core_affinity::CoreId;
use indicatif::ProgressBar;
use limitgate::runner::{InputClock, Runner};
use limitgate::{
    Cause, Change, Config, Directory, Monitor, Price, ProductId, Rulebook, State, Timestamp,
    Transition,
};

use super::CountAllocations;
use super::engine::{Engine, Witness};
use super::flow::{self, CUES, Flow};
use super::pace::Pace;
use crate::failure::{Failure, Result};
use crate::report::{Counts, Latencies, Story};

#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub(super) orders: u64,
    pub(super) rate: Option<NonZeroU64>,
    pub(super) seed: u64,
    /// For the matching thread and the monitor.
    pub(super) cores: [Option<usize>; 2],
}

pub(super) struct Outcome {
    pub(super) counts: Counts,
    pub(super) trades: u64,
    pub(super) pinned: [bool; 2],
    pub(super) allocations: u64,
    pub(super) elapsed_nanos: u64,
    pub(super) latencies: Latencies,
    pub(super) record: Record,
    pub(super) directory: Directory,
}

/// What the matching thread saw, kept without allocating.
pub(super) struct Record {
    product: ProductId,
    pub(super) story: Story,
    pub(super) timeline: Vec<Transition>,
    pub(super) transitions: u64,
    /// From the first order past a halt's deadline to the halt's arrival: through both rings.
    pub(super) halt_latencies: Latencies,
    clock: (quanta::Clock, u64),
    order_started: u64,
    has_own_core: bool,
}

impl Witness for Record {
    fn transition(&mut self, transition: &Transition) {
        self.transitions += 1;
        let is_ours = match transition.change {
            Change::Product { product, status, cause, .. } => {
                let is_halt = status.futures != State::Open
                    && matches!(cause, Cause::LimitBid | Cause::LimitOffered | Cause::DynamicLimit);
                if product == self.product && is_halt {
                    let now = self.clock.0.delta_as_nanos(self.clock.1, self.clock.0.raw());
                    self.halt_latencies.record(now.saturating_sub(self.order_started));
                }
                product == self.product
            }
            Change::Period { product, .. } => product == self.product,
            Change::Limits { instrument, .. } => instrument == self.story.instrument,
            Change::Setting { .. } | Change::Input { .. } => true,
            _ => false,
        };
        self.story.follow(transition);
        if is_ours && self.timeline.len() < self.timeline.capacity() {
            self.timeline.push(*transition);
        }
    }

    #[inline]
    fn trade(&mut self, time: Timestamp, price: Price) {
        self.story.price(time, price);
    }

    fn wait(&mut self) {
        if self.has_own_core { std::hint::spin_loop() } else { thread::yield_now() }
    }
}

/// How the matching thread and the operator keep in step, so that a seed always gives the same day.
#[derive(Default)]
struct Signals {
    sent: AtomicU64,
    cues_due: AtomicUsize,
    cues_done: AtomicUsize,
}

pub(super) fn run(
    plan: Plan,
    rules: &Rulebook,
    count_allocations: CountAllocations,
    progress: &ProgressBar,
) -> Result<Outcome> {
    let refused = |reason| {
        Failure::new(format_args!("the rules for {} do not allow this day: {reason}", flow::ROOT))
    };
    let mut config = Config::default();
    // The day's time runs thousands of times faster than the clock's.
    config.lease = Duration::from_secs(600);
    let mut monitor = Monitor::new(rules, config, flow::START)?;
    flow::setup()
        .try_for_each(|command| monitor.command(flow::ROOT, command, flow::START))
        .map_err(refused)?;
    let (mut checker, directory) = (monitor.connect(), monitor.directory().clone());
    let id = directory.find(flow::SYMBOL, flow::START).map_err(refused)?;
    let (contract, product) = (
        directory.contract(id).ok_or(limitgate::Reason::UnknownSymbol).map_err(refused)?,
        rules.product(flow::ROOT)?,
    );
    let (tick, status) =
        (product.tick(Price::from_nanos(1)), checker.status(id, flow::START).map_err(refused)?);
    let clock = quanta::Clock::new();
    let epoch = clock.raw();
    let runner = Runner::spawn(monitor, InputClock, plan.cores[1])
        .map_err(|error| Failure::at("the monitor's thread", error))?;
    let (signals, operator, monitor_is_pinned) =
        (Signals::default(), thread::current(), runner.is_pinned());

    let matching = || {
        let is_pinned =
            plan.cores[0].is_some_and(|id| core_affinity::set_for_current(CoreId { id }));
        let record = Record {
            product: contract.product,
            story: Story::new(id, contract, status, flow::START),
            timeline: Vec::with_capacity(1024),
            transitions: 0,
            halt_latencies: Latencies::default(),
            clock: (clock.clone(), epoch),
            order_started: 0,
            has_own_core: is_pinned && monitor_is_pinned,
        };
        let mut engine = Engine::new(checker, record, id, contract.product, tick);
        let (mut flow, mut counts, mut cues) =
            (Flow::new(id, plan.orders, plan.seed), Counts::default(), 0);
        let mut pace = Pace::new(|| clock.delta_as_nanos(epoch, clock.raw()), plan.rate);
        let allocations = count_allocations(&mut || {
            for message in &mut flow {
                while CUES.get(cues).is_some_and(|cue| cue.0 <= message.time) {
                    cues += 1;
                    engine.witness.order_started = clock.delta_as_nanos(epoch, clock.raw());
                    engine.follow(CUES[cues - 1].0);
                    pace.pause(|| {
                        signals.cues_due.store(cues, Ordering::Release);
                        operator.unpark();
                        while signals.cues_done.load(Ordering::Acquire) < cues {
                            thread::yield_now();
                        }
                    });
                }
                pace.send(|started| {
                    engine.witness.order_started = started;
                    counts.add(engine.submit(&message));
                });
                signals.sent.store(message.id, Ordering::Relaxed);
            }
        });
        let (elapsed_nanos, trades, mut record) =
            (pace.elapsed_nanos(), engine.trades, engine.witness);
        record.story.reach(flow::tokyo(16, 0), &directory);
        operator.unpark();
        Outcome {
            counts,
            trades,
            pinned: [is_pinned, monitor_is_pinned],
            allocations,
            elapsed_nanos,
            latencies: pace.latencies,
            record,
            directory,
        }
    };

    thread::scope(|scope| {
        let thread =
            thread::Builder::new().name("matching".to_owned()).spawn_scoped(scope, matching);
        let (thread, mut obeyed) =
            (thread.map_err(|error| Failure::at("the matching thread", error))?, Ok(()));
        while !thread.is_finished() {
            let done = signals.cues_done.load(Ordering::Relaxed);
            if let Some(&(time, symbol, command)) =
                CUES.get(done).filter(|_| done < signals.cues_due.load(Ordering::Acquire))
            {
                obeyed = obeyed.and(
                    runner
                        .operator()
                        .call(move |monitor, _| monitor.command(symbol, command, time))
                        .unwrap_or(Ok(())),
                );
                signals.cues_done.store(done + 1, Ordering::Release);
            }
            progress.set_position(signals.sent.load(Ordering::Relaxed));
            thread::park_timeout(Duration::from_millis(100));
        }
        obeyed
            .map_err(refused)
            .and(thread.join().map_err(|_| Failure::new("the matching thread panicked")))
    })
}
