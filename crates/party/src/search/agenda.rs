//! The parties in order of their end, with the tables that lead to them.

use std::cell::OnceCell;
use std::ops::Range;

use crate::Deadline;
use crate::problem::{Cell, Instance, Time};
use crate::routing::{Atlas, Detail, Links, Node, Regions, Router, TimeTable};

/// If more starts than this might matter, a pass that is short of work does better to take them
/// by region, the most promising first.
const CROWD: usize = 64;

/// A party that is worth attending, or the start at home.
#[derive(Clone, Copy, Debug)]
pub struct AgendaEvent {
    /// Its index in the instance.
    pub party: u32,
    pub node: Node,
    pub end: Time,
    pub length: Time,
    /// The most that a cake can still earn afterwards: the greatest length of a later event.
    pub(crate) worth: Time,
}

impl AgendaEvent {
    /// The time spent at this party by someone who arrives at `arrival`.
    pub(crate) fn stay(&self, arrival: Time) -> Time {
        self.end.saturating_sub(arrival).min(self.length)
    }
}

/// Everything that a search reads.
pub struct Agenda<'a> {
    /// Home first. Parties of length zero earn nothing and are left out.
    pub events: Vec<AgendaEvent>,
    pub(crate) router: &'a Router,
    pub shop_table: &'a TimeTable,
    pub(crate) atlas: &'a Atlas,
    /// No empty-handed walk between a shop and a cell takes longer.
    pub(super) longest_walk: Time,
    /// How many starts make a crowd: [`CROWD`], unless its user knows better.
    pub(crate) crowd: usize,
    /// The cells of the events, each once.
    venues: Vec<Node>,
    regions: OnceCell<Regions>,
}

impl<'a> Agenda<'a> {
    /// The atlas stops growing within about this range of `routes`, or at the deadline.
    pub fn new(
        instance: &Instance,
        router: &'a Router,
        routes: Range<usize>,
        deadline: Deadline,
    ) -> Self {
        let events = Self::events(instance, router);
        debug_assert!(
            events.is_sorted_by(|a, b| a.end <= b.end && a.worth >= b.worth.max(b.length)),
            "events are in order of their end, and none is longer than an earlier one's worth"
        );
        let horizon = events[events.len() - 1].end;
        let atlas = router.atlas(
            Detail { horizon, most_routes: routes.end, ample_routes: routes.start },
            deadline,
        );
        let shop_table = router.shop_table();
        let mut is_listed = vec![false; router.grid().node_count()];
        let nodes = events.iter().map(|event| event.node);
        let is_new = |&node: &Node| !std::mem::replace(&mut is_listed[usize::from(node)], true);
        let venues: Vec<Node> = nodes.filter(is_new).collect();
        // Only one trip leaves home, so it is no place for a landmark.
        router.focus_on(&venues[usize::from(venues.len() > 1)..]);
        Self {
            events,
            router,
            shop_table,
            atlas,
            longest_walk: shop_table.longest_time(),
            crowd: CROWD,
            venues,
            regions: OnceCell::new(),
        }
    }

    fn events(instance: &Instance, router: &Router) -> Vec<AgendaEvent> {
        let parties = instance.parties();
        let lasting = parties.iter().zip(0_u32..).filter(|(party, _)| party.length > 0);
        let mut order: Vec<u64> =
            lasting.map(|(party, index)| party.end() << 32 | u64::from(index)).collect();
        order.sort_unstable();

        let home = AgendaEvent {
            party: 0,
            node: router.grid().node(instance.home()),
            end: 0,
            length: 0,
            worth: 0,
        };
        let mut events = Vec::with_capacity(order.len() + 1);
        events.push(home);
        events.extend(order.into_iter().map(|key| key as u32 as usize).map(|index| {
            let party = parties[index];
            let node = router.grid().node(party.cell);
            AgendaEvent {
                party: index as u32,
                node,
                end: party.end(),
                length: party.length,
                worth: 0,
            }
        }));
        let mut longest = 0;
        for event in events.iter_mut().rev() {
            event.worth = longest;
            longest = longest.max(event.length);
        }
        events
    }

    pub(super) fn regions(&self, links: &Links) -> &Regions {
        self.regions.get_or_init(|| links.regions(&self.venues))
    }

    pub fn shop_cell(&self, shop: usize) -> Cell {
        self.router.grid().cell(self.router.shops()[shop])
    }

    /// For each event, the next one in its cell.
    pub fn next_in_same_cell(&self) -> Vec<Option<usize>> {
        let mut earliest = vec![None; self.router.grid().node_count()];
        let mut next = vec![None; self.events.len()];
        for (index, event) in self.events.iter().enumerate().rev() {
            next[index] = earliest[usize::from(event.node)].replace(index);
        }
        next
    }

    /// Starts fetching what a shop leg into or out of an event reads, if there is such an event.
    pub(super) fn prefetch(&self, event: usize) {
        if let Some(event) = self.events.get(event) {
            self.atlas.prefetch(event.node);
            self.shop_table.prefetch(event.node);
        }
    }

    /// Whether no period has much more or less party time than another, and no party is far longer
    /// than the mean.
    pub fn is_even(&self) -> bool {
        const PERIODS: usize = 8;
        const MOST_PERIOD_RATIO: Time = 2;
        /// Uniform lengths have a ratio of 2.
        const MOST_LENGTH_RATIO: Time = 3;
        let mut totals = [0; PERIODS];
        for event in &self.events {
            totals[(event.end * PERIODS as Time / (self.horizon() + 1)) as usize] += event.length;
        }
        totals.sort_unstable();
        let mean_length = totals.iter().sum::<Time>().div_ceil(self.events.len() as Time);
        totals[PERIODS - 1] <= MOST_PERIOD_RATIO * totals[0]
            && self.longest() <= MOST_LENGTH_RATIO * mean_length
    }

    /// When the last party ends.
    pub(crate) fn horizon(&self) -> Time {
        self.events[self.events.len() - 1].end
    }

    /// The greatest length of any party.
    pub fn longest(&self) -> Time {
        self.events[0].worth
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::generator::{Lengths, Recipe, Timing};

    #[test]
    fn a_crowded_period_or_a_rare_long_party_makes_a_test_uneven() {
        let is_even = |recipe: Recipe| {
            let instance = recipe.generate().unwrap();
            let router = Router::new(instance.terrain(), instance.shops());
            Agenda::new(&instance, &router, 0..0, Deadline::NEVER).is_even()
        };
        let even = Recipe::new(9, 3_000, 1);
        assert!(is_even(even));
        assert!(!is_even(even.timing(Timing::Late)));
        assert!(!is_even(Recipe { lengths: Lengths::Log, ..even }));
    }
}
