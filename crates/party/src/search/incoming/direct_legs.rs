//! Legs that go straight from one party to the next, with what is left in hand.

use std::collections::BinaryHeap;

use super::trips::Leg;
use super::{IncomingLegs, cost};
use crate::problem::{Cakes, Score, Time};
use crate::routing::{Region, RegionEstimator, Regions};
use crate::search::label::{Balance, Label, LabelId};
use crate::search::leg_starts::{LegStart, LegStarts};
use crate::search::mode::Mode;
use crate::search::records::PromiseRecord;

/// With room for this many, the heap seldom has to grow.
const USUAL_OPEN_REGIONS: usize = 64;

/// A region whose starts have not been tried. The most promising sorts last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct OpenRegion(u128);

impl OpenRegion {
    /// No leg from `region` gives a higher `promise`, `start` comes close to that, and no walk from
    /// it is faster than `walk`. One number compares without a branch, and a promise is far under 2⁴⁸.
    fn new(promise: Score, region: Region, start: u32, walk: Time) -> Self {
        let rank = u128::from(promise) << u16::BITS | region as u128;
        Self(rank << u64::BITS | u128::from(start) << u32::BITS | u128::from(walk))
    }

    fn promise(self) -> Score {
        (self.0 >> (u64::BITS + u16::BITS)) as Score
    }

    fn region(self) -> Region {
        Region::from((self.0 >> u64::BITS) as u16)
    }

    fn start(self) -> u32 {
        (self.0 >> u32::BITS) as u32
    }

    fn walk(self) -> Time {
        Time::from(self.0 as u32)
    }
}

impl IncomingLegs<'_, '_> {
    /// Tries the starts until none of the rest promises enough. A leg from the event whose best
    /// label is `favourite` comes first, so that it is not crowded out.
    pub(in crate::search) fn add_direct_legs(
        &mut self,
        starts: &mut LegStarts,
        favourite: Option<LabelId>,
    ) {
        self.renew_allowance();
        let needed = self.pareto_set.score_to_beat().saturating_sub(self.event.length);
        if let Some(start) = starts.latest_at(self.event.node, needed) {
            self.add_staying(start);
        }
        if let Some(label) = favourite {
            self.add_from(starts.of(label));
        }
        let earlier = starts.records.before(self.event.end);
        if earlier.iter().nth_back(self.agenda.crowd).is_some_and(|entry| self.may_matter(entry)) {
            self.add_by_region(starts);
        } else {
            self.add_latest_first(starts, earlier);
        }
    }

    /// A party adds at most its length to a promise, which has counted the cakes already.
    fn may_matter(&self, entry: &PromiseRecord) -> bool {
        entry.record + self.event.length >= self.needed_promise()
    }

    fn add_latest_first(&mut self, starts: &LegStarts, entries: &[PromiseRecord]) {
        for entry in entries.iter().rev() {
            if !self.may_matter(entry) {
                return;
            }
            let start = &starts.all[entry.id as usize];
            if self.is_spent() {
                return self.give_up_on(starts, entry.record + self.event.length, entry.id);
            }
            self.add_from(start);
        }
    }

    /// Best first: always splits, or tries, the region that promises most.
    fn add_by_region(&mut self, starts: &mut LegStarts) {
        let regions = self.agenda.regions(self.links);
        starts.file_by_region(regions);
        let estimator = self.links.region_estimator(regions, self.event.node);
        let mut open = BinaryHeap::with_capacity(USUAL_OPEN_REGIONS);
        let mut next = self.open(starts, &estimator, Regions::WHOLE);
        while let Some(best) = next.take().or_else(|| open.pop())
            && best.promise() >= self.needed_promise()
        {
            debug_assert!(open.peek() <= Some(&best), "regions are taken by falling upper bound");
            let region = best.region();
            if self.is_spent() {
                return self.give_up_on(starts, best.promise(), best.start());
            }
            if regions.is_leaf(region) {
                let entries = starts.by_region[region].before(self.event.end - best.walk());
                self.add_latest_first(starts, entries);
                continue;
            }
            let near = self.open(starts, &estimator, 2 * region);
            let far = self.open(starts, &estimator, 2 * region + 1);
            if let Some(worse) = near.min(far) {
                open.push(worse);
            }
            // The better half is often the best of all, and then skips the heap.
            next = near.max(far);
            if let (Some(half), Some(mut top)) = (&mut next, open.peek_mut())
                && *top > *half
            {
                std::mem::swap(half, &mut top);
            }
        }
    }

    fn open(
        &mut self,
        starts: &LegStarts,
        estimator: &RegionEstimator<'_>,
        region: Region,
    ) -> Option<OpenRegion> {
        self.work.scanning += cost::REGION;
        let (records, needed) = (&starts.by_region[region], self.needed_promise());
        if records.record() + self.event.length < needed {
            return None;
        }
        let walk = estimator.least_time(region);
        let (promise, start) = records.best_promise(self.event, walk, needed)?;
        Some(OpenRegion::new(promise, region, start, walk))
    }

    /// Gives up on legs that promise no more than `promise`, such as those from `start`.
    fn give_up_on(&mut self, starts: &LegStarts, mut promise: Score, start: u32) {
        if self.mode == Mode::Relaxed {
            promise = promise.min(starts.records.exact_best_promise(self.event));
        }
        let parent = starts.all[start as usize].labels.start;
        self.give_up(Balance { score: promise, price: 0, cakes: 0 }, parent, None);
    }

    fn leg_from(&self, start: &LegStart, parent: LabelId) -> Leg {
        let balance = self.labels[parent as usize].balance;
        Leg { from: start.node, shop: None, departure: start.end(), parent, balance }
    }

    /// Cakes that no party can pay more for are as well given where they are.
    fn most_cakes(&self, Label { balance, worth, .. }: Label) -> Cakes {
        if u32::from(worth) > balance.price { balance.cakes } else { 0 }
    }

    /// Stays on from an earlier party in this cell. The best label does so whatever the budget.
    fn add_staying(&mut self, start: &LegStart) {
        for parent in start.labels.clone() {
            let leg = self.leg_from(start, parent);
            let (load, stay) = (self.most_cakes(self.labels[parent as usize]), self.event.length);
            if parent == start.labels.start || self.is_wanted(leg.balance.after(load, stay)) {
                self.offer_leg(leg, load, stay);
            }
        }
    }

    fn add_from(&mut self, start: &LegStart) {
        self.work.scanning += cost::START;
        let needed = self.needed_promise();
        let steps = self.agenda.router.grid().fewest_steps(start.node, self.event.node);
        let is_enough = |stay: Time| stay > 0 && start.promise + stay >= needed;
        // An older start in this cell has stayed on to the latest one.
        if steps == 0 || !is_enough(self.event.stay(start.end() + Time::from(steps))) {
            return;
        }
        self.work.scanning += cost::PAIR;
        let ideal = self.links.ideal_route(start.node, self.event.node);
        let stay = self.event.stay(start.end() + ideal.time(0));
        if !is_enough(stay) {
            return;
        }
        let heaviest = ideal.heaviest_within(self.event.end - 1 - start.end()).unwrap_or(0);
        for parent in start.labels.clone() {
            self.work.scanning += cost::START;
            let label = self.labels[parent as usize];
            // The labels that follow score less still.
            if label.balance.score + stay + Score::from(heaviest) * self.best_price() < needed {
                break;
            }
            let heaviest = heaviest.min(self.most_cakes(label));
            if label.balance.holding_at_most(heaviest).promise(label.worth.into()) + stay >= needed
                && self.is_wanted(label.balance.after(heaviest, stay))
            {
                self.add_loads(self.leg_from(start, parent), 0..=heaviest);
            }
        }
    }
}
