//! Joins the monitor to checkers: by a direct call in a [`Gate`], or by a pair of rings for each
//! matching thread.

mod batches;
mod checker;
mod entry;
mod gate;
mod link;
mod market;
mod metrics;
mod monitor;
mod orders;
mod positions;
#[cfg(all(feature = "runner", not(loom)))]
pub mod runner;
mod snapshot;

pub use checker::Checker;
pub use gate::Gate;
pub use link::{Inline, Link, Rings};
pub use metrics::Metrics;
pub use monitor::Monitor;
pub use snapshot::{CheckerState, Snapshot};
