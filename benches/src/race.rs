//! Times contestants in alternating rounds, on one pinned thread.

use std::time::{Duration, Instant};

/// Pins this thread to the last core, or for `1` to the one before it. False if it cannot.
pub fn pin(from_last: usize) -> bool {
    // Once a thread is pinned, the list that it and its children see has only that core.
    static CORES: std::sync::LazyLock<Vec<core_affinity::CoreId>> =
        std::sync::LazyLock::new(|| core_affinity::get_core_ids().unwrap_or_default());
    CORES.iter().rev().nth(from_last).is_some_and(|&core| core_affinity::set_for_current(core))
}

/// Nanoseconds for each of `count` things that `work` does.
pub fn time(count: usize, work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_nanos() as f64 / count as f64
}

pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

/// The median of as many runs as fill 10 ms, so that a quick contestant meets as much of the
/// machine's noise as a slow one.
fn round(contestant: &mut dyn FnMut() -> f64) -> f64 {
    // The first run brings its data back into the caches.
    contestant();
    let (start, mut samples) = (Instant::now(), Vec::new());
    while samples.is_empty() || start.elapsed() < Duration::from_millis(10) {
        samples.push(contestant());
    }
    median(samples)
}

/// Each contestant's median, over as many rounds as fit in `seconds`, and at least five.
pub fn race<const N: usize>(
    seconds: f64,
    mut contestants: [&mut dyn FnMut() -> f64; N],
) -> [f64; N] {
    let (start, mut samples) = (Instant::now(), [const { Vec::new() }; N]);
    while samples[0].len() < 5 || start.elapsed() < Duration::from_secs_f64(seconds) {
        for (contestant, samples) in contestants.iter_mut().zip(&mut samples) {
            samples.push(round(contestant));
        }
    }
    samples.map(median)
}
