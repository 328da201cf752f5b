//! Simulates a plan trip by trip, without looking at single steps.

use super::Visit;
use crate::problem::limits::{MAX_PURCHASE, MAX_TIME};
use crate::problem::{Cakes, Cell, Instance, Score, Time};
use crate::routing::{Path, Router, Trip};

/// A plan with more visits takes detours where it has spare time, because detours need no search.
const MAX_VISITS_WITHOUT_DETOURS: usize = 2_000;

/// Is notified of each action of a walk.
pub(super) trait WalkObserver {
    fn travel(&mut self, _path: Path) {}
    fn buy(&mut self, _cakes: Cakes) {}
    fn join(&mut self, _gift: Cakes) {}
}

impl WalkObserver for () {}

pub(super) struct Walk<'a, Observer> {
    instance: &'a Instance,
    router: &'a Router,
    may_detour: bool,
    observer: Observer,
    cell: Cell,
    now: Time,
    cakes: Cakes,
    score: Score,
}

impl<'a, Observer: WalkObserver> Walk<'a, Observer> {
    pub(super) fn new(
        instance: &'a Instance,
        router: &'a Router,
        visits: usize,
        observer: Observer,
    ) -> Self {
        let may_detour = visits > MAX_VISITS_WITHOUT_DETOURS;
        Self {
            instance,
            router,
            may_detour,
            observer,
            cell: instance.home(),
            now: 0,
            cakes: 0,
            score: 0,
        }
    }

    pub(super) fn score(&self) -> Score {
        self.score
    }

    pub(super) fn observer(&mut self) -> &mut Observer {
        &mut self.observer
    }

    /// Makes a visit. Returns `None` if it breaks a rule.
    pub(super) fn apply(&mut self, visit: &Visit) -> Option<()> {
        if let Some((shop, cakes)) = visit.purchase {
            self.travel(shop, 0)?;
            self.observer.buy(cakes);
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
            self.observer.join(gift);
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
        let path = self.router.find_path(trip, spare, self.may_detour)?;
        self.observer.travel(path);
        self.cell = cell;
        self.now += path.time;
        (self.now <= MAX_TIME).then_some(())
    }
}
