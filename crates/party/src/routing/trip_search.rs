//! Estimates and searches trips between any two cells, and caches the results.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::astar::{AStar, Trip};
use super::grid::{Grid, Node, reverse_path};
use super::landmarks::Landmarks;
use super::lanes::vectorised;
use super::path_cache::PathCache;
use super::regions::{RegionEstimator, Regions};
use super::route::Route;
use super::scaling::Scaling;
use crate::problem::{Cakes, Direction, Time, step_time};

/// The cache is cleared at this many results, which keeps its memory under about 40 MB.
const MAX_RESULTS: usize = 400_000;

/// A descent follows a landmark's shortest-path tree. It costs as much as settling this many nodes.
const DESCENT_IN_NODES: u64 = 8;

/// On open ground many paths tie, and a descent usually misses its goal. So descents are tried only
/// while they have credit. A failure lowers the credit by one, and a success raises it by this much.
const DESCENT_REWARD: u32 = 32;
const FIRST_DESCENT_CREDIT: u32 = 1_000;

#[derive(Clone, Copy)]
struct SearchResult {
    load: Cakes,
    /// The fastest time, or else one more than the limit at which the search gave up.
    min_time: Time,
    is_exact: bool,
    route: Option<Route>,
}

impl SearchResult {
    /// The same trip with `load` takes no longer than this.
    fn max_time(&self, load: Cakes) -> Time {
        match self.route {
            Some(route) => route.time(load),
            None if self.is_exact && load <= self.load => self.min_time,
            None => Time::MAX,
        }
    }
}

/// A lower and an upper bound on the time of a trip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TimeRange {
    pub(crate) least: Time,
    pub(crate) most: Time,
}

/// Searches between pairs of cells.
pub(crate) struct TripSearch {
    grid: Arc<Grid>,
    landmarks: Landmarks,
    /// Cached segments of the landmarks' trees, keyed by the load of their table.
    path_caches: FxHashMap<Cakes, PathCache<usize>>,
    /// The steps that the last descent found.
    steps: Vec<Direction>,
    descent_credit: u32,
    search: AStar,
    /// Sorted by rising load. A trip takes the same time both ways, so a key has the smaller node first.
    results: FxHashMap<(Node, Node), Vec<SearchResult>>,
    result_count: usize,
}

fn ends(trip: Trip) -> (Node, Node) {
    (trip.from.min(trip.to), trip.from.max(trip.to))
}

impl TripSearch {
    /// The estimates are best for trips between `nodes`.
    pub(super) fn new(grid: &Arc<Grid>, nodes: &[Node]) -> Self {
        Self {
            grid: Arc::clone(grid),
            landmarks: Landmarks::among(grid, nodes),
            path_caches: FxHashMap::default(),
            steps: Vec::new(),
            descent_credit: FIRST_DESCENT_CREDIT,
            search: AStar::new(grid),
            results: FxHashMap::default(),
            result_count: 0,
        }
    }

    /// Nodes settled by all searches so far: a measure of work that is the same on any machine.
    pub(crate) fn settled(&self) -> u64 {
        self.search.settled
    }

    /// Prefetches what [`Self::ideal_route`] reads about `node`.
    pub(crate) fn prefetch(&self, node: Node) {
        self.landmarks.prefetch(node);
    }

    /// A route that is no slower than any real one between the nodes, at any load.
    #[inline]
    pub(crate) fn ideal_route(&self, from: Node, to: Node) -> Route {
        let steps = u32::from(self.grid.min_steps(from, to));
        let empty = steps.max(self.landmarks.min_empty_time(from, to) as u32);
        Route { empty, climb: 0, steps }
    }

    /// Groups `cells` by these landmarks.
    pub(crate) fn regions(&self, cells: &[Node]) -> Regions {
        Regions::new(self.landmarks.empty_table(), cells)
    }

    /// Estimates the walks to `target`. `regions` must come from [`Self::regions`].
    pub(crate) fn region_estimator<'a>(
        &self,
        regions: &'a Regions,
        target: Node,
    ) -> RegionEstimator<'a> {
        regions.estimator(self.landmarks.empty_table(), target)
    }

    /// The time of the fastest empty-handed path through a landmark, and that landmark.
    pub(super) fn detour(&self, trip: Trip) -> (Time, usize) {
        self.landmarks.detour(trip.from, trip.to)
    }

    /// A lower bound from the landmarks alone. It is far cheaper than [`Self::estimate`].
    pub(crate) fn min_time(&self, trip: Trip) -> Time {
        let estimator = self.landmarks.estimator(trip.to, trip.load);
        vectorised(
            #[inline(always)]
            || estimator.min_time(trip.from),
        )
    }

    /// Bounds a trip's time by the landmarks and earlier results, without searching.
    pub(crate) fn estimate(&self, trip: Trip) -> TimeRange {
        self.landmarks.note_demand(trip.load, 1);
        if trip.from == trip.to {
            return TimeRange { least: 0, most: 0 };
        }
        let results = self.results.get(&ends(trip)).map_or(&[][..], Vec::as_slice);
        let (lighter, heavier) = results.split_at(results.partition_point(|f| f.load <= trip.load));
        let nearest = [lighter.last(), heavier.first()].into_iter().flatten();
        let known_times = nearest.map(|result| result.max_time(trip.load));
        let mut most = known_times.min().unwrap_or(Time::MAX);
        let mut least = lighter.last().map_or(0, |result| {
            let steps = self.grid.min_steps(trip.from, trip.to);
            let scaling = Scaling::between(result.load, trip.load, self.grid.steepest());
            scaling.min_time(result.min_time, steps).max(result.min_time)
        });
        if least < most {
            least = least.max(self.min_time(trip));
            if trip.load == 0 {
                most = most.min(self.detour(trip).0);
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
        let (time, route) = if self.descend(trip, least) {
            (Some(least), None)
        } else {
            let settled = self.search.settled;
            let route = self.search.run(&self.grid, &self.landmarks, trip, limit.min(most));
            self.landmarks.note_demand(trip.load, (self.search.settled - settled) as usize);
            (route.map(|route| route.time(trip.load)), route)
        };
        debug_assert!(
            time.is_none_or(|time| (least..=most).contains(&time)),
            "the true time of {trip:?} lies between its lower and upper estimates"
        );
        debug_assert!(time.is_some() || limit < most, "a path exists within the upper estimate");
        let (min_time, is_exact) = (time.unwrap_or(limit + 1), time.is_some());
        self.remember(trip, SearchResult { load: trip.load, min_time, is_exact, route });
        time
    }

    /// Whether one end of the trip is `time` along the other end's path to a landmark. If so, the
    /// path is left in `steps`. On winding ground most trips are like this, and too long for A*.
    fn descend(&mut self, trip: Trip, time: Time) -> bool {
        let table = self.landmarks.table_for(trip.load);
        // A trip that is hardly longer than the straight line is quick to search.
        let straight = Time::from(self.grid.min_steps(trip.from, trip.to));
        if self.descent_credit == 0
            || table.load != trip.load
            || time < 2 * straight * step_time(0, trip.load)
        {
            return false;
        }
        let [from, to] = [trip.from, trip.to].map(|node| &table.times[usize::from(node)].0);
        let gap = |&landmark: &usize| Time::from(from[landmark].abs_diff(to[landmark]));
        let Some(landmark) = (0..from.len()).find(|landmark| gap(landmark) == time) else {
            return false;
        };
        let is_backwards = from[landmark] < to[landmark];
        let (upper, lower) = if is_backwards { (trip.to, trip.from) } else { (trip.from, trip.to) };
        let floor = table.time_at(landmark, lower);
        self.search.settled += DESCENT_IN_NODES;
        self.steps.clear();
        let (end, _) = self.path_caches.entry(trip.load).or_default().follow(
            (upper, landmark),
            |position| table.step_towards(position),
            |(node, _)| table.time_at(landmark, node) >= floor,
            &mut self.steps,
        );
        if is_backwards {
            reverse_path(&mut self.steps);
        }
        // A descent is much quicker than a search only if the path winds.
        let has_paid = end == lower && self.steps.len() as Time > 2 * straight;
        self.descent_credit = if has_paid {
            self.descent_credit.saturating_add(DESCENT_REWARD)
        } else {
            self.descent_credit - 1
        };
        end == lower
    }

    fn remember(&mut self, trip: Trip, result: SearchResult) {
        if self.result_count == MAX_RESULTS {
            self.results.clear();
            self.result_count = 0;
        }
        self.result_count += 1;
        let results = self.results.entry(ends(trip)).or_insert_with(|| Vec::with_capacity(1));
        match results.binary_search_by_key(&result.load, |result| result.load) {
            Ok(index) => results[index] = result,
            Err(index) => results.insert(index, result),
        }
    }

    /// Appends the steps of a fastest path, whose `time` is known.
    pub(super) fn trace(&mut self, trip: Trip, time: Time, steps: &mut Vec<Direction>) {
        if self.descend(trip, time) {
            return steps.extend_from_slice(&self.steps);
        }
        self.search.run(&self.grid, &self.landmarks, trip, time).expect("the trip fits its time");
        let first = steps.len();
        steps.extend(self.search.steps_back(&self.grid, trip).map(|(direction, _)| direction));
        steps[first..].reverse();
    }

    /// Appends the steps of an empty-handed path through `landmark`.
    pub(super) fn trace_detour(&mut self, trip: Trip, landmark: usize, steps: &mut Vec<Direction>) {
        let (table, path_caches) =
            (self.landmarks.empty_table(), self.path_caches.entry(0).or_default());
        let next = |position| table.step_towards(position);
        path_caches.follow((trip.from, landmark), next, |_| true, steps);
        let middle = steps.len();
        path_caches.follow((trip.to, landmark), next, |_| true, steps);
        reverse_path(&mut steps[middle..]);
    }
}
