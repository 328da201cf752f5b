//! How many cakes to carry from one shop to one party.

use super::event_dag::{EventDag, PartyEvent};
use crate::problem::{Cakes, Score, Time};
use crate::routing::Envelope;

/// The trip from one shop to one party.
#[derive(Clone, Copy)]
pub struct Delivery<'a> {
    routes: Envelope<'a>,
    event: PartyEvent,
    min_steps: Time,
    /// Leaving the shop at this moment or later misses the party.
    pub(super) too_late: Time,
}

/// A load, and the stay that it leaves time for. A stay of zero means that the walker is too late.
#[derive(Clone, Copy, Debug, Default)]
pub struct LoadAndStay {
    pub load: Cakes,
    pub stay: Time,
}

impl LoadAndStay {
    /// What the party earns when the whole load is given.
    pub fn gain(self) -> Score {
        self.stay * (Score::from(self.load) + 1)
    }
}

impl<'a> Delivery<'a> {
    /// The deliveries that can be the best for `event`, by falling maximum load.
    pub(crate) fn all(dag: &EventDag<'a>, event: PartyEvent) -> impl Iterator<Item = Self> {
        let router = dag.router;
        dag.atlas.to(event.node).map(move |routes| {
            let steps = router.grid().min_steps(router.shops()[routes.shop()], event.node);
            let too_late = event.end.saturating_sub(routes.empty_time());
            Self { routes, event, min_steps: Time::from(steps), too_late }
        })
    }

    /// The shop and the purchase that gain most at `target` after `origin`, if any is in time.
    pub fn best_between(
        dag: &EventDag<'a>,
        origin: PartyEvent,
        target: PartyEvent,
    ) -> Option<(usize, LoadAndStay)> {
        let all = Self::all(dag, target);
        let purchases = all.map(|one| (one.shop(), one.best_purchase_after(dag, origin)));
        purchases
            .filter(|(_, purchase)| purchase.stay > 0)
            .max_by_key(|(_, purchase)| purchase.gain())
    }

    pub(crate) fn shop(&self) -> usize {
        self.routes.shop()
    }

    pub(super) fn max_load(&self) -> Cakes {
        self.routes.heaviest()
    }

    /// An upper bound on the gain of any departure, if each cake earns `price`.
    pub(super) fn max_gain(&self, price: Time) -> Score {
        self.event.length + Score::from(self.max_load()) * price
    }

    pub(super) fn purchase(&self, departure: Time, load: Cakes) -> LoadAndStay {
        LoadAndStay { load, stay: self.event.stay(departure + self.routes.time(load)) }
    }

    /// The largest load that arrives before the party's end.
    pub(super) fn heaviest_in_time(&self, departure: Time) -> Option<Cakes> {
        self.heaviest(departure, self.event.end - 1)
    }

    /// The largest load that arrives by `arrival`.
    fn heaviest(&self, departure: Time, arrival: Time) -> Option<Cakes> {
        self.routes.heaviest_within(arrival.checked_sub(departure)?)
    }

    pub(super) fn heaviest_on_time(&self, departure: Time) -> Option<Cakes> {
        self.heaviest(departure, self.event.end - self.event.length)
    }

    /// The load that gains most at this party, for a walker who leaves `origin` when it ends.
    pub(crate) fn best_purchase_after(
        &self,
        dag: &EventDag<'_>,
        origin: PartyEvent,
    ) -> LoadAndStay {
        self.best_purchase(origin.end + dag.shop_table.time_at(self.shop(), origin.node))
    }

    /// The load that gains most at this party, for a walker who leaves the shop at `departure`.
    #[inline(always)]
    pub(crate) fn best_purchase(&self, departure: Time) -> LoadAndStay {
        if departure >= self.too_late {
            return LoadAndStay::default();
        }
        let (on_time, late_loads) =
            match (self.event.end - self.event.length).checked_sub(departure) {
                Some(spare) => self.routes.split_at_time(spare),
                None => (None, self.routes.all_loads()),
            };
        let stay = self.event.length;
        let mut best = on_time.map_or_else(LoadAndStay::default, |load| LoadAndStay { load, stay });
        for (load, time) in late_loads {
            let late = LoadAndStay { load, stay: self.event.stay(departure + time) };
            if late.gain() > best.gain() {
                best = late;
            }
            // Each further cake delays the arrival by at least this. Once the delay costs more than
            // the cake earns, the same holds for all heavier loads.
            let delay = self.min_steps * (2 * Time::from(load) + 1);
            if late.stay <= delay * (Time::from(load) + 2) {
                break;
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Deadline;
    use crate::problem::generator::{Landscape, Recipe};
    use crate::routing::Router;

    #[test]
    fn no_load_that_is_skipped_gains_more_than_the_best_purchase() {
        let recipe = Recipe::new(6, 40, 2).terrain(Landscape::Gentle).horizon(9_000).longest(900);
        let instance = recipe.generate().unwrap();
        let router = Router::new(instance.terrain(), instance.shops());
        let dag = EventDag::new(&instance, &router, usize::MAX..usize::MAX, Deadline::NEVER);
        for &event in &dag.events[1..] {
            for delivery in Delivery::all(&dag, event) {
                for departure in (0..event.end).step_by(97) {
                    let gain = |load| delivery.purchase(departure, load).gain();
                    let best = (0..=delivery.max_load()).map(gain).max();
                    assert_eq!(Some(delivery.best_purchase(departure).gain()), best);
                }
            }
        }
    }
}
