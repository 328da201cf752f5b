//! The work that a forward pass has left to spend.

use super::event_dag::EventDag;
use super::mode::Mode;
use super::work::{Budget, WorkCredit};
use crate::Deadline;
use crate::problem::Time;

/// The credit that direct legs would earn if they made the whole score, and a cap on that credit.
const WALKS_WORK: u64 = 1_000_000_000;
const MAX_REWARDS: u64 = 500_000_000;

/// A relaxed pass reads the clock once in this many events.
const PACING_INTERVAL: usize = 32;

/// With fewer nanoseconds than this left per event, a relaxed pass caps its work to finish in time.
const SHORT_OF_TIME: u128 = 20_000;

/// The cap assumes this many nanoseconds per unit of work, which allows for a slow machine.
const PACING_DIVISOR: u64 = 4;

/// The work spent on one party so far.
#[derive(Clone, Copy, Default)]
pub(super) struct WorkDone {
    /// Finding the best shop leg. No budget limits this work.
    pub(super) best_shop_leg: u64,
    /// Looking at the other legs.
    pub(super) scanning: u64,
    /// Finding the true times of trips.
    pub(super) searching: u64,
}

pub(super) struct PassCredit {
    mode: Mode,
    /// Sets the margin. Pays for searches, and in a restricted pass also for scanning.
    pub(super) main: WorkCredit,
    /// Pays for scanning in the other modes, where a narrow margin would not reduce the scanning.
    scanning: WorkCredit,
    rewards_left: u64,
}

impl PassCredit {
    pub(super) fn new(mode: Mode, budget: Budget, scanning: u64, dag: &EventDag<'_>) -> Self {
        Self {
            mode,
            main: WorkCredit::new(budget, dag),
            scanning: WorkCredit::new(Budget { work: scanning, ..budget }, dag),
            rewards_left: MAX_REWARDS,
        }
    }

    /// Adds the credit for an event that ends `time` after the previous one. `events_left` includes it.
    pub(super) fn advance(&mut self, time: Time, events_left: usize, deadline: Deadline) {
        if self.mode == Mode::Relaxed && events_left.is_multiple_of(PACING_INTERVAL) {
            self.keep_pace(events_left, deadline);
        }
        self.main.advance(time);
        self.scanning.advance(time);
    }

    /// A relaxed pass gives no bound unless it finishes. So when time is short, the pass spreads the work
    /// that it can still afford over the remaining events, and assumes the best of the other legs.
    fn keep_pace(&mut self, events_left: usize, deadline: Deadline) {
        let Some(left) = deadline.remaining() else { return };
        let per_event = left.as_nanos() / events_left as u128;
        if per_event < SHORT_OF_TIME {
            let affordable = per_event as u64 / PACING_DIVISOR;
            self.scanning.cap(affordable);
            self.main.cap(affordable / PACING_DIVISOR);
        }
    }

    /// The part of `work` that counts against scanning more legs, and the allowance for that part.
    pub(super) fn spent_and_allowed(&self, work: WorkDone) -> (u64, u64) {
        match self.mode {
            Mode::Restricted => (work.scanning + work.searching, self.main.allowance()),
            Mode::Optimistic | Mode::Relaxed => (work.scanning, self.scanning.allowance()),
        }
    }

    pub(super) fn pay(&mut self, work: WorkDone) {
        if self.mode == Mode::Restricted {
            self.main.spend(work.searching + work.scanning);
        } else {
            self.main.spend(work.searching);
            self.scanning.spend(work.scanning);
        }
    }

    /// Direct legs earn almost nothing on most tests, and half the score on some. So the
    /// empty-handed pass starts with little credit for them, and earns more for each leg that adds
    /// a `part` of the final score.
    pub(super) fn reward_walk(&mut self, part: f64) {
        let reward = ((part * WALKS_WORK as f64) as u64).min(self.rewards_left);
        self.rewards_left -= reward;
        self.main.earn(reward);
    }
}
