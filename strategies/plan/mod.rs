//! What a strategy decides: which parties, which shops, how many cakes.

mod walk;
mod writer;

use crate::Deadline;
use crate::problem::{Cakes, Cell, Instance, Score, check};
use crate::routing::Router;
use crate::search::Stopover;
use walk::Walk;
use writer::Writer;

/// One party to attend, and what to buy on the way to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visit {
    party: usize,
    purchase: Option<(Cell, Cakes)>,
    gift: Cakes,
}

impl Visit {
    /// Goes straight to `instance.parties()[party]`, and gives no cakes.
    pub fn to(party: usize) -> Self {
        Self { party, purchase: None, gift: 0 }
    }

    /// Goes to `shop` first, and buys `cakes` there.
    pub fn buying(self, shop: Cell, cakes: Cakes) -> Self {
        Self { purchase: Some((shop, cakes)), ..self }
    }

    /// Gives `cakes` on joining the party, and keeps the rest.
    pub fn giving(self, cakes: Cakes) -> Self {
        Self { gift: cakes, ..self }
    }
}

/// Visits in order of time.
///
/// Each trip arrives as early as [`Router::time`] says, or else before its party starts. Earlier
/// parties in the same cell are joined while waiting. A visit that breaks a rule is written as it
/// stands, so that the checker can say what is wrong. A trip that alone would pass the end of time
/// ends the schedule instead.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan(Vec<Visit>);

impl Plan {
    pub(super) fn of(stopovers: &[Stopover]) -> Self {
        let visit =
            |&Stopover { party, purchase, gift }: &Stopover| Visit { party, purchase, gift };
        stopovers.iter().map(visit).collect()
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
        self.0.iter().try_for_each(|visit| walk.make(visit)).map(|()| walk.score())
    }

    /// The text of `party.out`. It ends early if the deadline passes or the text grows too long.
    pub(super) fn write(&self, instance: &Instance, router: &Router, deadline: Deadline) -> String {
        let mut walk = Walk::new(instance, router, self.0.len(), Writer::new(router));
        let mut is_valid = true;
        for visit in &self.0 {
            if !is_valid || walk.scribe().is_full() || deadline.has_passed() {
                break;
            }
            is_valid = walk.make(visit).is_some();
        }
        let predicted = is_valid.then(|| walk.score());
        let text = walk.into_scribe().finish(instance);
        debug_assert!(predicted.is_none() || predicted == check(instance, text.as_bytes()).ok());
        text
    }
}

impl FromIterator<Visit> for Plan {
    fn from_iter<Visits: IntoIterator<Item = Visit>>(visits: Visits) -> Self {
        Self(visits.into_iter().collect())
    }
}
