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
fn round(contestant: &mut impl FnMut() -> f64) -> f64 {
    // The first run brings its data back into the caches.
    contestant();
    let (start, mut samples) = (Instant::now(), Vec::new());
    while samples.is_empty() || start.elapsed() < Duration::from_millis(10) {
        samples.push(contestant());
    }
    median(samples)
}

/// One contestant's median in each heat of a race.
#[derive(Clone)]
pub struct Times(Vec<f64>);

impl Times {
    pub fn median(&self) -> f64 {
        median(self.0.clone())
    }

    /// Both contestants' medians in the heat whose ratio is the middle one. A shared machine changes
    /// pace, by as much as fourfold when the cores move, and medians over a whole race could come
    /// from different paces.
    pub fn against(&self, other: &Times) -> [f64; 2] {
        let mut heats: Vec<_> =
            self.0.iter().zip(&other.0).map(|(&ours, &theirs)| [ours, theirs]).collect();
        heats.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
        heats[heats.len() / 2]
    }
}

/// Heats of three alternating rounds, as many as fit in `seconds`, and at least three.
pub fn race<const N: usize>(
    seconds: f64,
    mut contestants: [&mut dyn FnMut() -> f64; N],
) -> [Times; N] {
    let (start, mut heats) = (Instant::now(), Vec::new());
    while heats.len() < 3 || start.elapsed() < Duration::from_secs_f64(seconds) {
        let rounds = [(); 3].map(|()| contestants.each_mut().map(round));
        heats.push(std::array::from_fn::<_, N, _>(|place| {
            median(rounds.map(|round| round[place]).into())
        }));
    }
    std::array::from_fn(|place| Times(heats.iter().map(|heat| heat[place]).collect()))
}
