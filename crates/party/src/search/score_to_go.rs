//! An estimate of the score still to come after each party, from a backward pass.
//!
//! The estimate tells a pass where to spend its work. Schedules and bounds are valid without it.

use std::ops::Range;

use super::delivery::Delivery;
use super::event_dag::EventDag;
use super::label_tree::LabelTree;
use super::source_filter::SourceFilter;
use super::work::{Budget, WorkCredit, cost};
use crate::Deadline;
use crate::problem::{Cakes, Score, Time};

/// A party of the earlier schedule tries this many sources even when no credit is left.
const MIN_SOURCES: usize = 8;

/// Legs span many events, so this pass prefetches further ahead than a forward pass does.
const PREFETCH_DISTANCE: usize = 32;

/// Where many parties overlap, legs span even more. Each source is prefetched this many sources ahead.
const PREFETCHED_SOURCES: usize = 6;

/// The estimated score to go after one event.
#[derive(Clone, Copy, Default)]
struct ScoreEstimate {
    empty_handed: Score,
    /// The estimate with unlimited cakes in hand.
    loaded: Score,
    /// If the event is on the earlier pass's best path, its predecessor on that path.
    previous_on_path: Option<u32>,
}

pub(super) struct ScoreToGo {
    estimates: Vec<ScoreEstimate>,
    /// The work of the backward pass.
    pub(super) work: u64,
}

impl ScoreToGo {
    /// Follows legs backwards from the parties on or near `earlier`'s best schedule.
    pub(super) fn new(
        dag: &EventDag<'_>,
        earlier: &LabelTree,
        budget: Budget,
        deadline: Deadline,
    ) -> Self {
        let count = dag.events.len();
        let mut to_go = Self { estimates: vec![ScoreEstimate::default(); count], work: 0 };
        let path = earlier.path();
        for pair in path.windows(2) {
            to_go.estimates[pair[1].event as usize].previous_on_path = Some(pair[0].event);
            if pair[1].shop.is_none() && pair[1].resources.cakes > 0 {
                to_go.estimates[pair[0].event as usize].loaded = Score::MAX;
            }
        }
        let source_filter = SourceFilter::new(dag, earlier, &path);
        let mut credit = WorkCredit::new(budget, dag);
        let mut best_total = earlier.score();
        let next_here = dag.next_in_same_cell();
        for event in (1..count).rev().take_while(|event| !deadline.has_passed_at_step(*event)) {
            dag.prefetch(event.wrapping_sub(PREFETCH_DISTANCE));
            if let Some(next) = next_here[event] {
                to_go.improve(event, next, dag.events[next].length);
            }
            let score = earlier.resources_at(event).map(|resources| resources.score);
            if let Some(score) = score {
                best_total = to_go.best_total_after(best_total, event, score);
                let (parent, gain) = earlier.last_leg(event);
                to_go.improve(parent, event, gain);
            }
            let mut work = 0;
            if to_go.is_on_path(event) || credit.allowance() > 0 {
                let threshold = to_go.threshold(event, best_total, credit.margin());
                let sources = source_filter
                    .sources(event, MIN_SOURCES + (credit.allowance() / cost::SHOP_LEG) as usize);
                if to_go.is_on_path(event) || score >= Some(threshold) {
                    work += to_go.try_shop_legs(dag, sources.clone(), event);
                    work += to_go.try_direct_legs(dag, sources, event);
                } else if let Some(first) =
                    source_filter.first_to_reach(threshold, event, sources, &mut work)
                {
                    work += to_go.try_direct_legs(dag, first..event, event);
                }
            }
            credit.spend(work);
            credit.advance(dag.events[event].end - dag.events[event - 1].end);
            to_go.work += work + cost::EVENT / 2;
        }
        to_go
    }

    /// Tries the shop legs from `sources` into `event`. Returns the work done.
    fn try_shop_legs(&mut self, dag: &EventDag<'_>, sources: Range<usize>, event: usize) -> u64 {
        let future = self.estimates[event].empty_handed;
        let mut work = 0;
        for delivery in Delivery::all(dag, dag.events[event]) {
            // An earlier source gains at least as much, so its gain is an upper bound for later sources.
            let mut max_gain = delivery.max_gain(dag.events[event].length);
            for source in sources.clone() {
                work += cost::SOURCE;
                if future + max_gain <= self.estimates[source].empty_handed {
                    continue;
                }
                work += cost::SHOP_LEG;
                let origin = dag.events[source];
                if let Some(later) = dag.events.get(source + PREFETCHED_SOURCES) {
                    dag.shop_table.prefetch_time(delivery.shop(), later.node);
                }
                max_gain = delivery.best_purchase(origin.end).gain();
                if max_gain == 0 {
                    break;
                }
                if future + max_gain > self.estimates[source].empty_handed {
                    work += cost::SHOP_LEG;
                    self.improve(source, event, delivery.best_purchase_after(dag, origin).gain());
                }
            }
        }
        work
    }

    /// Like [`Self::try_shop_legs`] for direct legs, which are assumed to take their lower estimates.
    fn try_direct_legs(&mut self, dag: &EventDag<'_>, sources: Range<usize>, event: usize) -> u64 {
        let (target, future) = (dag.events[event], self.estimates[event].empty_handed);
        let trips = dag.router.trips();
        for source in sources.clone() {
            let origin = dag.events[source];
            let route = trips.ideal_route(origin.node, target.node);
            let stay = target.stay(origin.end + route.time(0));
            if stay == 0 {
                continue;
            }
            if future + stay > self.estimates[source].empty_handed {
                let walk = dag.shop_table.min_time(origin.node, target.node);
                self.improve(source, event, stay.min(target.stay(origin.end + walk)));
            }
            // The load grows as the square root of the time. So a trip that is late anyway earns
            // most when it takes a third of the spare time. One more cake allows for rounding.
            let spare = target.end - origin.end - route.time(0);
            let stay = stay.min(spare - spare / 3);
            let load = route.heaviest_within(target.end - origin.end - stay).unwrap_or(0);
            let loaded = &mut self.estimates[source].loaded;
            *loaded = (future + stay * (Score::from(load) + 2)).max(*loaded);
        }
        sources.len() as u64 * cost::PAIR
    }

    fn improve(&mut self, source: usize, target: usize, gain: Score) {
        if gain > 0 {
            let future = self.estimates[target].empty_handed + gain;
            self.estimates[source].empty_handed = self.estimates[source].empty_handed.max(future);
        }
    }

    pub(super) fn previous_on_path(&self, event: usize) -> Option<usize> {
        self.estimates[event].previous_on_path.map(|previous| previous as usize)
    }

    fn is_on_path(&self, event: usize) -> bool {
        self.previous_on_path(event).is_some()
    }

    /// The best total after `event` was reached with `score`. The total is reset at each party of
    /// the earlier schedule, so that errors of the estimate do not add up.
    pub(super) fn best_total_after(&self, best_total: Score, event: usize, score: Score) -> Score {
        let total = score + self.estimates[event].empty_handed;
        if self.is_on_path(event) { total } else { total.max(best_total) }
    }

    /// The score that `event` needs to come within `margin` of `best_total`.
    pub(super) fn threshold(&self, event: usize, best_total: Score, margin: Score) -> Score {
        best_total.saturating_sub(self.estimates[event].empty_handed.saturating_add(margin))
    }

    /// How many cakes in hand after `event` look useful, when each may earn `cake_value`.
    pub(super) fn useful_cakes(&self, event: usize, cake_value: Time, margin: Score) -> Cakes {
        let ScoreEstimate { empty_handed, loaded, .. } = self.estimates[event];
        let cakes = loaded.saturating_add(margin).saturating_sub(empty_handed) / cake_value.max(1);
        cakes.try_into().unwrap_or(Cakes::MAX)
    }
}
