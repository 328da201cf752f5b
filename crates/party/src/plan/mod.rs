//! What a strategy decides: which parties, which shops, how many cakes.

mod walk;
mod writer;

use std::io::{self, Write};

use walk::Walk;
use writer::Writer;

use crate::Deadline;
use crate::problem::{Cakes, Cell, Instance, Score, Time, check};
use crate::routing::Router;
use crate::search::{EventDag, Itinerary, Stop};

/// This many visits are written even after the deadline, so that a schedule is never empty.
const MIN_WRITTEN: usize = 64;

/// One party to attend, and what to buy on the way to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visit {
    party: usize,
    purchase: Option<(Cell, Cakes)>,
    gift: Cakes,
    /// The stay that the search expects. The writer looks for no faster path to get a longer stay.
    planned_stay: Option<Time>,
}

impl Visit {
    /// Goes straight to `instance.parties()[party]`, and gives no cakes.
    pub fn to(party: usize) -> Self {
        Self { party, purchase: None, gift: 0, planned_stay: None }
    }

    /// Goes to `shop` first, and buys `cakes` there.
    pub fn buying(self, shop: Cell, cakes: Cakes) -> Self {
        Self { purchase: Some((shop, cakes)), ..self }
    }

    /// Gives `cakes` on joining the party, and keeps the rest.
    pub fn giving(self, cakes: Cakes) -> Self {
        Self { gift: cakes, ..self }
    }

    #[doc(hidden)]
    pub fn staying(self, stay: Time) -> Self {
        Self { planned_stay: Some(stay), ..self }
    }
}

/// Visits in order of time.
///
/// Each trip arrives as early as [`Router::time`] says, or else before its party starts. Earlier
/// parties in the same cell are joined while waiting. A visit that breaks a rule is written
/// unchanged, so that the checker can say what is wrong. A single trip that takes longer than the
/// time limit of a schedule ends the schedule instead.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan(Vec<Visit>);

impl Plan {
    #[doc(hidden)]
    pub fn of(dag: &EventDag<'_>, itinerary: &Itinerary) -> Self {
        let visit = |&Stop { event, shop, load, gift, stay, .. }: &Stop| Visit {
            party: dag.events[event].party as usize,
            purchase: shop.map(|shop| (dag.shop_cell(shop.into()), load)),
            gift,
            planned_stay: Some(stay),
        };
        itinerary.stops().iter().map(visit).collect()
    }

    /// Adds a visit at the end.
    pub fn push(&mut self, visit: Visit) {
        self.0.push(visit);
    }

    /// The score of the plan's schedule, or `None` if a visit breaks a rule.
    ///
    /// # Panics
    /// If a visit names a party or a cell that `instance` does not have.
    pub fn score(&self, instance: &Instance, router: &Router) -> Option<Score> {
        let mut walk = Walk::new(instance, router, self.0.len(), ());
        self.0.iter().try_for_each(|visit| walk.apply(visit)).map(|()| walk.score())
    }

    /// Streams `party.out` to `out`, and ends the schedule early if the deadline passes. Returns
    /// the score of the written schedule, or `None` if a visit breaks a rule.
    #[doc(hidden)]
    pub fn write(
        &self,
        instance: &Instance,
        router: &Router,
        deadline: Deadline,
        out: &mut dyn Write,
    ) -> io::Result<Option<Score>> {
        let mut walk = Walk::new(instance, router, self.0.len(), Writer::new(router));
        let mut is_valid = true;
        for (made, visit) in self.0.iter().enumerate() {
            if !is_valid || made >= MIN_WRITTEN && deadline.has_passed() {
                break;
            }
            is_valid = walk.apply(visit).is_some();
            walk.observer().flush_if_full(out)?;
        }
        walk.observer().finish(instance, out)?;
        Ok(is_valid.then(|| walk.score()))
    }

    /// Returns the text that [`Self::write`] writes.
    #[doc(hidden)]
    pub fn text(&self, instance: &Instance, router: &Router, deadline: Deadline) -> String {
        let mut text = Vec::new();
        let predicted =
            self.write(instance, router, deadline, &mut text).expect("memory takes all");
        debug_assert!(
            predicted.is_none() || predicted == check(instance, &text).ok(),
            "the predicted score is the checker's score"
        );
        String::from_utf8(text).expect("a schedule is ASCII")
    }
}

impl FromIterator<Visit> for Plan {
    fn from_iter<Visits: IntoIterator<Item = Visit>>(visits: Visits) -> Self {
        Self(visits.into_iter().collect())
    }
}
