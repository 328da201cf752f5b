//! An estimate of the score still to come after each party, from a backward pass.
//!
//! It tells a pass where to spend its work. No result depends on it for being valid.

use std::ops::Range;

use super::agenda::Agenda;
use super::delivery::Delivery;
use super::effort::{Budget, Effort, cost};
use super::label_tree::LabelTree;
use super::trail::Trail;
use crate::Deadline;
use crate::problem::{Cakes, Score, Time};

/// A party of the earlier schedule looks this far back even when no work is left.
const FEWEST_SOURCES: usize = 8;

/// Legs reach some way back, so this fetches further ahead than a forward pass does.
const PREFETCH_DISTANCE: usize = 32;

/// In a crowd they reach back further still, and each source is fetched this many before its turn.
const PREFETCHED_SOURCES: usize = 6;

/// What can still be made after one event.
#[derive(Clone, Copy, Default)]
struct Prospect {
    empty_handed: Score,
    /// With as many cakes in hand as he could wish for.
    loaded: Score,
    /// If the earlier pass's best path attends the event, the one that it attends before.
    previous_on_path: Option<u32>,
}

pub(super) struct ScoreToGo {
    prospects: Vec<Prospect>,
    /// What it cost to make.
    pub(super) work: u64,
}

impl ScoreToGo {
    /// Follows legs backwards from the parties on or near `earlier`'s best schedule.
    pub(super) fn new(
        agenda: &Agenda<'_>,
        earlier: &LabelTree,
        budget: Budget,
        deadline: Deadline,
    ) -> Self {
        let count = agenda.events.len();
        let mut to_go = Self { prospects: vec![Prospect::default(); count], work: 0 };
        let path = earlier.path();
        for pair in path.windows(2) {
            to_go.prospects[pair[1].event as usize].previous_on_path = Some(pair[0].event);
            if pair[1].shop.is_none() && pair[1].balance.cakes > 0 {
                to_go.prospects[pair[0].event as usize].loaded = Score::MAX;
            }
        }
        let trail = Trail::new(agenda, earlier, &path);
        let mut effort = Effort::new(budget, agenda);
        let mut standard = earlier.score();
        let next_here = agenda.next_in_same_cell();
        for event in (1..count).rev().take_while(|event| !deadline.has_passed_at_step(*event)) {
            agenda.prefetch(event.wrapping_sub(PREFETCH_DISTANCE));
            if let Some(next) = next_here[event] {
                to_go.improve(event, next, agenda.events[next].length);
            }
            let score = earlier.balance_at(event).map(|balance| balance.score);
            if let Some(score) = score {
                standard = to_go.standard_after(standard, event, score);
                let (parent, gain) = earlier.last_leg(event);
                to_go.improve(parent, event, gain);
            }
            let mut work = 0;
            if to_go.is_on_path(event) || effort.allowance() > 0 {
                let bar = to_go.bar(event, standard, effort.margin());
                let sources = trail.sources(
                    event,
                    FEWEST_SOURCES + (effort.allowance() / cost::SHOP_LEG) as usize,
                );
                if to_go.is_on_path(event) || score >= Some(bar) {
                    work += to_go.try_shop_legs(agenda, sources.clone(), event);
                    work += to_go.try_direct_legs(agenda, sources, event);
                } else if let Some(first) = trail.first_to_reach(bar, event, sources, &mut work) {
                    work += to_go.try_direct_legs(agenda, first..event, event);
                }
            }
            effort.spend(work);
            effort.move_on(agenda.events[event].end - agenda.events[event - 1].end);
            to_go.work += work + cost::EVENT / 2;
        }
        to_go
    }

    /// Tries the shop legs from `sources` into `event`. Returns the work done.
    fn try_shop_legs(&mut self, agenda: &Agenda<'_>, sources: Range<usize>, event: usize) -> u64 {
        let future = self.prospects[event].empty_handed;
        let mut work = 0;
        for delivery in Delivery::all(agenda, agenda.events[event]) {
            // An earlier source gains at least as much, so its gain bounds those that follow.
            let mut most_gain = delivery.most_gain(agenda.events[event].length);
            for source in sources.clone() {
                work += cost::START;
                if future + most_gain <= self.prospects[source].empty_handed {
                    continue;
                }
                work += cost::SHOP_LEG;
                let origin = agenda.events[source];
                if let Some(later) = agenda.events.get(source + PREFETCHED_SOURCES) {
                    agenda.shop_table.prefetch_time(delivery.shop(), later.node);
                }
                most_gain = delivery.best_purchase(origin.end).gain();
                if most_gain == 0 {
                    break;
                }
                if future + most_gain > self.prospects[source].empty_handed {
                    work += cost::SHOP_LEG;
                    self.improve(
                        source,
                        event,
                        delivery.best_purchase_after(agenda, origin).gain(),
                    );
                }
            }
        }
        work
    }

    /// The same for direct legs, which are taken to be as fast as they might be.
    fn try_direct_legs(&mut self, agenda: &Agenda<'_>, sources: Range<usize>, event: usize) -> u64 {
        let (target, future) = (agenda.events[event], self.prospects[event].empty_handed);
        let links = agenda.router.links();
        for source in sources.clone() {
            let origin = agenda.events[source];
            let route = links.ideal_route(origin.node, target.node);
            let stay = target.stay(origin.end + route.time(0));
            if stay == 0 {
                continue;
            }
            if future + stay > self.prospects[source].empty_handed {
                let walk = agenda.shop_table.least_time(origin.node, target.node);
                self.improve(source, event, stay.min(target.stay(origin.end + walk)));
            }
            // The load grows as the root of the time, so a trip that is late anyway pays best
            // when it takes a third of what there is. One cake more allows for rounding.
            let spare = target.end - origin.end - route.time(0);
            let stay = stay.min(spare - spare / 3);
            let load = route.heaviest_within(target.end - origin.end - stay).unwrap_or(0);
            let loaded = &mut self.prospects[source].loaded;
            *loaded = (future + stay * (Score::from(load) + 2)).max(*loaded);
        }
        sources.len() as u64 * cost::PAIR
    }

    fn improve(&mut self, source: usize, target: usize, gain: Score) {
        if gain > 0 {
            let future = self.prospects[target].empty_handed + gain;
            self.prospects[source].empty_handed = self.prospects[source].empty_handed.max(future);
        }
    }

    pub(super) fn previous_on_path(&self, event: usize) -> Option<usize> {
        self.prospects[event].previous_on_path.map(|previous| previous as usize)
    }

    fn is_on_path(&self, event: usize) -> bool {
        self.previous_on_path(event).is_some()
    }

    /// The best total in sight, given that `event` was reached with `score`. It starts afresh at
    /// each party of the earlier schedule, so that errors of the estimate do not add up.
    pub(super) fn standard_after(&self, standard: Score, event: usize, score: Score) -> Score {
        let total = score + self.prospects[event].empty_handed;
        if self.is_on_path(event) { total } else { total.max(standard) }
    }

    /// The score that `event` needs to come within `margin` of the `standard`.
    pub(super) fn bar(&self, event: usize, standard: Score, margin: Score) -> Score {
        standard.saturating_sub(self.prospects[event].empty_handed.saturating_add(margin))
    }

    /// How many cakes in hand after `event` look useful, when each may earn `worth`.
    pub(super) fn useful_cakes(&self, event: usize, worth: Time, margin: Score) -> Cakes {
        let Prospect { empty_handed, loaded, .. } = self.prospects[event];
        let cakes = loaded.saturating_add(margin).saturating_sub(empty_handed) / worth.max(1);
        cakes.try_into().unwrap_or(Cakes::MAX)
    }
}
