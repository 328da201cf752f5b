//! Uses an earlier pass to choose the sources that the backward pass tries for a party.

use std::ops::Range;

use super::event_dag::EventDag;
use super::label::Label;
use super::label_tree::LabelTree;
use super::prefix_maxima::PrefixMaxima;
use super::work::cost;
use crate::problem::{Cakes, Score, Time};
use crate::routing::Trip;

/// A leg that skips this many shop visits of the best schedule is not tried.
const SHOP_VISITS_BACK: usize = 3;

pub(super) struct SourceFilter<'a> {
    dag: &'a EventDag<'a>,
    earlier: &'a LabelTree,
    /// The events that the best schedule reaches from a shop, in order.
    shop_visits: Vec<usize>,
    /// For each event, the highest label bound at that event or before it.
    maxima: PrefixMaxima,
}

impl<'a> SourceFilter<'a> {
    pub(super) fn new(dag: &'a EventDag<'a>, earlier: &'a LabelTree, path: &[Label]) -> Self {
        let from_shops = path.iter().filter(|label| label.shop.is_some());
        let shop_visits = from_shops.map(|label| label.event as usize).collect();
        let mut maxima = PrefixMaxima::with_capacity(dag.events.len());
        for (index, event) in dag.events.iter().enumerate() {
            let label_bound =
                earlier.resources_at(index).map_or(0, |at| at.label_bound(event.cake_value));
            maxima.push(index, event.end, label_bound);
        }
        Self { dag, earlier, shop_visits, maxima }
    }

    /// The events that a good leg into `event` may start from: the latest `count` of them.
    pub(super) fn sources(&self, event: usize, count: usize) -> Range<usize> {
        let visits = self.shop_visits.partition_point(|&visit| visit < event);
        let first = visits.checked_sub(SHOP_VISITS_BACK).map_or(0, |visit| self.shop_visits[visit]);
        first.max(event.saturating_sub(count))..event
    }

    /// The first of `sources` from which a direct leg might give `event` a score of `threshold`. The
    /// earlier pass may have lacked the budget or the cakes for that leg. Adds the cost to `work`.
    pub(super) fn first_to_reach(
        &self,
        threshold: Score,
        event: usize,
        sources: Range<usize>,
        work: &mut u64,
    ) -> Option<usize> {
        let target = self.dag.events[event];
        let first = self.maxima.first_to_reach(threshold.saturating_sub(target.length), event);
        (sources.start.max(first)..sources.end).find(|&source| {
            *work += cost::SOURCE;
            self.load_to_reach(threshold, source, target.length).is_some_and(|load| {
                let origin = self.dag.events[source];
                let trip = Trip { from: origin.node, to: target.node, load };
                // Missing over half of the party loses more than this rough test allows for.
                let fits = |time: Time| 2 * target.stay(origin.end + time) > target.length;
                let trips = self.dag.router.trips();
                *work += cost::PAIR;
                fits(trips.ideal_route(trip.from, trip.to).time(load)) && {
                    *work += cost::ESTIMATE;
                    fits(trips.estimate(trip).least)
                }
            })
        })
    }

    /// The fewest of the cakes from `source` that score `threshold` at a party of this `length`.
    fn load_to_reach(&self, threshold: Score, source: usize, length: Time) -> Option<Cakes> {
        let resources = self.earlier.resources_at(source)?;
        (resources.after(resources.cakes, length).score >= threshold).then(|| {
            let rise = length.saturating_sub(Time::from(resources.price)).max(1);
            threshold.saturating_sub(resources.score + length).div_ceil(rise) as Cakes
        })
    }
}
