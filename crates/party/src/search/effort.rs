//! Spreading a fixed amount of work evenly over a pass.
//!
//! Work is counted, not timed, so the result is the same on any machine. One unit is about a
//! nanosecond on a current processor.

use super::agenda::Agenda;
use crate::Deadline;
use crate::problem::{Score, Time};

/// The work of each kind of step.
pub(super) mod cost {
    /// Comparing two labels.
    pub(crate) const COMPARISON: u64 = 3;
    /// Passing over a party that a leg could start from.
    pub(crate) const START: u64 = 5;
    /// Bounding the legs from one region.
    pub(crate) const REGION: u64 = 30;
    /// What every event costs a pass.
    pub(crate) const EVENT: u64 = 300;
    /// A first look at the trip between two cells.
    pub(crate) const PAIR: u64 = 25;
    /// Finding the best load for one departure from a shop.
    pub(crate) const SHOP_LEG: u64 = 30;
    /// Keeping a label. This bounds their memory too.
    pub(crate) const LABEL: u64 = 100;
    /// A closer look at a trip with one load.
    pub(crate) const ESTIMATE: u64 = 160;
    /// Starting an A* search, and each node that it settles.
    pub(crate) const SEARCH: u64 = 300;
    pub(crate) const SETTLED_NODE: u64 = 80;
}

/// The margin halves with each level of credit that is lost.
const LEVELS: u64 = 7;

/// One part in this many of the work is in hand at the start, to pay for a crowded stretch.
const ADVANCE_DIVISOR: u64 = 4;

/// Rationed work may be saved up for this many events.
const RATIONED_ADVANCE: u64 = 2_000;

/// One event may spend one part in this many of the credit, so that some is left for the next.
const ALLOWANCE_DIVISOR: u64 = 4;

/// Under this percentage of the advance, the test is plainly too large to search in full.
const AMPLE_PERCENT: f64 = 87.5;

/// The margin is widest down to this percentage of the advance, so that small dips cost nothing.
const WIDEST_MARGIN_PERCENT: u64 = 75;

/// Long loaded searches stop under this percentage of the advance, before the margin is narrow.
const LUXURY_PERCENT: f64 = 62.5;

/// What a pass may spend on work that it could do without.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub(crate) work: u64,
    /// The widest margin, counted in cakes at the longest party.
    pub(crate) margin: u64,
    /// Whether to do without any margin for as long as the work allows it.
    pub(crate) tries_all: bool,
}

/// When a whole search must end.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub work: u64,
    pub deadline: Deadline,
}

impl Limit {
    pub(super) fn spend(&mut self, work: u64) {
        self.work = self.work.saturating_sub(work);
    }
}

pub(super) struct Effort {
    widest_margin: Score,
    /// What is in hand at the start.
    advance: u64,
    /// Half of the rest comes with the events, and half with the time between them, since a
    /// sparse stretch has few events and much of the score.
    per_event: u64,
    per_time: f64,
    credit: i64,
    /// Whether the work so far suggests that the instance can be searched in full.
    is_ample: bool,
}

impl Effort {
    pub(super) fn new(Budget { work, margin, tries_all }: Budget, agenda: &Agenda<'_>) -> Self {
        let advance = work / ADVANCE_DIVISOR;
        let half = (work - advance) / 2;
        Self {
            widest_margin: margin.saturating_mul(agenda.longest()),
            advance,
            per_event: half / agenda.events.len() as u64,
            per_time: half as f64 / agenda.horizon().max(1) as f64,
            credit: advance as i64,
            is_ample: tries_all,
        }
    }

    /// Moves on to an event that ends `time` from the last.
    pub(super) fn move_on(&mut self, time: Time) {
        self.credit += self.per_event as i64 + (self.per_time * time as f64) as i64;
    }

    pub(super) fn earn(&mut self, work: u64) {
        self.credit += work as i64;
    }

    /// From now on, allows no more than `per_event` on average.
    pub(super) fn ration(&mut self, per_event: u64) {
        (self.per_event, self.per_time) = (per_event, 0.0);
        self.credit = self.credit.min((per_event * RATIONED_ADVANCE) as i64);
    }

    pub(super) fn spend(&mut self, work: u64) {
        self.credit -= work as i64;
        self.is_ample &= self.holds(AMPLE_PERCENT);
    }

    /// Whether the credit is over this percentage of the advance.
    fn holds(&self, percent: f64) -> bool {
        self.credit as f64 > self.advance as f64 * percent / 100.0
    }

    /// The most that one event may spend.
    pub(super) fn allowance(&self) -> u64 {
        self.credit.max(0) as u64 / ALLOWANCE_DIVISOR
    }

    /// Whether there is credit for long searches with a load, which cost the most and seldom pay.
    pub(super) fn allows_luxuries(&self) -> bool {
        self.holds(LUXURY_PERCENT)
    }

    /// How far behind the best a state may look and still get attention.
    pub(super) fn margin(&self) -> Score {
        if self.is_ample {
            return Score::MAX;
        }
        let levels_held = (self.credit.max(0) as u64).saturating_mul(LEVELS)
            / (self.advance / 100 * WIDEST_MARGIN_PERCENT).max(1);
        self.widest_margin >> LEVELS.saturating_sub(levels_held + 1)
    }
}
