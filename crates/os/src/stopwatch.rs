//! A job's time by the clock, without the time that is not its own.

use std::time::{Duration, Instant, SystemTime};

/// Between two looks at a job: short enough that it gets little past a limit, long enough that looking
/// costs under 1 % of a core.
pub(super) const SAMPLING_INTERVAL: Duration = Duration::from_millis(20);
/// A watcher that wakes this much later than it should was frozen, and its job with it. A laptop's
/// lid, a paused virtual machine and a frozen cgroup send no signal.
const LEAST_FREEZE: Duration = Duration::from_millis(400);

pub(super) struct Stopwatch {
    started: Instant,
    /// By both clocks, since the steady one may stand still while the machine sleeps.
    last_look: (Instant, SystemTime),
    /// Time in which nothing could run.
    frozen: Duration,
}

impl Stopwatch {
    pub(super) fn start() -> Self {
        let started = Instant::now();
        Self { started, last_look: (started, SystemTime::now()), frozen: Duration::ZERO }
    }

    /// Call after each wait of at most `pause`. Says whether the job was held up meanwhile, which it
    /// surely was if the watcher `was_signalled`, and then takes that time off.
    pub(super) fn look(&mut self, pause: Duration, was_signalled: bool) -> bool {
        let (gap, calendar_gap) = (self.last_look.0.elapsed(), self.last_look.1.elapsed());
        self.last_look = (Instant::now(), SystemTime::now());
        let was_held = was_signalled || gap.max(calendar_gap.unwrap_or_default()) > LEAST_FREEZE;
        if was_held {
            self.frozen += gap.saturating_sub(pause);
        }
        was_held
    }

    /// The wall time of a job that has spent `cpu`. It is not charged for waiting on its tester, which has
    /// spent `tester_cpu` meanwhile.
    pub(super) fn wall(&self, cpu: Duration, tester_cpu: Duration) -> Duration {
        let wall = self.started.elapsed().saturating_sub(self.frozen);
        wall - tester_cpu.min(wall.saturating_sub(cpu))
    }
}
