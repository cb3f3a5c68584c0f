//! A few seconds of the simulation.

#[test]
fn seeded_weeks_show_no_fault() {
    limitgate_simulation::run(1, 600_000);
}
