//! Legs whose time is not in the atlas. They are estimated first, and searched only if they matter.

use std::ops::RangeInclusive;

use super::{IncomingLegs, cost};
use crate::problem::{Cakes, Time};
use crate::routing::{Node, Route, Trip};
use crate::search::label::{Label, LabelId, Resources};
use crate::search::mode::Mode;

/// A loaded search over more steps than this settles many hundreds of nodes.
const SHORT_TRIP: u16 = 40;

/// A trip to the party, either from a label's own party or from a shop that the label walked to.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub(super) from: Node,
    pub(super) shop: Option<u8>,
    pub(super) departure: Time,
    pub(super) parent: LabelId,
    pub(super) resources: Resources,
}

impl IncomingLegs<'_, '_> {
    fn stay_after(&self, leg: Leg, time: Time) -> Time {
        self.event.stay(leg.departure.saturating_add(time))
    }

    /// Branch and bound: no load in the range beats the heaviest load with the lightest load's
    /// stay. Heavy loads go first, because a load that is on time dominates all lighter loads.
    pub(super) fn add_loads(&mut self, leg: Leg, loads: RangeInclusive<Cakes>) {
        let (lightest, mut heaviest) = loads.into_inner();
        let trip = Trip { from: leg.from, to: self.event.node, load: lightest };
        self.work.scanning += cost::PAIR;
        let longest_stay = self.stay_after(leg, self.trips.min_time(trip));
        while longest_stay > 0 && self.is_wanted(leg.resources.after(heaviest, longest_stay)) {
            if self.is_out_of_work() {
                return self.give_up(
                    leg.resources.after(heaviest, longest_stay),
                    leg.parent,
                    leg.shop,
                );
            } else if heaviest == lightest {
                return self.add_trip(leg, trip);
            }
            let middle = (lightest + heaviest).div_ceil(2);
            self.add_loads(leg, middle..=heaviest);
            heaviest = middle - 1;
        }
    }

    /// Checks one trip against earlier results and the atlas, which may avoid a search.
    fn add_trip(&mut self, leg: Leg, trip: Trip) {
        self.work.scanning += cost::ESTIMATE;
        let times = self.trips.estimate(trip);
        let longest_stay = self.stay_after(leg, times.least);
        if longest_stay == 0 {
            return;
        }
        if self.stay_after(leg, times.most) == longest_stay {
            return self.offer_leg(leg, trip.load, longest_stay);
        }
        let stay = longest_stay.min(self.stay_after(leg, self.dag.atlas.min_time(trip)));
        if stay > 0 && self.is_wanted(leg.resources.after(trip.load, stay)) {
            self.add_uncertain(leg, trip, stay);
        }
    }

    /// Searches a trip if it deserves that. Otherwise skips the trip or assumes its lower estimate.
    fn add_uncertain(&mut self, leg: Leg, trip: Trip, longest_stay: Time) {
        // The shops are better landmarks, but there are too many of them to check earlier.
        self.work.scanning += cost::ESTIMATE;
        let empty = self.dag.shop_table.min_time(trip.from, trip.to) as u32;
        let ideal = Route { empty, ..self.trips.ideal_route(trip.from, trip.to) };
        let longest_stay = longest_stay.min(self.stay_after(leg, ideal.time(trip.load)));
        let at_best = leg.resources.after(trip.load, longest_stay);
        if longest_stay == 0 || !self.is_wanted(at_best) {
            return;
        }
        // A schedule loses little by skipping long loaded trips that improve nothing at once,
        // but a bound must rule them out.
        let is_long = self.mode == Mode::Restricted
            && at_best.score <= self.pareto_set.thresholds.improving
            && trip.load > 0
            && ideal.steps > u32::from(SHORT_TRIP);
        if self.deserves_search(at_best) && (!is_long || self.credit.main.allows_long_searches()) {
            let settled = self.trips.settled();
            let time = self.trips.time(trip, self.event.end - 1 - leg.departure);
            self.work.searching +=
                cost::SEARCH + cost::SETTLED_NODE * (self.trips.settled() - settled);
            if let Some(time) = time {
                let stay = self.stay_after(leg, time);
                debug_assert!(stay <= longest_stay, "no trip is faster than its lower estimate");
                self.offer_leg(leg, trip.load, stay);
            }
        } else if self.mode != Mode::Restricted {
            self.assume(at_best, leg.parent, leg.shop);
        }
    }

    pub(super) fn offer_leg(&mut self, leg: Leg, load: Cakes, stay: Time) {
        debug_assert!(
            stay <= self.event.stay(leg.departure),
            "a stay fits in the rest of its party"
        );
        debug_assert!(
            leg.shop.is_none() || Time::from(load).pow(2) < self.event.end,
            "a purchase is light enough for one step before the party ends"
        );
        let Leg { resources, parent, shop, .. } = leg;
        let (resources, event) = (resources.after(load, stay), self.index);
        debug_assert!(
            shop.is_some()
                || resources.label_bound(self.event.cake_value)
                    <= leg.resources.label_bound(self.event.cake_value.max(stay)) + stay,
            "a direct leg raises a label bound by at most its stay"
        );
        self.pareto_set.offer(Label {
            resources,
            event,
            parent,
            shop,
            stay: stay as u16,
            ..Label::HOME
        });
    }
}
