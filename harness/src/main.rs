//! The `limitgate` command.

use std::process::ExitCode;

/// Only the binary names the counting allocator, so that benchmarks keep the system's.
fn count_allocations(work: &mut dyn FnMut()) -> u64 {
    allocation_counter::measure(work).count_total
}

fn main() -> ExitCode {
    limitgate_harness::run(count_allocations)
}
