//! Legs through a shop: empty-handed to the shop, and loaded from there.

use super::trips::Leg;
use super::{IncomingLegs, cost};
use crate::problem::{Score, Time};
use crate::search::cake_values::CakeValues;
use crate::search::delivery::{Delivery, LoadAndStay};
use crate::search::front::{Arrival, Front};
use crate::search::label::Resources;
use crate::search::mode::Mode;

impl<'a> IncomingLegs<'a, '_> {
    /// The leg from the best-scoring label that reaches `shop` before `time`.
    fn leg_from_shop(&self, shop: usize, time: Time) -> Option<Leg> {
        let (Arrival { score, time }, parent) = self.fronts.at(shop).before(time).last()?;
        debug_assert!(
            {
                let origin = self.dag.events[self.labels[parent as usize].event as usize];
                time == origin.end + self.dag.shop_table.time_at(shop, origin.node)
            },
            "an arrival on a front is the true arrival of its label"
        );
        let (from, resources) = (self.dag.router.shops()[shop], Resources::at_shop(score));
        Some(Leg { from, shop: Some(shop as u8), departure: time, parent, resources })
    }

    fn offer_purchase(&mut self, shop: usize, departure: Time, purchase: LoadAndStay) {
        let leg = self.leg_from_shop(shop, departure + 1).expect("the time came from this front");
        self.offer_leg(leg, purchase.load, purchase.stay);
    }

    /// The arrival whose score plus `gain` is highest, if that total is over `min_score`. The gain
    /// must not rise with the time, and must not exceed the delivery's `max_gain(price)`.
    #[inline]
    fn best_arrival(
        &mut self,
        mut min_score: Score,
        price: Time,
        gain: impl Fn(&Delivery<'_>, Time) -> Score,
    ) -> Option<(Delivery<'a>, Time, Score)> {
        let mut best = None;
        for delivery in Delivery::all(self.dag, self.event) {
            let max_gain = delivery.max_gain(price);
            let front =
                self.fronts.at(delivery.shop()).scoring((min_score + 1).saturating_sub(max_gain));
            // The remaining deliveries carry no more, and all fronts have the same scores.
            if front.len() == 0 {
                break;
            }
            let counted_gain = |time| {
                self.work.best_shop_leg += cost::SHOP_LEG;
                gain(&delivery, time)
            };
            if let Some(time) = front.best(&mut min_score, counted_gain) {
                debug_assert!(gain(&delivery, time) <= max_gain, "no gain exceeds its upper bound");
                best = Some((delivery, time, min_score));
            }
        }
        best
    }

    /// Adds the shop leg with the best score, if that is at least `min_score`.
    pub(in crate::search) fn add_best_shop_leg(&mut self, min_score: Score) {
        let to_beat = self.pareto_set.score_to_beat().max(min_score.saturating_sub(1));
        let gain = |delivery: &Delivery<'_>, time| delivery.best_purchase(time).gain();
        if let Some((delivery, time, _)) = self.best_arrival(to_beat, self.event.length, gain) {
            self.offer_purchase(delivery.shop(), time, delivery.best_purchase(time));
        }
    }

    /// Adds the shop legs that score less than the best but bring more cakes.
    pub(in crate::search) fn add_heavier_shop_legs(&mut self) {
        let CakeValues { near, max, .. } = self.pareto_set.cake_values;
        if self.mode == Mode::Restricted {
            if self.pareto_set.thresholds.useful_cakes > 0 {
                self.add_each_heavier();
            }
            return;
        }
        // One label can dominate all the legs whose cakes are for the common parties that come soon.
        let mut is_done = true;
        if let Some((leg, dominator)) = self.dominator_of_heavier(near) {
            is_done = !self.pareto_set.looks_useful(dominator);
            if is_done {
                self.assume(dominator, leg.parent, leg.shop);
            }
        }
        if (!is_done || near < max)
            && !self.add_each_heavier()
            && let Some((leg, dominator)) = self.dominator_of_heavier(max)
        {
            self.give_up(dominator, leg.parent, leg.shop);
        }
    }

    /// Resources that dominate every shop leg whose cakes earn at most `value`, and the leg
    /// with the highest label bound. Call this after `add_best_shop_leg`, whose score it uses.
    fn dominator_of_heavier(&mut self, value: Time) -> Option<(Leg, Resources)> {
        let (length, score) = (self.event.length, self.pareto_set.score_to_beat());
        let (delivery, time, bound) = self.best_arrival(score, value, |delivery, time| {
            delivery.heaviest_in_time(time).map_or(0, |load| length + Score::from(load) * value)
        })?;
        let leg = self.leg_from_shop(delivery.shop(), time + 1)?;
        debug_assert!(
            value == 0 || Resources::dominating(score, bound, value).label_bound(value) >= bound,
            "a dominating label reaches the label bound of every leg that it replaces"
        );
        Some((leg, Resources::dominating(score, bound, value)))
    }

    /// Returns false if the budget ran out.
    fn add_each_heavier(&mut self) -> bool {
        for delivery in Delivery::all(self.dag, self.event) {
            let front = self.fronts.at(delivery.shop());
            let from = Resources::at_shop(front.best_score().unwrap_or(0));
            if !self.is_wanted(from.after(delivery.max_load(), self.event.length)) {
                break;
            }
            if !self.add_heavier_from(&delivery, front.before(delivery.too_late)) {
                return false;
            }
        }
        true
    }

    /// Branch and bound: no arrival beats the best score combined with the earliest arrival's load.
    fn add_heavier_from(&mut self, delivery: &Delivery<'_>, mut front: Front<'_>) -> bool {
        let Some(first) = front.first() else { return true };
        self.work.scanning += cost::SHOP_LEG;
        let Some(heaviest) = delivery.heaviest_in_time(first.time) else { return true };
        loop {
            let from = Resources::at_shop(front.best_score().unwrap_or(0));
            if !self.is_wanted(from.after(heaviest, self.event.length)) {
                return true;
            }
            if front.len() == 1 {
                break;
            }
            let (earlier, later) = front.split_at(front.len() / 2);
            if self.is_out_of_work() || !self.add_heavier_from(delivery, later) {
                return false;
            }
            front = earlier;
        }
        let from = Resources::at_shop(first.score);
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
        let heaviest = self.dag.atlas.lightest_exact() - 1;
        let max_gain = self.event.length + Score::from(heaviest) * self.best_price();
        let min_score = self.needed_bound().saturating_sub(max_gain);
        if heaviest == 0 || self.fronts.at(0).best_score() < Some(min_score) {
            return;
        }
        self.renew_allowance();
        let scoring = self.fronts.at(0).scoring(min_score);
        for shop in 0..self.dag.router.shops().len() {
            self.work.scanning += cost::PAIR;
            let walk = self.dag.shop_table.time_at(shop, self.event.node);
            let mut too_late = self.event.end.saturating_sub(walk);
            let Some(earliest) = self.fronts.at(shop).latest(scoring.len()).first() else { return };
            if self.is_out_of_work() {
                self.is_incomplete = true;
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
