//! Compares the shared fronts with a plain list of every departure.

use proptest::prelude::*;

use super::*;
use crate::Deadline;
use crate::problem::generator::Recipe;
use crate::problem::samples::seeded;
use crate::routing::Router;
use crate::search::Delivery;

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn pruning_loses_no_best_leg_and_thinning_invents_no_arrival(
        seed in any::<u64>(),
        noise in prop::collection::vec(0..40_u64, 400),
    ) {
        let instance = Recipe::new(9, 399, 5).seed(seed).horizon(4_000_000).longest(60).generate().unwrap();
        let router = Router::new(instance.terrain(), instance.shops());
        let dag = EventDag::new(&instance, &router, usize::MAX..usize::MAX, Deadline::NEVER);
        let score = |event: usize| dag.events[event].end / 20 + 100 * noise[event];
        let arrival = |event: usize, shop| {
            dag.events[event].end + dag.shop_table.time_at(shop, dag.events[event].node)
        };
        let (mut pruned, mut thinned) = (Fronts::new(&dag, usize::MAX), Fronts::new(&dag, 6));
        for event in 0..dag.events.len() {
            for delivery in Delivery::all(&dag, dag.events[event]) {
                let (shop, gain) = (delivery.shop(), |time| delivery.best_purchase(time).gain());
                let gains = (0..event).map(|source| (score(source), gain(arrival(source, shop))));
                let expected = gains.filter(|leg| leg.1 > 0).map(|leg| leg.0 + leg.1).max();
                let mut best_total = 0;
                pruned.at(shop).best(&mut best_total, gain);
                prop_assert_eq!(best_total, expected.unwrap_or(0));

                let mut front = thinned.at(shop);
                while let Some((last, label)) = front.last() {
                    let source = label as usize;
                    prop_assert_eq!((last.score, last.time), (score(source), arrival(source, shop)));
                    front = front.before(last.time);
                }
            }
            pruned.leave(event, score(event), event as LabelId);
            thinned.leave(event, score(event), event as LabelId);
        }
        prop_assert!(pruned.departures.len() < 100);
        prop_assert!(thinned.departures.len() < 16);
    }
}
