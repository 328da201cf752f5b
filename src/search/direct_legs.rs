//! Legs that go straight from one party to the next, with what is left in hand.

use std::ops::{Range, RangeInclusive};

use super::agenda::{Agenda, Event};
use super::front::{Arrival, Fronts};
use super::label::{Label, LabelId, Standing};
use super::profile::Profile;
use super::sweep::Doubt;
use crate::problem::{Cakes, Score, Time};
use crate::routing::{Links, Node, Route, Trip};

/// Work, in the units of `Effort`, of the steps that a direct leg takes.
mod cost {
    pub(super) const COMPARISON: u64 = 5;
    pub(super) const SOURCE: u64 = 2;
    pub(super) const PAIR: u64 = 20;
    pub(super) const ESTIMATE: u64 = 160;
    pub(super) const SEARCH: u64 = 300;
    pub(super) const SETTLED_NODE: u64 = 130;
}

/// A finished party that direct legs may start from.
#[derive(Clone, Debug)]
pub(super) struct Source {
    pub(super) node: Node,
    pub(super) end: u32,
    pub(super) labels: Range<LabelId>,
    /// The highest promise of its labels.
    pub(super) promise: Score,
    /// The highest promise of this source and all before it.
    pub(super) record: Score,
}

/// Finds the labels that direct legs give one party.
pub(super) struct DirectLegs<'a> {
    pub(super) links: &'a mut Links,
    pub(super) agenda: &'a Agenda<'a>,
    pub(super) labels: &'a [Label],
    pub(super) profile: &'a mut Profile,
    pub(super) event: Event,
    pub(super) event_index: usize,
    pub(super) doubt: Doubt,
    pub(super) carries: bool,
    /// Past this much work, every remaining leg is in doubt.
    pub(super) allowance: u64,
    pub(super) scanning: u64,
    pub(super) searching: u64,
}

/// A trip to the party: from a label's own party, or from a shop that the label went on to.
#[derive(Clone, Copy)]
struct Leg {
    from: Node,
    shop: Option<u8>,
    departure: Time,
    parent: LabelId,
    standing: Standing,
}

impl DirectLegs<'_> {
    /// Stays on from an earlier party in the same cell. That takes no trip, so it is always tried.
    pub(super) fn add_staying(&mut self, source: &Source) {
        for parent in source.labels.clone() {
            let standing = self.labels[parent as usize].standing;
            let load = self.most_cakes(standing);
            let next = standing.after(load, self.event.length);
            if parent == source.labels.start || self.is_wanted(next) {
                let departure = Time::from(source.end);
                let leg = Leg { from: source.node, shop: None, departure, parent, standing };
                self.offer(leg, load, self.event.length, false);
            }
        }
    }

    /// Cakes that no party can pay more for are as well given where they are.
    fn most_cakes(&self, standing: Standing) -> Cakes {
        if self.carries && self.best_price() > Time::from(standing.price) {
            standing.cakes
        } else {
            0
        }
    }

    /// The most that a cake can earn here or later.
    fn best_price(&self) -> Time {
        self.event.length.max(self.profile.terms.worth)
    }

    /// Tries the sources, latest first, until none of the rest promises enough.
    pub(super) fn add_from(&mut self, sources: &[Source]) {
        let ended = sources.partition_point(|source| Time::from(source.end) < self.event.end);
        for source in sources[..ended].iter().rev() {
            if self.doubt == Doubt::Drop && self.is_spent() {
                break;
            }
            // A party adds at most its length to a promise, which has counted the cakes already.
            let needed = self.needed_promise();
            if source.record + self.event.length < needed {
                break;
            }
            self.scanning += cost::SOURCE;
            if source.promise + self.event.length >= needed {
                self.add_from_source(source, needed);
            }
        }
    }

    /// Tries the shop legs whose loads are too light for the atlas to have their best routes.
    pub(super) fn add_light_loads(&mut self, fronts: &Fronts<'_>) {
        let agenda = self.agenda;
        let heaviest = agenda.atlas.lightest_exact() - 1;
        let most_gain = self.event.length + Score::from(heaviest) * self.best_price();
        let least = self.needed_promise().saturating_sub(most_gain);
        if heaviest == 0 || fronts.at(0).best_score() < Some(least) {
            return;
        }
        for (shop, &from) in agenda.router.shops().iter().enumerate() {
            self.scanning += cost::PAIR;
            let too_late =
                self.event.end.saturating_sub(agenda.shop_table.time_at(shop, self.event.node));
            let mut front = fronts.at(shop).scoring(least);
            if front.first().is_none_or(|first| first.time >= too_late) {
                continue;
            }
            front = front.before(too_late);
            while let Some((Arrival { score, time }, parent)) = front.last()
                && !self.is_spent()
            {
                let standing = Standing::at_shop(score);
                self.add_loads(
                    Leg { from, shop: Some(shop as u8), departure: time, parent, standing },
                    1..=heaviest,
                );
                front = front.before(time);
            }
        }
    }

    fn needed_promise(&self) -> Score {
        let bar = if self.doubt == Doubt::Drop { self.profile.terms.bar } else { 0 };
        bar.max(self.profile.score_to_beat() + 1)
    }

    /// The work that counts against the budget. Only searches are optional when assuming.
    pub(super) fn work(&self) -> u64 {
        match self.doubt {
            Doubt::Drop => {
                self.searching + self.scanning + cost::COMPARISON * self.profile.comparisons
            }
            Doubt::Assume => self.searching,
        }
    }

    fn is_spent(&self) -> bool {
        self.work() >= self.allowance
    }

    fn add_from_source(&mut self, source: &Source, needed: Score) {
        self.scanning += cost::PAIR;
        let departure = Time::from(source.end);
        let ideal = self.links.ideal_route(source.node, self.event.node);
        let stay = self.event.stay(departure + ideal.time(0));
        if stay == 0 {
            return;
        }
        let heaviest = ideal.heaviest_within(self.event.end - 1 - departure).unwrap_or(0);
        for parent in source.labels.clone() {
            let standing = self.labels[parent as usize].standing;
            // The labels that follow score less still.
            if standing.score + stay + Score::from(heaviest) * self.best_price() < needed {
                break;
            }
            let heaviest = heaviest.min(self.most_cakes(standing));
            if self.is_wanted(standing.after(heaviest, stay)) {
                self.add_loads(
                    Leg { from: source.node, shop: None, departure, parent, standing },
                    0..=heaviest,
                );
            }
        }
    }

    fn is_wanted(&mut self, standing: Standing) -> bool {
        (self.doubt == Doubt::Assume || self.deserves_search(standing))
            && self.profile.is_undominated(standing)
    }

    fn deserves_search(&self, standing: Standing) -> bool {
        self.profile.is_promising(standing) && !self.is_spent()
    }

    /// Branch and bound: no load in the range does better than the heaviest would with the
    /// lightest one's stay. Heavy loads go first, since one that is on time dominates all below.
    fn add_loads(&mut self, leg: Leg, loads: RangeInclusive<Cakes>) {
        let (lightest, mut heaviest) = loads.into_inner();
        let trip = Trip { from: leg.from, to: self.event.node, load: lightest };
        self.scanning += cost::ESTIMATE;
        let times = self.links.estimate(trip);
        let mut longest_stay = self.event.stay(leg.departure + times.least);
        if longest_stay > 0 && times.least < times.most {
            let least = self.agenda.atlas.least_time(trip.from, trip.to, lightest);
            longest_stay = longest_stay.min(self.event.stay(leg.departure + least));
        }
        loop {
            if longest_stay == 0 || !self.is_wanted(leg.standing.after(heaviest, longest_stay)) {
                return;
            }
            if heaviest == lightest {
                break;
            }
            let middle = (lightest + heaviest).div_ceil(2);
            self.add_loads(leg, middle..=heaviest);
            heaviest = middle - 1;
        }
        if self.event.stay(leg.departure.saturating_add(times.most)) == longest_stay {
            return self.offer(leg, lightest, longest_stay, false);
        }
        // The shops make better landmarks, but there are too many to ask any sooner.
        self.scanning += cost::ESTIMATE;
        let empty = self.agenda.shop_table.least_time(trip.from, trip.to) as u32;
        let least = Route { empty, ..self.links.ideal_route(trip.from, trip.to) }.time(lightest);
        let longest_stay = longest_stay.min(self.event.stay(leg.departure + least));
        if longest_stay == 0 || !self.is_wanted(leg.standing.after(lightest, longest_stay)) {
            return;
        }
        if !self.deserves_search(leg.standing.after(lightest, longest_stay)) {
            self.offer(leg, lightest, longest_stay, true);
        } else if let Some(time) = self.search(trip, self.event.end - 1 - leg.departure) {
            self.offer(leg, lightest, self.event.stay(leg.departure + time), false);
        }
    }

    fn search(&mut self, trip: Trip, limit: Time) -> Option<Time> {
        let settled = self.links.settled();
        let time = self.links.time(trip, limit);
        self.searching += cost::SEARCH + cost::SETTLED_NODE * (self.links.settled() - settled);
        time
    }

    fn offer(&mut self, leg: Leg, load: Cakes, stay: Time, is_assumed: bool) {
        if !is_assumed || self.doubt == Doubt::Assume {
            let (standing, event) = (leg.standing.after(load, stay), self.event_index as u32);
            self.profile.offer(Label {
                standing,
                event,
                parent: leg.parent,
                shop: leg.shop,
                is_assumed,
            });
        }
    }
}
