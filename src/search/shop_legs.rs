//! Legs that go through a shop: empty-handed to it, loaded from it.

use super::agenda::{Agenda, Event};
use super::front::{Arrival, Fronts};
use super::label::{Label, Standing};
use super::profile::Profile;
use crate::problem::{Cakes, Score, Time};
use crate::routing::Envelope;

/// The trip from one shop to one party.
#[derive(Clone, Copy)]
pub(crate) struct Delivery<'a> {
    routes: Envelope<'a>,
    event: Event,
    fewest_steps: Time,
}

/// A load, and the stay that it leaves time for. A stay of zero means that he comes too late.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Purchase {
    pub(crate) load: Cakes,
    stay: Time,
}

impl Purchase {
    /// What the party earns when the whole load is given.
    pub(crate) fn gain(self) -> Score {
        self.stay * (Score::from(self.load) + 1)
    }
}

impl<'a> Delivery<'a> {
    /// The deliveries that can be the best for `event`, the heaviest first.
    pub(crate) fn all(agenda: &Agenda<'a>, event: Event) -> impl Iterator<Item = Self> {
        let router = agenda.router;
        agenda.atlas.to(event.node).map(move |routes| {
            let steps = router.grid().fewest_steps(router.shops()[routes.shop()], event.node);
            Self { routes, event, fewest_steps: Time::from(steps) }
        })
    }

    pub(crate) fn shop(&self) -> usize {
        self.routes.shop()
    }

    /// No departure gains more.
    pub(crate) fn most_gain(&self) -> Score {
        Purchase { load: self.routes.heaviest(), stay: self.event.length }.gain()
    }

    fn purchase(&self, departure: Time, load: Cakes) -> Purchase {
        Purchase { load, stay: self.event.stay(departure + self.routes.time(load)) }
    }

    /// The largest load that arrives by `arrival`.
    fn heaviest(&self, departure: Time, arrival: Time) -> Option<Cakes> {
        self.routes.heaviest_within(arrival.checked_sub(departure)?)
    }

    fn heaviest_on_time(&self, departure: Time) -> Option<Cakes> {
        self.heaviest(departure, self.event.end - self.event.length)
    }

    /// The load that gains most at this party, for someone who leaves the shop at `departure`.
    #[inline]
    pub(crate) fn best_purchase(&self, departure: Time) -> Purchase {
        let on_time = self.heaviest_on_time(departure);
        let mut best = on_time
            .map_or_else(Purchase::default, |load| Purchase { load, stay: self.event.length });
        for load in on_time.map_or(0, |load| load + 1)..=self.routes.heaviest() {
            let late = self.purchase(departure, load);
            if late.gain() > best.gain() {
                best = late;
            }
            // Each further cake delays him by at least this. Once that costs more than the cake
            // earns, it does so for all heavier loads too.
            let delay = self.fewest_steps * (2 * Time::from(load) + 1);
            if late.stay <= delay * (Time::from(load) + 2) {
                break;
            }
        }
        best
    }
}

/// Finds the labels that shop legs give one party.
pub(super) struct ShopLegs<'a, 'b> {
    pub(super) agenda: &'a Agenda<'a>,
    pub(super) fronts: &'b Fronts<'a>,
    pub(super) profile: &'b mut Profile,
    pub(super) event: usize,
}

/// The best shop leg so far.
struct Choice {
    score: Score,
    leg: Option<(usize, Arrival, Purchase)>,
}

impl<'a, 'b> ShopLegs<'a, 'b> {
    /// Each delivery, with the arrivals at its shop that come before the party's end.
    fn deliveries(&self) -> impl Iterator<Item = (Delivery<'a>, &'b [Arrival])> + use<'a, 'b> {
        let fronts = self.fronts;
        let deliveries = Delivery::all(self.agenda, self.agenda.events[self.event]);
        deliveries.filter_map(move |delivery| {
            let arrivals = fronts.at(delivery.shop());
            let too_late = delivery.event.end.saturating_sub(delivery.routes.time(0));
            let last = arrivals.iter().rposition(|arrival| arrival.time() < too_late)?;
            Some((delivery, &arrivals[..=last]))
        })
    }

    fn offer(&mut self, shop: usize, arrival: Arrival, Purchase { load, stay }: Purchase) {
        self.profile.offer(Label {
            standing: Standing::at_shop(arrival.score).after(load, stay),
            event: self.event as u32,
            parent: arrival.label,
            shop: Some(shop as u8),
            is_assumed: false,
        });
    }

    /// Adds the leg with the best score.
    pub(super) fn add_best(&mut self) {
        let mut choice = Choice { score: 0, leg: None };
        for (delivery, arrivals) in self.deliveries() {
            if arrivals[arrivals.len() - 1].score + delivery.most_gain() > choice.score {
                let first = choice.consider(&delivery, arrivals[0]);
                choice.search(&delivery, &arrivals[1..], first);
            }
        }
        if let Some((shop, arrival, purchase)) = choice.leg {
            self.offer(shop, arrival, purchase);
        }
    }

    /// Adds the legs that score less but bring more cakes, where they promise at least `least`.
    pub(super) fn add_heavier(&mut self, least: Score) {
        for (delivery, arrivals) in self.deliveries() {
            self.add_heavier_from(&delivery, arrivals, least);
        }
    }

    fn is_wanted(&mut self, standing: Standing, least: Score) -> bool {
        standing.promise(self.profile.worth()) >= least && self.profile.is_undominated(standing)
    }

    fn add_heavier_from(&mut self, delivery: &Delivery<'_>, arrivals: &[Arrival], least: Score) {
        let (first, last) = (arrivals[0], arrivals[arrivals.len() - 1]);
        let Some(heaviest) = delivery.heaviest(first.time(), delivery.event.end - 1) else {
            return;
        };
        let from = Standing::at_shop(last.score);
        if !self.is_wanted(from.after(heaviest, delivery.event.length), least) {
            return;
        }
        if arrivals.len() > 1 {
            let (earlier, later) = arrivals.split_at(arrivals.len() / 2);
            self.add_heavier_from(delivery, later, least);
            return self.add_heavier_from(delivery, earlier, least);
        }
        for load in delivery.heaviest_on_time(first.time()).unwrap_or(0)..=heaviest {
            let purchase = delivery.purchase(first.time(), load);
            if purchase.stay > 0 && self.is_wanted(from.after(load, purchase.stay), least) {
                self.offer(delivery.shop(), first, purchase);
            }
        }
    }
}

impl Choice {
    fn consider(&mut self, delivery: &Delivery<'_>, arrival: Arrival) -> Score {
        let purchase = delivery.best_purchase(arrival.time());
        if purchase.stay > 0 && arrival.score + purchase.gain() > self.score {
            self.score = arrival.score + purchase.gain();
            self.leg = Some((delivery.shop(), arrival, purchase));
        }
        purchase.gain()
    }

    /// Branch and bound: along a front the score rises and the gain falls, so no arrival beats
    /// the last one's score plus `most_gain`, the gain of an earlier one.
    fn search(&mut self, delivery: &Delivery<'_>, mut arrivals: &[Arrival], most_gain: Score) {
        while arrivals.last().is_some_and(|last| last.score + most_gain > self.score) {
            let middle = arrivals.len() / 2;
            let gain = self.consider(delivery, arrivals[middle]);
            self.search(delivery, &arrivals[middle + 1..], gain);
            arrivals = &arrivals[..middle];
        }
    }
}
