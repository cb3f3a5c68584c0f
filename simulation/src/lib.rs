//! Seeded days of every built-in product.
//!
//! `exact` holds the gate equal to a naive model in both wirings, through restarts and a monitor
//! that lags. `chaos` adds the faults that change what happens, and asserts what must still hold.

mod chaos;
mod dice;
mod exact;
mod model;
mod script;
mod week;

pub use dice::Dice;

/// Plays up to `events` events of one week, and gives how many it played. It panics on a fault.
pub fn play(dice: &mut Dice<'_>, events: u64) -> u64 {
    match dice.below(3) {
        0 => exact::play::<exact::Direct>(dice, events),
        1 => exact::play::<exact::Lagging>(dice, events),
        _ => chaos::play(dice, events),
    }
}

/// Plays weeks from `seed` upward until `events` are done. A failure names its seed.
pub fn run(mut seed: u64, events: u64) {
    let mut played = 0;
    while played < events {
        let week = std::panic::catch_unwind(|| play(&mut Dice::seeded(seed), events - played));
        played += week.unwrap_or_else(|_| panic!("the simulation failed with seed {seed}"));
        seed += 1;
    }
}
