//! Following a plan trip by trip, without looking at single steps.

use super::Visit;
use crate::problem::limits::{MAX_PURCHASE, MAX_TIME};
use crate::problem::{Cakes, Cell, Instance, Score, Time};
use crate::routing::{Router, Trip, Way};

/// A longer plan takes detours where it has time to spare, since they need no search.
const MOST_UNHURRIED_VISITS: usize = 2_000;

/// Hears of each thing that a walk does.
pub(super) trait Scribe {
    fn travel(&mut self, _way: Way) {}
    fn buy(&mut self, _cakes: Cakes) {}
    fn join(&mut self, _gift: Cakes) {}
}

impl Scribe for () {}

pub(super) struct Walk<'a, Listener> {
    instance: &'a Instance,
    router: &'a Router,
    takes_detours: bool,
    scribe: Listener,
    cell: Cell,
    now: Time,
    cakes: Cakes,
    score: Score,
}

impl<'a, Listener: Scribe> Walk<'a, Listener> {
    pub(super) fn new(
        instance: &'a Instance,
        router: &'a Router,
        visits: usize,
        scribe: Listener,
    ) -> Self {
        let takes_detours = visits > MOST_UNHURRIED_VISITS;
        Self {
            instance,
            router,
            takes_detours,
            scribe,
            cell: instance.home(),
            now: 0,
            cakes: 0,
            score: 0,
        }
    }

    pub(super) fn score(&self) -> Score {
        self.score
    }

    pub(super) fn scribe(&mut self) -> &mut Listener {
        &mut self.scribe
    }

    /// Makes a visit. Returns `None` if it breaks a rule.
    pub(super) fn make(&mut self, visit: &Visit) -> Option<()> {
        if let Some((shop, cakes)) = visit.purchase {
            self.travel(shop, 0)?;
            self.scribe.buy(cakes);
            self.cakes = self.cakes.saturating_add(cakes);
            (cakes <= MAX_PURCHASE && self.instance.has_shop(shop)).then_some(())?;
        }
        let wanted = self.instance.parties()[visit.party];
        let due = wanted.end() - visit.planned_stay.unwrap_or(wanted.length);
        let spare = due.saturating_sub(self.now);
        self.travel(wanted.cell, spare)?;
        loop {
            let next = self.instance.next_party(self.cell, self.now);
            let party = next.map(|index| self.instance.parties()[index]);
            let is_earlier = party.is_some_and(|party| party.end() < wanted.end());
            let gift = if is_earlier { 0 } else { visit.gift };
            self.scribe.join(gift);
            let party = party?;
            self.cakes = self.cakes.checked_sub(gift)?;
            self.score += (party.end() - party.start.max(self.now)) * (Score::from(gift) + 1);
            self.now = party.end();
            if !is_earlier {
                return Some(());
            }
        }
    }

    fn travel(&mut self, cell: Cell, spare: Time) -> Option<()> {
        let grid = self.router.grid();
        let trip = Trip { from: grid.node(self.cell), to: grid.node(cell), load: self.cakes };
        let way = self.router.way(trip, spare, self.takes_detours)?;
        self.scribe.travel(way);
        self.cell = cell;
        self.now += way.time;
        (self.now <= MAX_TIME).then_some(())
    }
}
