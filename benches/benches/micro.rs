//! Criterion's means for the check beside its floor, and for the ring on one thread.
#![allow(missing_docs)]

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use limitgate::Verdict;
use limitgate_benches::floor::Floor;
use limitgate_benches::market::{Market, ORDERS, START, check_all};

fn check(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("check");
    group.throughput(Throughput::Elements(ORDERS as u64));
    for instruments in [1, 1000, 100_000] {
        let (mut market, floor, mut verdicts) =
            (Market::new(instruments, 0), Floor::new(instruments, 0), vec![Verdict::Rest; ORDERS]);
        group.bench_function(BenchmarkId::new("limitgate", instruments), |bencher| {
            bencher.iter(|| check_all(&mut market, START.nanos(), &mut verdicts))
        });
        group.bench_function(BenchmarkId::new("floor", instruments), |bencher| {
            bencher.iter(|| floor.check_all(&mut market, START.nanos(), &mut verdicts))
        });
    }
}

fn ring(criterion: &mut Criterion) {
    let (mut producer, mut consumer) = limitgate::ring::channel::<[u64; 4]>(1024);
    criterion.bench_function("ring/empty poll", |bencher| bencher.iter(|| consumer.pop()));
    criterion.bench_function("ring/push and pop", |bencher| {
        bencher.iter(|| (producer.push(black_box([1; 4])), consumer.pop()))
    });
}

criterion_group!(benches, check, ring);
criterion_main!(benches);
