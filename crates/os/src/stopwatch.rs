//! A job's wall-clock time, without suspensions and without the time spent waiting for a tester.

use std::time::{Duration, Instant, SystemTime};

/// The time between two samples of a job. It is short enough that a job cannot run far past a limit, and
/// long enough that sampling costs under 1 % of a core.
pub(super) const SAMPLING_INTERVAL: Duration = Duration::from_millis(20);
/// A gap this long between samples means that the supervisor and its job were frozen. A laptop that
/// sleeps, a paused virtual machine and a frozen cgroup send no signal.
const MIN_FREEZE: Duration = Duration::from_millis(400);

pub(super) struct Stopwatch {
    started: Instant,
    /// On both clocks, because the monotonic clock may stop while the machine sleeps.
    last_tick: (Instant, SystemTime),
    /// Time in which nothing could run.
    frozen: Duration,
}

impl Stopwatch {
    pub(super) fn start() -> Self {
        let started = Instant::now();
        Self { started, last_tick: (started, SystemTime::now()), frozen: Duration::ZERO }
    }

    /// Call after each wait of at most `pause`. Returns whether the job was suspended during the wait,
    /// and if so subtracts that time. `was_signalled` means that a signal has proved the suspension.
    pub(super) fn tick(&mut self, pause: Duration, was_signalled: bool) -> bool {
        let (gap, system_gap) = (self.last_tick.0.elapsed(), self.last_tick.1.elapsed());
        self.last_tick = (Instant::now(), SystemTime::now());
        let was_suspended = was_signalled || gap.max(system_gap.unwrap_or_default()) > MIN_FREEZE;
        if was_suspended {
            self.frozen += gap.saturating_sub(pause);
        }
        was_suspended
    }

    /// The wall-clock time of a job that has used `cpu`. The job is not charged for waiting for its
    /// tester, which has used `tester_cpu` in the same period.
    pub(super) fn wall(&self, cpu: Duration, tester_cpu: Duration) -> Duration {
        let wall = self.started.elapsed().saturating_sub(self.frozen);
        wall - tester_cpu.min(wall.saturating_sub(cpu))
    }
}
