//! Runs a [`Monitor`] on its own thread, and takes commands for it from any other.
//!
//! This is the only part of the library that starts a thread or reads a clock. It needs the
//! `runner` feature.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, SystemTime};

use crossbeam_queue::ArrayQueue;
use crossbeam_utils::Backoff;

use super::Monitor;
use crate::{Command, Reason, Timestamp};

/// Where the monitor's time comes from.
pub trait Clock: Send + 'static {
    /// The time now.
    fn now(&mut self) -> Timestamp;
}

/// For a replay or a sequenced log: time moves only with the checkers' inputs and the commands.
#[derive(Clone, Copy, Debug)]
pub struct InputClock;

impl Clock for InputClock {
    fn now(&mut self) -> Timestamp {
        Timestamp::MIN
    }
}

/// UTC from the processor's cycle counter, set by the system clock each second. It never goes back.
#[derive(Clone, Debug)]
pub struct SystemClock {
    cycles: quanta::Clock,
    anchor: (quanta::Instant, Timestamp),
    latest: Timestamp,
}

impl Default for SystemClock {
    /// The first one in a process calibrates for up to 200 ms.
    fn default() -> SystemClock {
        let cycles = quanta::Clock::new();
        SystemClock { anchor: (cycles.now(), utc()), cycles, latest: Timestamp::MIN }
    }
}

fn utc() -> Timestamp {
    Timestamp::from_nanos(0).after(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default())
}

impl Clock for SystemClock {
    fn now(&mut self) -> Timestamp {
        let instant = self.cycles.now();
        if instant.duration_since(self.anchor.0) >= Duration::from_secs(1) {
            self.anchor = (instant, utc());
        }
        self.latest = self.latest.max(self.anchor.1.after(instant.duration_since(self.anchor.0)));
        self.latest
    }
}

type Job = Box<dyn FnOnce(&mut Monitor, Timestamp) + Send>;

/// `None` asks the thread to stop.
type Jobs = ArrayQueue<Option<Job>>;

/// A monitor's thread. Dropping it stops the thread.
#[derive(Debug)]
pub struct Runner {
    operator: Operator,
    thread: Option<JoinHandle<Monitor>>,
    is_pinned: bool,
}

/// Reaches a running monitor from any thread. Each call allocates and waits for the answer, so keep
/// it off the matching thread.
#[derive(Clone, Debug)]
pub struct Operator(std::sync::Weak<Jobs>);

impl Runner {
    /// Starts the thread. With a core it is pinned there and spins; if pinning fails, or with no
    /// core, it yields when it is idle.
    pub fn spawn(
        mut monitor: Monitor,
        mut clock: impl Clock,
        core: Option<usize>,
    ) -> io::Result<Runner> {
        let jobs = Arc::new(Jobs::new(256));
        let operator = Operator(Arc::downgrade(&jobs));
        let (report, pinned) = sync_channel(1);
        let thread =
            thread::Builder::new().name("limitgate-monitor".to_owned()).spawn(move || {
                let is_pinned = core
                    .is_some_and(|id| core_affinity::set_for_current(core_affinity::CoreId { id }));
                _ = report.send(is_pinned);
                let idle = Backoff::new();
                loop {
                    let now = clock.now();
                    match jobs.pop() {
                        Some(Some(job)) => job(&mut monitor, now),
                        Some(None) => return monitor,
                        None if monitor.poll(now) => {}
                        None => {
                            if is_pinned {
                                std::hint::spin_loop()
                            } else {
                                idle.snooze()
                            }
                            continue;
                        }
                    }
                    idle.reset();
                }
            })?;
        Ok(Runner { operator, thread: Some(thread), is_pinned: pinned.recv().unwrap_or(false) })
    }

    /// Whether the thread is on the core that was asked for.
    pub fn is_pinned(&self) -> bool {
        self.is_pinned
    }

    /// False once a job or the clock has panicked.
    pub fn is_running(&self) -> bool {
        self.thread.as_ref().is_some_and(|thread| !thread.is_finished())
    }

    /// A handle for commands, which can be cloned.
    pub fn operator(&self) -> &Operator {
        &self.operator
    }

    /// Stops the thread and gives the monitor back, unless a job or the clock panicked.
    pub fn stop(mut self) -> Option<Monitor> {
        self.join()
    }

    fn join(&mut self) -> Option<Monitor> {
        self.operator.submit(None);
        self.thread.take()?.join().ok()
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        self.join();
    }
}

impl Operator {
    /// Has the monitor obey a command at its own time. It is `stale` if the monitor has stopped.
    pub fn command(&self, symbol: &str, command: Command) -> Result<(), Reason> {
        let symbol = symbol.to_owned();
        self.call(move |monitor, now| monitor.command(&symbol, command, now))
            .unwrap_or(Err(Reason::Stale))
    }

    /// Runs `work` on the monitor's thread, with its time: to connect a checker or take a snapshot.
    /// `None` if the monitor has stopped.
    pub fn call<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Monitor, Timestamp) -> T + Send + 'static,
    ) -> Option<T> {
        let (reply, answer): (SyncSender<T>, _) = sync_channel(1);
        self.submit(Some(Box::new(move |monitor, now| drop(reply.send(work(monitor, now))))));
        answer.recv().ok()
    }

    fn submit(&self, mut job: Option<Job>) {
        while let Some(Err(refused)) = self.0.upgrade().map(|jobs| jobs.push(job.take())) {
            job = refused;
            thread::yield_now();
        }
    }
}
