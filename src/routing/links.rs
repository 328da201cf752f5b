//! Trips between any two cells: searched on demand, and remembered.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::astar::{AStar, Trip};
use super::grid::{Grid, Node};
use super::landmarks::Landmarks;
use super::route::Route;
use super::scaling::Scaling;
use crate::problem::{Cakes, Direction, Time};

/// Forgetting everything at this many searches keeps the memory under about 30 MB.
const MOST_FINDINGS: usize = 250_000;

/// What one search showed.
#[derive(Clone, Copy)]
struct Finding {
    load: Cakes,
    /// The route's time, or else one more than the limit at which the search gave up.
    least_time: Time,
    route: Option<Route>,
}

/// The least and the most that a trip can take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TimeRange {
    pub(crate) least: Time,
    pub(crate) most: Time,
}

/// Searches between pairs of cells.
pub(crate) struct Links {
    grid: Arc<Grid>,
    pub(super) landmarks: Landmarks,
    search: AStar,
    /// By rising load. A trip takes the same time both ways, so the smaller node comes first.
    findings: FxHashMap<(Node, Node), Vec<Finding>>,
    finding_count: usize,
}

fn ends(trip: Trip) -> (Node, Node) {
    (trip.from.min(trip.to), trip.from.max(trip.to))
}

impl Links {
    pub(super) fn new(grid: &Arc<Grid>) -> Self {
        Self {
            grid: Arc::clone(grid),
            landmarks: Landmarks::new(grid),
            search: AStar::new(),
            findings: FxHashMap::default(),
            finding_count: 0,
        }
    }

    /// Nodes settled by all searches so far: a measure of work that is the same on any machine.
    pub(crate) fn settled(&self) -> u64 {
        self.search.settled
    }

    /// A route that is no slower than any real one between the nodes, at any load.
    pub(crate) fn ideal_route(&self, from: Node, to: Node) -> Route {
        let steps = u32::from(self.grid.fewest_steps(from, to));
        let empty = steps.max(self.landmarks.least_empty_time(from, to) as u32);
        Route { empty, climb: 0, steps }
    }

    /// What the landmarks and earlier searches say about a trip, without searching.
    pub(crate) fn estimate(&self, trip: Trip) -> TimeRange {
        if trip.from == trip.to {
            return TimeRange { least: 0, most: 0 };
        }
        let findings = self.findings.get(&ends(trip)).map_or(&[][..], Vec::as_slice);
        let (lighter, heavier) =
            findings.split_at(findings.partition_point(|f| f.load <= trip.load));
        let nearest = [lighter.last(), heavier.first()].into_iter().flatten();
        let known_times = nearest.filter_map(|finding| Some(finding.route?.time(trip.load)));
        let mut most = known_times.min().unwrap_or(Time::MAX);
        let mut least = lighter.last().map_or(0, |finding| {
            let steps = self.grid.fewest_steps(trip.from, trip.to);
            let scaling = Scaling::between(finding.load, trip.load, self.grid.steepest());
            scaling.least_time(finding.least_time, steps).max(finding.least_time)
        });
        if least < most {
            least = least.max(self.landmarks.estimator(trip.to, trip.load).least_time(trip.from));
            if trip.load == 0 {
                most = most.min(self.landmarks.detour(trip.from, trip.to).0);
            }
        }
        TimeRange { least, most }
    }

    /// The fastest time of a trip, unless that is over `limit`.
    pub(crate) fn time(&mut self, trip: Trip, limit: Time) -> Option<Time> {
        let TimeRange { least, most } = self.estimate(trip);
        if least > limit || least == most {
            return (least <= limit).then_some(least);
        }
        let route = self.search.run(&self.grid, &self.landmarks, trip, limit.min(most));
        let time = route.map(|route| route.time(trip.load));
        debug_assert!(time.is_none_or(|time| (least..=most).contains(&time)), "{trip:?}");
        self.remember(
            trip,
            Finding { load: trip.load, least_time: time.unwrap_or(limit + 1), route },
        );
        time
    }

    fn remember(&mut self, trip: Trip, finding: Finding) {
        if self.finding_count == MOST_FINDINGS {
            self.findings.clear();
            self.finding_count = 0;
        }
        self.finding_count += 1;
        let findings = self.findings.entry(ends(trip)).or_insert_with(|| Vec::with_capacity(1));
        match findings.binary_search_by_key(&finding.load, |finding| finding.load) {
            Ok(place) => findings[place] = finding,
            Err(place) => findings.insert(place, finding),
        }
    }

    /// The steps of a fastest path, last first. The trip must take no longer than `time`.
    pub(super) fn steps_back(&mut self, trip: Trip, time: Time) -> impl Iterator<Item = Direction> {
        self.search.run(&self.grid, &self.landmarks, trip, time).expect("the trip fits its time");
        self.search.steps_back(&self.grid, trip).map(|(direction, _)| direction)
    }
}
