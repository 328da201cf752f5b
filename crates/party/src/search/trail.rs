//! What an earlier pass says about where the legs into a party can start.

use std::ops::Range;

use super::agenda::Agenda;
use super::effort::cost;
use super::label::Label;
use super::label_tree::LabelTree;
use super::records::PromiseRecords;
use crate::problem::{Cakes, Score, Time};
use crate::routing::Trip;

/// A leg that skips this many shop visits of the best schedule is not worth a look.
const SHOP_VISITS_BACK: usize = 3;

pub(super) struct Trail<'a> {
    agenda: &'a Agenda<'a>,
    earlier: &'a LabelTree,
    /// The events that the best schedule reaches from a shop, in order.
    shop_visits: Vec<usize>,
    /// For each event, the best promise at it or before.
    records: PromiseRecords,
}

impl<'a> Trail<'a> {
    pub(super) fn new(agenda: &'a Agenda<'a>, earlier: &'a LabelTree, path: &[Label]) -> Self {
        let from_shops = path.iter().filter(|label| label.shop.is_some());
        let shop_visits = from_shops.map(|label| label.event as usize).collect();
        let mut records = PromiseRecords::with_capacity(agenda.events.len());
        for (index, event) in agenda.events.iter().enumerate() {
            let promise = earlier.balance_at(index).map_or(0, |at| at.promise(event.worth));
            records.push(index, event.end, promise);
        }
        Self { agenda, earlier, shop_visits, records }
    }

    /// The events that a good leg into `event` may start from: the latest `most` of them.
    pub(super) fn sources(&self, event: usize, most: usize) -> Range<usize> {
        let visits = self.shop_visits.partition_point(|&visit| visit < event);
        let first = visits.checked_sub(SHOP_VISITS_BACK).map_or(0, |visit| self.shop_visits[visit]);
        first.max(event.saturating_sub(most))..event
    }

    /// The first of `sources` from which a direct leg might give `event` a score of `bar`. The
    /// earlier pass may have lacked the work for it, or the cakes. Adds its own work to `work`.
    pub(super) fn first_to_reach(
        &self,
        bar: Score,
        event: usize,
        sources: Range<usize>,
        work: &mut u64,
    ) -> Option<usize> {
        let target = self.agenda.events[event];
        let first = self.records.first_to_reach(bar.saturating_sub(target.length), event);
        (sources.start.max(first)..sources.end).find(|&source| {
            *work += cost::START;
            self.load_to_reach(bar, source, target.length).is_some_and(|load| {
                let origin = self.agenda.events[source];
                let trip = Trip { from: origin.node, to: target.node, load };
                // Arriving after half time loses more than this rough test allows for.
                let fits = |time: Time| 2 * target.stay(origin.end + time) > target.length;
                let links = self.agenda.router.links();
                *work += cost::PAIR;
                fits(links.ideal_route(trip.from, trip.to).time(load)) && {
                    *work += cost::ESTIMATE;
                    fits(links.estimate(trip).least)
                }
            })
        })
    }

    /// The fewest of the cakes from `source` that score `bar` at a party of this `length`.
    fn load_to_reach(&self, bar: Score, source: usize, length: Time) -> Option<Cakes> {
        let balance = self.earlier.balance_at(source)?;
        (balance.after(balance.cakes, length).score >= bar).then(|| {
            let rise = length.saturating_sub(Time::from(balance.price)).max(1);
            bar.saturating_sub(balance.score + length).div_ceil(rise) as Cakes
        })
    }
}
