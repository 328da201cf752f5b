//! Legs that go through a shop: empty-handed to it, loaded from it.

use super::trips::Leg;
use super::{IncomingLegs, cost};
use crate::problem::{Score, Time};
use crate::search::delivery::{Delivery, Haul};
use crate::search::front::{Arrival, Front};
use crate::search::label::Balance;
use crate::search::mode::Mode;
use crate::search::worth::Worth;

impl<'a> IncomingLegs<'a, '_> {
    /// The leg of the best score that is at `shop` before `time`.
    fn leg_from_shop(&self, shop: usize, time: Time) -> Option<Leg> {
        let (Arrival { score, time }, parent) = self.fronts.at(shop).before(time).last()?;
        debug_assert!(
            {
                let origin = self.agenda.events[self.labels[parent as usize].event as usize];
                time == origin.end + self.agenda.shop_table.time_at(shop, origin.node)
            },
            "an arrival on a front is the true arrival of its label"
        );
        let (from, balance) = (self.agenda.router.shops()[shop], Balance::at_shop(score));
        Some(Leg { from, shop: Some(shop as u8), departure: time, parent, balance })
    }

    fn offer_purchase(&mut self, shop: usize, departure: Time, Haul { load, stay }: Haul) {
        let leg = self.leg_from_shop(shop, departure + 1).expect("the time came from this front");
        self.offer_leg(leg, load, stay);
    }

    /// The arrival whose score plus `gain` is highest, if that total is over `least`. A gain must
    /// not rise with the time, nor exceed that of the delivery's heaviest load at `price` a cake.
    #[inline]
    fn best_arrival(
        &mut self,
        mut least: Score,
        price: Time,
        gain: impl Fn(&Delivery<'_>, Time) -> Score,
    ) -> Option<(Delivery<'a>, Time, Score)> {
        let mut best = None;
        for delivery in Delivery::all(self.agenda, self.event) {
            let most_gain = delivery.most_gain(price);
            let front =
                self.fronts.at(delivery.shop()).scoring((least + 1).saturating_sub(most_gain));
            // The deliveries that follow carry no more, and all shops share their scores.
            if front.len() == 0 {
                break;
            }
            let counted_gain = |time| {
                self.work.shopping += cost::SHOP_LEG;
                gain(&delivery, time)
            };
            if let Some(time) = front.best(&mut least, counted_gain) {
                debug_assert!(
                    gain(&delivery, time) <= most_gain,
                    "no gain exceeds its upper bound"
                );
                best = Some((delivery, time, least));
            }
        }
        best
    }

    /// Adds the shop leg with the best score, if that is at least `least`.
    pub(in crate::search) fn add_best_shop_leg(&mut self, least: Score) {
        let to_beat = self.pareto_set.score_to_beat().max(least.saturating_sub(1));
        let gain = |delivery: &Delivery<'_>, time| delivery.best_purchase(time).gain();
        if let Some((delivery, time, _)) = self.best_arrival(to_beat, self.event.length, gain) {
            self.offer_purchase(delivery.shop(), time, delivery.best_purchase(time));
        }
    }

    /// Adds the shop legs that score less than the best but bring more cakes.
    pub(in crate::search) fn add_heavier_shop_legs(&mut self) {
        let Worth { near, most, .. } = self.pareto_set.worth;
        if self.mode == Mode::Restricted {
            if self.pareto_set.thresholds.useful_cakes > 0 {
                self.add_each_heavier();
            }
            return;
        }
        // One label can stand in for all whose cakes are for the common parties close at hand.
        let mut is_done = true;
        if let Some((leg, cover)) = self.cover_of_heavier(near) {
            is_done = !self.pareto_set.is_promising(cover);
            if is_done {
                self.assume(cover, leg.parent, leg.shop);
            }
        }
        if (!is_done || near < most)
            && !self.add_each_heavier()
            && let Some((leg, cover)) = self.cover_of_heavier(most)
        {
            self.give_up(cover, leg.parent, leg.shop);
        }
    }

    /// A balance that dominates every shop leg whose cakes earn at most `worth`, and the leg that
    /// promises most. It must follow the best leg, whose score it takes.
    fn cover_of_heavier(&mut self, worth: Time) -> Option<(Leg, Balance)> {
        let (length, score) = (self.event.length, self.pareto_set.score_to_beat());
        let (delivery, time, promise) = self.best_arrival(score, worth, |delivery, time| {
            delivery.heaviest_in_time(time).map_or(0, |load| length + Score::from(load) * worth)
        })?;
        let leg = self.leg_from_shop(delivery.shop(), time + 1)?;
        debug_assert!(
            worth == 0 || Balance::covering(score, promise, worth).promise(worth) >= promise,
            "a covering label reaches the upper bound of every leg that it covers"
        );
        Some((leg, Balance::covering(score, promise, worth)))
    }

    /// Says whether the work sufficed.
    fn add_each_heavier(&mut self) -> bool {
        for delivery in Delivery::all(self.agenda, self.event) {
            let front = self.fronts.at(delivery.shop());
            let from = Balance::at_shop(front.best_score().unwrap_or(0));
            if !self.is_wanted(from.after(delivery.most_load(), self.event.length)) {
                break;
            }
            if !self.add_heavier_from(&delivery, front.before(delivery.too_late)) {
                return false;
            }
        }
        true
    }

    /// Branch and bound: no arrival beats the best score with the earliest one's load.
    fn add_heavier_from(&mut self, delivery: &Delivery<'_>, mut front: Front<'_>) -> bool {
        let Some(first) = front.first() else { return true };
        self.work.scanning += cost::SHOP_LEG;
        let Some(heaviest) = delivery.heaviest_in_time(first.time) else { return true };
        loop {
            let from = Balance::at_shop(front.best_score().unwrap_or(0));
            if !self.is_wanted(from.after(heaviest, self.event.length)) {
                return true;
            }
            if front.len() == 1 {
                break;
            }
            let (earlier, later) = front.split_at(front.len() / 2);
            if self.is_spent() || !self.add_heavier_from(delivery, later) {
                return false;
            }
            front = earlier;
        }
        let from = Balance::at_shop(first.score);
        for load in delivery.heaviest_on_time(first.time).unwrap_or(0)..=heaviest {
            let purchase = delivery.purchase(first.time, load);
            if purchase.stay > 0 && self.is_wanted(from.after(load, purchase.stay)) {
                self.offer_purchase(delivery.shop(), first.time, purchase);
            }
        }
        true
    }

    /// Adds the shop legs whose loads are too light for the atlas to have their best routes.
    pub(in crate::search) fn add_light_shop_legs(&mut self) {
        let heaviest = self.agenda.atlas.lightest_exact() - 1;
        let most_gain = self.event.length + Score::from(heaviest) * self.best_price();
        let least = self.needed_promise().saturating_sub(most_gain);
        if heaviest == 0 || self.fronts.at(0).best_score() < Some(least) {
            return;
        }
        self.renew_allowance();
        let scoring = self.fronts.at(0).scoring(least);
        for shop in 0..self.agenda.router.shops().len() {
            self.work.scanning += cost::PAIR;
            let walk = self.agenda.shop_table.time_at(shop, self.event.node);
            let mut too_late = self.event.end.saturating_sub(walk);
            let Some(earliest) = self.fronts.at(shop).latest(scoring.len()).first() else { return };
            if self.is_spent() {
                self.has_gaps = true;
                return;
            }
            while earliest.time < too_late {
                let leg = self.leg_from_shop(shop, too_late).expect("the earliest is in time");
                self.add_loads(leg, 1..=heaviest);
                too_late = leg.departure;
            }
        }
    }
}
