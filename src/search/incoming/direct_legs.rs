//! Legs that go straight from one party to the next, with what is left in hand.

use super::trips::Leg;
use super::{IncomingLegs, cost};
use crate::problem::{Cakes, Score, Time};
use crate::search::label::{Balance, LabelId};
use crate::search::leg_starts::{LegStart, LegStarts};
use crate::search::mode::Mode;

impl IncomingLegs<'_, '_> {
    /// Tries the sources, latest first, until none of the rest promises enough.
    pub(in crate::search) fn add_direct_legs(&mut self, sources: &LegStarts) {
        if let Some(source) = sources.latest_at(self.event.node) {
            self.add_staying(source);
        }
        for (place, source) in sources.before(self.event.end) {
            // A party adds at most its length to a promise, which has counted the cakes already.
            let needed = self.needed_promise();
            if !sources.records.reaches(place, needed.saturating_sub(self.event.length))
                || self.mode == Mode::Restricted && self.is_spent()
            {
                break;
            }
            self.work.scanning += cost::SOURCE;
            let steps = self.agenda.router.grid().fewest_steps(source.node, self.event.node);
            // An older source in this cell has stayed on to the latest one.
            if steps > 0
                && source.promise + self.event.stay(source.end + Time::from(steps)) >= needed
                && source.end + Time::from(steps) < self.event.end
            {
                self.add_from(source, needed);
            }
        }
    }

    fn leg_from(&self, source: &LegStart, parent: LabelId) -> Leg {
        let balance = self.labels[parent as usize].balance;
        Leg { from: source.node, shop: None, departure: source.end, parent, balance }
    }

    /// Cakes that no party can pay more for are as well given where they are.
    fn most_cakes(&self, balance: Balance) -> Cakes {
        let may_earn_more = self.carries && self.best_price() > Time::from(balance.price);
        if may_earn_more { balance.cakes } else { 0 }
    }

    /// Stays on from an earlier party in this cell. The best label does so whatever the budget.
    fn add_staying(&mut self, source: &LegStart) {
        for parent in source.labels.clone() {
            let leg = self.leg_from(source, parent);
            let (load, stay) = (self.most_cakes(leg.balance), self.event.length);
            if parent == source.labels.start || self.is_wanted(leg.balance.after(load, stay)) {
                self.offer_leg(leg, load, stay, false);
            }
        }
    }

    fn add_from(&mut self, source: &LegStart, needed: Score) {
        self.work.scanning += cost::PAIR;
        let ideal = self.links.ideal_route(source.node, self.event.node);
        let stay = self.event.stay(source.end + ideal.time(0));
        if stay == 0 {
            return;
        }
        let heaviest = ideal.heaviest_within(self.event.end - 1 - source.end).unwrap_or(0);
        for parent in source.labels.clone() {
            let leg = self.leg_from(source, parent);
            // The labels that follow score less still.
            if leg.balance.score + stay + Score::from(heaviest) * self.best_price() < needed {
                break;
            }
            let heaviest = heaviest.min(self.most_cakes(leg.balance));
            if self.is_wanted(leg.balance.after(heaviest, stay)) {
                self.add_loads(leg, 0..=heaviest);
            }
        }
    }
}
