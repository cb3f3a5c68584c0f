//! `limitgate-simulation [EVENTS] [SEED]`

use std::process::ExitCode;

fn main() -> ExitCode {
    let number =
        |place, default| std::env::args().nth(place).map_or(Ok(default), |text| text.parse());
    let (Ok(events), Ok(seed)) = (number(1, 100_000_000), number(2, 1)) else {
        eprintln!("usage: limitgate-simulation [EVENTS] [SEED]");
        return ExitCode::from(2);
    };
    limitgate_simulation::run(seed, events);
    println!("{events} events from seed {seed}: no fault");
    ExitCode::SUCCESS
}
