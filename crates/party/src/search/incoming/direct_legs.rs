//! Legs that go straight from one party to the next, with the cakes that are left in hand.

use std::collections::BinaryHeap;

use super::trips::Leg;
use super::{IncomingLegs, cost};
use crate::problem::{Cakes, Score, Time};
use crate::routing::{Region, RegionEstimator, Regions};
use crate::search::label::{Label, LabelId, Resources};
use crate::search::leg_sources::{LegSource, LegSources};
use crate::search::mode::Mode;
use crate::search::prefix_maxima::PrefixMax;

/// With this capacity, the heap seldom has to grow.
const USUAL_OPEN_REGIONS: usize = 64;

/// A region whose sources have not been tried yet. Regions are ordered by their label bound.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct OpenRegion(u128);

impl OpenRegion {
    /// No leg from `region` exceeds `label_bound`, and no walk from it is faster than `walk`. `source`
    /// comes close to the bound, which is far under 2⁴⁸. A packed integer compares without a branch.
    fn new(label_bound: Score, region: Region, source: u32, walk: Time) -> Self {
        let rank = u128::from(label_bound) << u16::BITS | region as u128;
        Self(rank << u64::BITS | u128::from(source) << u32::BITS | u128::from(walk))
    }

    fn label_bound(self) -> Score {
        (self.0 >> (u64::BITS + u16::BITS)) as Score
    }

    fn region(self) -> Region {
        Region::from((self.0 >> u64::BITS) as u16)
    }

    fn source(self) -> u32 {
        (self.0 >> u32::BITS) as u32
    }

    fn walk(self) -> Time {
        Time::from(self.0 as u32)
    }
}

impl IncomingLegs<'_, '_> {
    /// Tries sources until no remaining source has a high enough label bound. The source of the
    /// `preferred` label is tried first, so that the budget cannot run out before it.
    pub(in crate::search) fn add_direct_legs(
        &mut self,
        sources: &mut LegSources,
        preferred: Option<LabelId>,
    ) {
        self.renew_allowance();
        let needed = self.pareto_set.score_to_beat().saturating_sub(self.event.length);
        if let Some(source) = sources.latest_at(self.event.node, needed) {
            self.add_staying(source);
        }
        if let Some(label) = preferred {
            self.add_from(sources.of(label));
        }
        let earlier = sources.maxima.before(self.event.end);
        let beyond_scan = earlier.iter().nth_back(self.dag.max_linear_scan);
        if beyond_scan.is_some_and(|entry| self.may_matter(entry)) {
            self.add_by_region(sources);
        } else {
            self.add_latest_first(sources, earlier);
        }
    }

    /// A leg adds at most the party's length to a label bound, which counts the cakes already.
    fn may_matter(&self, entry: &PrefixMax) -> bool {
        entry.max + self.event.length >= self.needed_bound()
    }

    fn add_latest_first(&mut self, sources: &LegSources, entries: &[PrefixMax]) {
        for entry in entries.iter().rev() {
            if !self.may_matter(entry) {
                return;
            }
            let source = &sources.all[entry.id as usize];
            if self.is_out_of_work() {
                return self.give_up_on(sources, entry.max + self.event.length, entry.id);
            }
            self.add_from(source);
        }
    }

    /// Best-first search: always splits or scans the region with the highest label bound.
    fn add_by_region(&mut self, sources: &mut LegSources) {
        let regions = self.dag.regions(self.trips);
        sources.index_by_region(regions);
        let estimator = self.trips.region_estimator(regions, self.event.node);
        let mut open = BinaryHeap::with_capacity(USUAL_OPEN_REGIONS);
        let mut next = self.open(sources, &estimator, Regions::ROOT);
        while let Some(best) = next.take().or_else(|| open.pop())
            && best.label_bound() >= self.needed_bound()
        {
            debug_assert!(open.peek() <= Some(&best), "regions are taken by falling label bound");
            let region = best.region();
            if self.is_out_of_work() {
                return self.give_up_on(sources, best.label_bound(), best.source());
            }
            if regions.is_leaf(region) {
                let entries = sources.by_region[region].before(self.event.end - best.walk());
                self.add_latest_first(sources, entries);
                continue;
            }
            let near = self.open(sources, &estimator, 2 * region);
            let far = self.open(sources, &estimator, 2 * region + 1);
            if let Some(worse) = near.min(far) {
                open.push(worse);
            }
            // The better half is often the best open region, and then bypasses the heap.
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
        sources: &LegSources,
        estimator: &RegionEstimator<'_>,
        region: Region,
    ) -> Option<OpenRegion> {
        self.work.scanning += cost::REGION;
        let (maxima, needed) = (&sources.by_region[region], self.needed_bound());
        if maxima.max() + self.event.length < needed {
            return None;
        }
        let walk = estimator.min_time(region);
        let (label_bound, source) = maxima.best_bound(self.event, walk, needed)?;
        Some(OpenRegion::new(label_bound, region, source, walk))
    }

    /// Gives up on legs whose label bound is at most `label_bound`, such as the legs from `source`.
    fn give_up_on(&mut self, sources: &LegSources, mut label_bound: Score, source: u32) {
        if self.mode == Mode::Relaxed {
            label_bound = label_bound.min(sources.maxima.exact_best_bound(self.event));
        }
        let parent = sources.all[source as usize].labels.start;
        self.give_up(Resources { score: label_bound, price: 0, cakes: 0 }, parent, None);
    }

    fn leg_from(&self, source: &LegSource, parent: LabelId) -> Leg {
        let resources = self.labels[parent as usize].resources;
        Leg { from: source.node, shop: None, departure: source.end(), parent, resources }
    }

    /// The cakes that are useful to carry on from a label: none, unless a later party can pay more.
    fn max_cakes(&self, Label { resources, cake_value, .. }: Label) -> Cakes {
        if u32::from(cake_value) > resources.price { resources.cakes } else { 0 }
    }

    /// Adds the legs that stay in this cell after an earlier party. The best label always gets one.
    fn add_staying(&mut self, source: &LegSource) {
        for parent in source.labels.clone() {
            let leg = self.leg_from(source, parent);
            let (load, stay) = (self.max_cakes(self.labels[parent as usize]), self.event.length);
            if parent == source.labels.start || self.is_wanted(leg.resources.after(load, stay)) {
                self.offer_leg(leg, load, stay);
            }
        }
    }

    fn add_from(&mut self, source: &LegSource) {
        self.work.scanning += cost::SOURCE;
        let needed = self.needed_bound();
        let steps = self.dag.router.grid().min_steps(source.node, self.event.node);
        let is_enough = |stay: Time| stay > 0 && source.label_bound + stay >= needed;
        // An older source in this cell is covered by the latest source here, which `add_staying` took.
        if steps == 0 || !is_enough(self.event.stay(source.end() + Time::from(steps))) {
            return;
        }
        self.work.scanning += cost::PAIR;
        let ideal = self.trips.ideal_route(source.node, self.event.node);
        let stay = self.event.stay(source.end() + ideal.time(0));
        if !is_enough(stay) {
            return;
        }
        let heaviest = ideal.heaviest_within(self.event.end - 1 - source.end()).unwrap_or(0);
        for parent in source.labels.clone() {
            self.work.scanning += cost::SOURCE;
            let label = self.labels[parent as usize];
            // The remaining labels score even less.
            if label.resources.score + stay + Score::from(heaviest) * self.best_price() < needed {
                break;
            }
            let heaviest = heaviest.min(self.max_cakes(label));
            if label.resources.holding_at_most(heaviest).label_bound(label.cake_value.into()) + stay
                >= needed
                && self.is_wanted(label.resources.after(heaviest, stay))
            {
                self.add_loads(self.leg_from(source, parent), 0..=heaviest);
            }
        }
    }
}
