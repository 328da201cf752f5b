//! Legs that go straight from one party to the next, with what is left in hand.

use std::ops::{Range, RangeInclusive};

use super::agenda::Event;
use super::label::{Label, LabelId, Standing};
use super::profile::Profile;
use super::sweep::Doubt;
use crate::problem::{Cakes, Score, Time};
use crate::routing::{Links, Node, Trip};

/// Work, in the units of `Effort`, of the steps that a direct leg takes.
mod cost {
    pub(super) const SOURCE: u64 = 2;
    pub(super) const PAIR: u64 = 20;
    pub(super) const ESTIMATE: u64 = 40;
    pub(super) const SEARCH: u64 = 300;
    pub(super) const SETTLED_NODE: u64 = 70;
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
    pub(super) labels: &'a [Label],
    pub(super) profile: &'a mut Profile,
    pub(super) event: Event,
    pub(super) event_index: usize,
    pub(super) doubt: Doubt,
    pub(super) carries: bool,
    /// Past this much work, every remaining leg is in doubt.
    pub(super) allowance: u64,
    pub(super) work: u64,
}

/// One label's trip to the party.
#[derive(Clone, Copy)]
struct Leg {
    from: Node,
    departure: Time,
    parent: LabelId,
    standing: Standing,
}

impl DirectLegs<'_> {
    /// Tries the sources, latest first, until none of the rest promises enough.
    pub(super) fn add_from(&mut self, sources: &[Source]) {
        for source in sources.iter().rev() {
            let needed = match self.doubt {
                Doubt::Drop if self.is_spent() => break,
                Doubt::Drop => self.profile.bar().max(self.profile.best_score() + 1),
                Doubt::Assume => self.profile.best_score() + 1,
            };
            // A party adds at most its length to a promise, which has counted the cakes already.
            if source.record + self.event.length < needed {
                break;
            }
            self.work += cost::SOURCE;
            if source.promise + self.event.length >= needed {
                self.add_from_source(source);
            }
        }
    }

    fn is_spent(&self) -> bool {
        self.work + self.profile.comparisons > self.allowance
    }

    fn add_from_source(&mut self, source: &Source) {
        self.work += cost::PAIR;
        let departure = Time::from(source.end);
        let ideal = self.links.ideal_route(source.node, self.event.node);
        let stay = self.event.stay(departure + ideal.time(0));
        if stay == 0 {
            return;
        }
        let heaviest = ideal.heaviest_within(self.event.end - 1 - departure).unwrap_or(0);
        for parent in source.labels.clone() {
            let standing = self.labels[parent as usize].standing;
            // Cakes that no party can pay more for are as well given where they are.
            let best_price = self.event.length.max(self.profile.worth());
            let may_carry = self.carries && best_price > Time::from(standing.price);
            let heaviest = if may_carry { heaviest.min(standing.cakes) } else { 0 };
            if self.is_wanted(standing.after(heaviest, stay)) {
                self.add_loads(
                    Leg { from: source.node, departure, parent, standing },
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
        self.work += cost::ESTIMATE;
        let times = self.links.estimate(trip);
        let longest_stay = self.event.stay(leg.departure + times.least);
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
            self.offer(leg, lightest, longest_stay, false);
        } else if !self.deserves_search(leg.standing.after(lightest, longest_stay)) {
            self.offer(leg, lightest, longest_stay, true);
        } else if let Some(time) = self.search(trip, self.event.end - 1 - leg.departure) {
            self.offer(leg, lightest, self.event.stay(leg.departure + time), false);
        }
    }

    fn search(&mut self, trip: Trip, limit: Time) -> Option<Time> {
        let settled = self.links.settled();
        let time = self.links.time(trip, limit);
        self.work += cost::SEARCH + cost::SETTLED_NODE * (self.links.settled() - settled);
        time
    }

    fn offer(&mut self, leg: Leg, load: Cakes, stay: Time, is_assumed: bool) {
        if !is_assumed || self.doubt == Doubt::Assume {
            let (standing, event) = (leg.standing.after(load, stay), self.event_index as u32);
            self.profile.offer(Label {
                standing,
                event,
                parent: leg.parent,
                shop: None,
                is_assumed,
            });
        }
    }
}
