//! Legs that go through a shop: empty-handed to it, loaded from it.

use super::agenda::Agenda;
use super::delivery::{Delivery, Purchase};
use super::front::{Arrival, Front, Fronts};
use super::label::{Label, Standing};
use super::profile::Profile;
use super::sweep::Doubt;
use crate::problem::{Score, Time};

/// Finds the labels that shop legs give one party.
pub(super) struct ShopLegs<'a, 'b> {
    pub(super) agenda: &'a Agenda<'a>,
    pub(super) fronts: &'b Fronts<'a>,
    pub(super) profile: &'b mut Profile,
    pub(super) event: usize,
    pub(super) doubt: Doubt,
}

impl<'a> ShopLegs<'a, '_> {
    fn deliveries(&self) -> impl Iterator<Item = Delivery<'a>> + use<'a> {
        Delivery::all(self.agenda, self.agenda.events[self.event])
    }

    fn length(&self) -> Time {
        self.agenda.events[self.event].length
    }

    fn offer(&mut self, shop: usize, departure: Time, Purchase { load, stay }: Purchase) {
        let arrivals = self.fronts.at(shop).before(departure + 1);
        let (Arrival { score, .. }, parent) =
            arrivals.last().expect("the time came from this front");
        self.profile.offer(Label {
            standing: Standing::at_shop(score).after(load, stay),
            event: self.event as u32,
            parent,
            shop: Some(shop as u8),
            is_assumed: false,
        });
    }

    /// The arrival whose score plus `gain` is highest, if that total is over `least`. A gain must
    /// not rise with the time, nor exceed that of the delivery's heaviest load at `price` a cake.
    #[inline]
    fn best_arrival(
        &self,
        mut least: Score,
        price: Time,
        gain: impl Fn(&Delivery<'_>, Time) -> Score,
    ) -> Option<(Delivery<'a>, Time, Score)> {
        let mut best = None;
        for delivery in self.deliveries() {
            let most_gain = delivery.most_gain(price);
            let front =
                self.fronts.at(delivery.shop()).scoring((least + 1).saturating_sub(most_gain));
            // The deliveries that follow carry no more, and all shops share their scores.
            if front.len() == 0 {
                break;
            }
            if let Some(time) = front.best(&mut least, |time| gain(&delivery, time)) {
                best = Some((delivery, time, least));
            }
        }
        best
    }

    /// Adds the leg with the best score, if that is over `least`.
    pub(super) fn add_best(&mut self, least: Score) {
        let best = self.best_arrival(least, self.length(), |delivery, time| {
            delivery.best_purchase(time).gain()
        });
        if let Some((delivery, time, _)) = best {
            self.offer(delivery.shop(), time, delivery.best_purchase(time));
        }
    }

    /// Adds the legs that score less than the best but bring more cakes.
    pub(super) fn add_heavier(&mut self) {
        if self.doubt == Doubt::Assume && self.cover_heavier() {
            return;
        }
        for delivery in self.deliveries() {
            let front = self.fronts.at(delivery.shop());
            let from = Standing::at_shop(front.best_score().unwrap_or(0));
            if !self.is_wanted(from.after(delivery.most_load(), self.length())) {
                break;
            }
            self.add_heavier_from(&delivery, front.before(delivery.too_late));
        }
    }

    /// Stands in for all heavier legs with one label, unless that would look useful.
    fn cover_heavier(&mut self) -> bool {
        let (length, worth) = (self.length(), self.profile.terms.worth);
        let score = self.profile.score_to_beat();
        let most_promising = self.best_arrival(score, worth, |delivery, time| {
            delivery.heaviest_in_time(time).map_or(0, |load| length + Score::from(load) * worth)
        });
        let Some((_, _, promise)) = most_promising else { return true };
        let standing = Standing::covering(score, promise, worth);
        let looks_useless = !self.profile.is_promising(standing);
        if looks_useless {
            let event = self.event as u32;
            self.profile.offer(Label { standing, event, parent: 0, shop: None, is_assumed: true });
        }
        looks_useless
    }

    fn is_wanted(&mut self, standing: Standing) -> bool {
        (self.doubt == Doubt::Assume || self.profile.is_promising(standing))
            && self.profile.is_undominated(standing)
    }

    /// Branch and bound: no arrival beats the best score with the earliest one's load.
    fn add_heavier_from(&mut self, delivery: &Delivery<'_>, mut front: Front<'_>) {
        let Some(first) = front.first() else { return };
        let Some(heaviest) = delivery.heaviest_in_time(first.time) else { return };
        loop {
            let from = Standing::at_shop(front.best_score().unwrap_or(0));
            if !self.is_wanted(from.after(heaviest, self.length())) {
                return;
            }
            if front.len() == 1 {
                break;
            }
            let (earlier, later) = front.split_at(front.len() / 2);
            self.add_heavier_from(delivery, later);
            front = earlier;
        }
        for load in delivery.heaviest_on_time(first.time).unwrap_or(0)..=heaviest {
            let purchase = delivery.purchase(first.time, load);
            if purchase.stay > 0
                && self.is_wanted(Standing::at_shop(first.score).after(load, purchase.stay))
            {
                self.offer(delivery.shop(), first.time, purchase);
            }
        }
    }
}
