//! Spreads a fixed amount of work evenly over a pass.
//!
//! Work is counted, not timed, so the result is the same on any machine. One unit is about a
//! nanosecond on a current processor.

use super::event_dag::EventDag;
use crate::Deadline;
use crate::problem::{Score, Time};

/// The work of each kind of step.
pub(super) mod cost {
    /// Comparing two labels.
    pub(crate) const COMPARISON: u64 = 3;
    /// Scanning one source of a direct leg.
    pub(crate) const SOURCE: u64 = 5;
    /// Bounding the legs from one region.
    pub(crate) const REGION: u64 = 30;
    /// The fixed cost of visiting an event.
    pub(crate) const EVENT: u64 = 300;
    /// A first estimate of the trip between two cells.
    pub(crate) const PAIR: u64 = 25;
    /// Finding the best load for one departure from a shop.
    pub(crate) const SHOP_LEG: u64 = 30;
    /// Keeping a label. This cost also bounds the memory for labels.
    pub(crate) const LABEL: u64 = 100;
    /// A better estimate of a trip with one load.
    pub(crate) const ESTIMATE: u64 = 160;
    /// Starting an A* search. Each node that the search settles costs `SETTLED_NODE` more.
    pub(crate) const SEARCH: u64 = 300;
    pub(crate) const SETTLED_NODE: u64 = 80;
}

/// The margin halves with each level of credit that is lost.
const LEVELS: u64 = 7;

/// The initial credit is the work divided by this. It pays for a period with many parties.
const INITIAL_DIVISOR: u64 = 4;

/// Once the work is capped, credit can be saved up for at most this many events.
const CAPPED_EVENTS: u64 = 2_000;

/// One event may spend the credit divided by this, so that some is left for the next event.
const ALLOWANCE_DIVISOR: u64 = 4;

/// Under this percentage of the initial credit, the test is clearly too large to search exhaustively.
const EXHAUSTIVE_PERCENT: f64 = 87.5;

/// The margin is widest down to this percentage of the initial credit, so small dips cost nothing.
const WIDEST_MARGIN_PERCENT: u64 = 75;

/// Long loaded searches stop under this percentage of the initial credit, before the margin is narrow.
const LONG_SEARCH_PERCENT: f64 = 62.5;

/// What a pass may spend on optional work.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub(crate) work: u64,
    /// The widest margin. The unit is one cake at the longest party.
    pub(crate) margin: u64,
    /// Whether to use an unlimited margin for as long as the credit allows it.
    pub(crate) is_exhaustive: bool,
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

pub(super) struct WorkCredit {
    widest_margin: Score,
    /// The credit at the start of the pass.
    initial: u64,
    /// Half of the remaining work is credited per event, and half per unit of time, because a
    /// sparse period has few events but much of the score.
    per_event: u64,
    per_time: f64,
    balance: i64,
    /// Whether the work so far suggests that the instance can be searched exhaustively.
    is_exhaustive: bool,
}

impl WorkCredit {
    pub(super) fn new(budget: Budget, dag: &EventDag<'_>) -> Self {
        let Budget { work, margin, is_exhaustive } = budget;
        let initial = work / INITIAL_DIVISOR;
        let half = (work - initial) / 2;
        Self {
            widest_margin: margin.saturating_mul(dag.longest()),
            initial,
            per_event: half / dag.events.len() as u64,
            per_time: half as f64 / dag.horizon().max(1) as f64,
            balance: initial as i64,
            is_exhaustive,
        }
    }

    /// Adds the credit for an event that ends `time` after the previous one.
    pub(super) fn advance(&mut self, time: Time) {
        self.balance += self.per_event as i64 + (self.per_time * time as f64) as i64;
    }

    pub(super) fn earn(&mut self, work: u64) {
        self.balance += work as i64;
    }

    /// From now on, allows no more than `per_event` on average.
    pub(super) fn cap(&mut self, per_event: u64) {
        (self.per_event, self.per_time) = (per_event, 0.0);
        self.balance = self.balance.min((per_event * CAPPED_EVENTS) as i64);
    }

    pub(super) fn spend(&mut self, work: u64) {
        self.balance -= work as i64;
        self.is_exhaustive &= self.holds(EXHAUSTIVE_PERCENT);
    }

    /// Whether the credit is over this percentage of the initial credit.
    fn holds(&self, percent: f64) -> bool {
        self.balance as f64 > self.initial as f64 * percent / 100.0
    }

    /// The most that one event may spend.
    pub(super) fn allowance(&self) -> u64 {
        self.balance.max(0) as u64 / ALLOWANCE_DIVISOR
    }

    /// Whether there is credit for long searches with a load, which cost the most and seldom pay.
    pub(super) fn allows_long_searches(&self) -> bool {
        self.holds(LONG_SEARCH_PERCENT)
    }

    /// How far behind the best total a label may be and still look useful.
    pub(super) fn margin(&self) -> Score {
        if self.is_exhaustive {
            return Score::MAX;
        }
        let levels_held = (self.balance.max(0) as u64).saturating_mul(LEVELS)
            / (self.initial / 100 * WIDEST_MARGIN_PERCENT).max(1);
        self.widest_margin >> LEVELS.saturating_sub(levels_held + 1)
    }
}
