//! Every atomic in the library, under loom: `RUSTFLAGS="--cfg loom" cargo test -p limitgate --test loom`.
#![cfg(loom)]

use limitgate::*;
use loom::thread;

#[test]
fn values_cross_a_wrapping_ring_whole_and_in_order() {
    for capacity in [1, 2] {
        loom::model(move || {
            let (mut producer, mut consumer) = ring::channel(capacity);
            let pushing = thread::spawn(move || {
                for value in 1..=3_u64 {
                    while producer.push([value; 2]).is_err() {
                        thread::yield_now();
                    }
                }
            });
            for value in 1..=3 {
                while consumer.is_empty() {
                    thread::yield_now();
                }
                assert_eq!(consumer.pop(), Some([value; 2]));
            }
            pushing.join().unwrap();
        });
    }
}

#[test]
fn depths_stay_within_the_capacity_and_a_dropped_end_is_seen() {
    loom::model(|| {
        let (mut producer, mut consumer) = ring::channel(2);
        let popping = thread::spawn(move || {
            assert!(consumer.depth() <= 2);
            consumer.pop().is_some()
        });
        assert_eq!([1, 2].map(|value| producer.push(value)), [Ok(()); 2]);
        assert!((1..=2).contains(&producer.depth()));
        let has_popped = popping.join().unwrap();
        assert_eq!((producer.depth(), producer.is_abandoned()), (2 - u64::from(has_popped), true));
    });
}

const NOW: Timestamp = Timestamp::from_nanos(0);

/// A thread whose stack has room to build a checker on.
fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> thread::JoinHandle<T> {
    thread::Builder::new().stack_size(1 << 20).spawn(work).unwrap()
}

/// Explores `story` at a venue with one product, `X`, and a good order for it.
fn at_a_venue(ring: usize, story: fn(Monitor, Checker, Order)) {
    let mut rules = Rulebook::empty();
    rules.add("x", "version = 1\n[product.X]\ntick = 1").unwrap();
    let mut config = Config::default();
    (config.instruments, config.accounts, config.holdings, config.settings) = (1, 0, 0, 0);
    (config.ring, config.backlog) = (ring, 4);
    let mut model = loom::model::Builder::new();
    model.max_branches = 10_000;
    model.check(move || {
        let rules = rules.clone();
        let venue = spawn(move || {
            let mut monitor = Monitor::new(&rules, config, NOW).unwrap();
            let (checker, id) = (monitor.connect(), monitor.directory().find("X", NOW).unwrap());
            story(monitor, checker, Order::limit(id, Side::Buy, Price::from_int(1), Qty(1)));
        });
        venue.join().unwrap();
    });
}

#[test]
fn a_halt_reaches_a_checker_while_a_third_party_reads_its_metrics() {
    at_a_venue(2, |mut monitor, mut checker, order| {
        let metrics = checker.metrics();
        let product = checker.product_of(order.instrument()).unwrap();
        let halting = spawn(move || {
            monitor.command("X", Command::Halt, NOW).unwrap();
            assert!(
                metrics.verdicts(Verdict::Accept) <= 1
                    && metrics.state(product) != Some(State::Closed)
            );
            monitor
        });
        assert!(matches!(
            checker.check(&order, NOW),
            Verdict::Accept | Verdict::Reject(Reason::Halted)
        ));
        let _monitor = halting.join().unwrap();
        assert_eq!(checker.check(&order, NOW), Verdict::Reject(Reason::Halted));
    });
}

#[test]
fn a_halt_is_not_lost_to_a_checker_that_wipes_the_slot_it_goes_into() {
    at_a_venue(1, |mut monitor, mut checker, order| {
        let halting = spawn(move || {
            monitor.command("X", Command::Halt, NOW).unwrap();
            monitor
        });
        assert!(matches!(
            checker.check(&order, NOW),
            Verdict::Accept | Verdict::Reject(Reason::Halted | Reason::Stale)
        ));
        let mut monitor = halting.join().unwrap();
        // The halt may have found the ring full.
        monitor.poll(NOW);
        assert_eq!(checker.check(&order, NOW), Verdict::Reject(Reason::Halted));
    });
}
