//! The parties in order of their end, with the routing tables that the legs between them need.

use std::cell::OnceCell;
use std::ops::Range;

use crate::Deadline;
use crate::problem::{Cell, Instance, Time};
use crate::routing::{Atlas, AtlasLimits, Node, Regions, Router, TimeTable, TripSearch};

/// With more sources than this to try, a pass with a small budget searches them by region.
const MAX_LINEAR_SCAN: usize = 64;

/// A party with a positive length, or the start at home.
#[derive(Clone, Copy, Debug)]
pub struct PartyEvent {
    /// The party's index in the instance.
    pub party: u32,
    pub node: Node,
    pub end: Time,
    pub length: Time,
    /// The most that a cake can still earn afterwards: the greatest length of a later event.
    pub(crate) cake_value: Time,
}

impl PartyEvent {
    /// The time spent at this party by a walker who arrives at `arrival`.
    pub(crate) fn stay(&self, arrival: Time) -> Time {
        self.end.saturating_sub(arrival).min(self.length)
    }
}

/// The events, which legs join into a DAG, and everything else that a search reads.
pub struct EventDag<'a> {
    /// Home first. Parties of length zero earn nothing and are left out.
    pub events: Vec<PartyEvent>,
    pub(crate) router: &'a Router,
    pub shop_table: &'a TimeTable,
    pub(crate) atlas: &'a Atlas,
    /// No empty-handed walk between a shop and a cell takes longer.
    pub(super) longest_walk: Time,
    /// [`MAX_LINEAR_SCAN`] by default.
    pub(crate) max_linear_scan: usize,
    /// The cells of the events, each once.
    venues: Vec<Node>,
    regions: OnceCell<Regions>,
}

impl<'a> EventDag<'a> {
    /// The atlas stops growing at the deadline, or when its number of routes is roughly in `routes`.
    pub fn new(
        instance: &Instance,
        router: &'a Router,
        routes: Range<usize>,
        deadline: Deadline,
    ) -> Self {
        let events = Self::events(instance, router);
        debug_assert!(
            events
                .is_sorted_by(|a, b| a.end <= b.end && a.cake_value >= b.cake_value.max(b.length)),
            "events are in order of their end, and none is longer than an earlier cake value"
        );
        let horizon = events[events.len() - 1].end;
        let atlas = router.atlas(
            AtlasLimits { horizon, max_routes: routes.end, soft_max_routes: routes.start },
            deadline,
        );
        let shop_table = router.shop_table();
        let mut is_listed = vec![false; router.grid().node_count()];
        let nodes = events.iter().map(|event| event.node);
        let is_new = |&node: &Node| !std::mem::replace(&mut is_listed[usize::from(node)], true);
        let venues: Vec<Node> = nodes.filter(is_new).collect();
        // Only one trip leaves home, so home is a poor landmark.
        router.place_landmarks(&venues[usize::from(venues.len() > 1)..]);
        Self {
            events,
            router,
            shop_table,
            atlas,
            longest_walk: shop_table.longest_time(),
            max_linear_scan: MAX_LINEAR_SCAN,
            venues,
            regions: OnceCell::new(),
        }
    }

    fn events(instance: &Instance, router: &Router) -> Vec<PartyEvent> {
        let parties = instance.parties();
        let lasting = parties.iter().zip(0_u32..).filter(|(party, _)| party.length > 0);
        let mut order: Vec<u64> =
            lasting.map(|(party, index)| party.end() << 32 | u64::from(index)).collect();
        order.sort_unstable();

        let home = PartyEvent {
            party: 0,
            node: router.grid().node(instance.home()),
            end: 0,
            length: 0,
            cake_value: 0,
        };
        let mut events = Vec::with_capacity(order.len() + 1);
        events.push(home);
        events.extend(order.into_iter().map(|key| key as u32 as usize).map(|index| {
            let party = parties[index];
            let node = router.grid().node(party.cell);
            PartyEvent {
                party: index as u32,
                node,
                end: party.end(),
                length: party.length,
                cake_value: 0,
            }
        }));
        let mut longest = 0;
        for event in events.iter_mut().rev() {
            event.cake_value = longest;
            longest = longest.max(event.length);
        }
        events
    }

    pub(super) fn regions(&self, trips: &TripSearch) -> &Regions {
        self.regions.get_or_init(|| trips.regions(&self.venues))
    }

    pub fn shop_cell(&self, shop: usize) -> Cell {
        self.router.grid().cell(self.router.shops()[shop])
    }

    /// For each event, the next event in the same cell.
    pub fn next_in_same_cell(&self) -> Vec<Option<usize>> {
        let mut earliest = vec![None; self.router.grid().node_count()];
        let mut next = vec![None; self.events.len()];
        for (index, event) in self.events.iter().enumerate().rev() {
            next[index] = earliest[usize::from(event.node)].replace(index);
        }
        next
    }

    /// Prefetches the data for the shop legs into and out of an event, if the event exists.
    pub(super) fn prefetch(&self, event: usize) {
        if let Some(event) = self.events.get(event) {
            self.atlas.prefetch(event.node);
            self.shop_table.prefetch(event.node);
        }
    }

    /// Whether all periods have similar party time, and no party is far longer than the mean.
    pub fn is_evenly_spread(&self) -> bool {
        const PERIODS: usize = 8;
        const MAX_PERIOD_RATIO: Time = 2;
        /// Uniform lengths have a ratio of 2.
        const MAX_LENGTH_RATIO: Time = 3;
        let mut totals = [0; PERIODS];
        for event in &self.events {
            totals[(event.end * PERIODS as Time / (self.horizon() + 1)) as usize] += event.length;
        }
        totals.sort_unstable();
        let mean_length = totals.iter().sum::<Time>().div_ceil(self.events.len() as Time);
        totals[PERIODS - 1] <= MAX_PERIOD_RATIO * totals[0]
            && self.longest() <= MAX_LENGTH_RATIO * mean_length
    }

    /// When the last party ends.
    pub(crate) fn horizon(&self) -> Time {
        self.events[self.events.len() - 1].end
    }

    /// The greatest length of any party.
    pub fn longest(&self) -> Time {
        self.events[0].cake_value
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::generator::{Lengths, Recipe, Timing};

    #[test]
    fn a_crowded_period_or_a_rare_long_party_makes_a_test_uneven() {
        let is_evenly_spread = |recipe: Recipe| {
            let instance = recipe.generate().unwrap();
            let router = Router::new(instance.terrain(), instance.shops());
            EventDag::new(&instance, &router, 0..0, Deadline::NEVER).is_evenly_spread()
        };
        let even = Recipe::new(9, 3_000, 1);
        assert!(is_evenly_spread(even));
        assert!(!is_evenly_spread(even.timing(Timing::Late)));
        assert!(!is_evenly_spread(Recipe { lengths: Lengths::Log, ..even }));
    }
}
