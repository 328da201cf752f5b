//! What a forward pass has left to spend.

use super::agenda::Agenda;
use super::effort::{Budget, Effort};
use super::mode::Mode;
use crate::Deadline;
use crate::problem::Time;

/// The work that walks would earn if they made the whole score, and the most that they may earn.
const WALKS_WORK: u64 = 1_000_000_000;
const MOST_REWARDS: u64 = 500_000_000;

/// A relaxed pass looks at the clock after this many events.
const PACING_INTERVAL: usize = 32;

/// With fewer nanoseconds than this for each event, it must ration its work to be sure of ending.
const SHORT_OF_TIME: u128 = 20_000;

/// It then counts on one unit of work in this many nanoseconds, which allows for a slow machine.
const PACING_DIVISOR: u64 = 4;

/// What one party has cost so far.
#[derive(Clone, Copy, Default)]
pub(super) struct WorkDone {
    /// On the best shop leg, which no budget limits.
    pub(super) shopping: u64,
    /// On looking at other legs.
    pub(super) scanning: u64,
    /// On finding the true times of trips.
    pub(super) searching: u64,
}

pub(super) struct Accounts {
    mode: Mode,
    /// Sets the margin. It pays for searches, and in a restricted pass for scanning too.
    pub(super) effort: Effort,
    /// Pays for scanning in the other modes, where a narrow margin would save none.
    scanning: Effort,
    rewards_left: u64,
}

impl Accounts {
    pub(super) fn new(mode: Mode, budget: Budget, scanning: u64, agenda: &Agenda<'_>) -> Self {
        Self {
            mode,
            effort: Effort::new(budget, agenda),
            scanning: Effort::new(Budget { work: scanning, ..budget }, agenda),
            rewards_left: MOST_REWARDS,
        }
    }

    /// Moves on to an event that ends `time` after the last, and has `events_left` from it on.
    pub(super) fn move_on(&mut self, time: Time, events_left: usize, deadline: Deadline) {
        if self.mode == Mode::Relaxed && events_left.is_multiple_of(PACING_INTERVAL) {
            self.keep_pace(events_left, deadline);
        }
        self.effort.move_on(time);
        self.scanning.move_on(time);
    }

    /// A relaxed pass bounds nothing unless it ends. So once time is short, it spreads what it can
    /// still afford over the events that are left, and assumes the best of the rest.
    fn keep_pace(&mut self, events_left: usize, deadline: Deadline) {
        let Some(left) = deadline.remaining() else { return };
        let per_event = left.as_nanos() / events_left as u128;
        if per_event < SHORT_OF_TIME {
            let affordable = per_event as u64 / PACING_DIVISOR;
            self.scanning.ration(affordable);
            self.effort.ration(affordable / PACING_DIVISOR);
        }
    }

    /// The part of `work` that counts against looking at more legs, and the most that it may be.
    pub(super) fn spent_and_allowed(&self, work: WorkDone) -> (u64, u64) {
        match self.mode {
            Mode::Restricted => (work.scanning + work.searching, self.effort.allowance()),
            Mode::Optimistic | Mode::Relaxed => (work.scanning, self.scanning.allowance()),
        }
    }

    pub(super) fn pay(&mut self, work: WorkDone) {
        if self.mode == Mode::Restricted {
            self.effort.spend(work.searching + work.scanning);
        } else {
            self.effort.spend(work.searching);
            self.scanning.spend(work.scanning);
        }
    }

    /// Walks from party to party earn next to nothing on most tests, and half the score on some.
    /// So the empty-handed pass starts with little work for them, and earns more for each that
    /// adds a `part` of the final score.
    pub(super) fn reward_walk(&mut self, part: f64) {
        let reward = ((part * WALKS_WORK as f64) as u64).min(self.rewards_left);
        self.rewards_left -= reward;
        self.effort.earn(reward);
    }
}
