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

#[test]
fn a_halt_reaches_a_checker_while_a_third_party_reads_its_metrics() {
    let mut rules = Rulebook::empty();
    rules.add("x", "version = 1\n[product.X]\ntick = 1").unwrap();
    let mut config = Config::default();
    (
        config.instruments,
        config.accounts,
        config.holdings,
        config.settings,
        config.ring,
        config.backlog,
    ) = (1, 0, 0, 0, 2, 4);
    let mut model = loom::model::Builder::new();
    model.max_branches = 10_000;
    model.check(move || {
        let rules = rules.clone();
        // The checker is built on a stack with room for it.
        let venue = thread::Builder::new().stack_size(1 << 20).spawn(move || {
            let now = Timestamp::from_nanos(0);
            let mut monitor = Monitor::new(&rules, config, now).unwrap();
            let (mut checker, id) =
                (monitor.connect(), monitor.directory().find("X", now).unwrap());
            let (metrics, product) = (checker.metrics(), checker.product_of(id).unwrap());
            let halting = thread::Builder::new().stack_size(1 << 20).spawn(move || {
                monitor.command("X", Command::Halt, now).unwrap();
                assert!(
                    metrics.verdicts(Verdict::Accept) <= 1
                        && metrics.state(product) != Some(State::Closed)
                );
                monitor
            });
            let order = Order::limit(id, Side::Buy, Price::from_int(1), Qty(1));
            assert!(matches!(
                checker.check(&order, now),
                Verdict::Accept | Verdict::Reject(Reason::Halted)
            ));
            let _monitor = halting.unwrap().join().unwrap();
            assert_eq!(checker.check(&order, now), Verdict::Reject(Reason::Halted));
        });
        venue.unwrap().join().unwrap();
    });
}
