//! Trips between any two cells: searched on demand, and remembered.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::astar::{AStar, Trip};
use super::grid::{Grid, Node, turn_round};
use super::landmarks::Landmarks;
use super::lanes::vectorised;
use super::regions::{RegionEstimator, Regions};
use super::route::Route;
use super::scaling::Scaling;
use super::stretches::Stretches;
use crate::problem::{Cakes, Direction, Time, step_time};

/// Forgetting everything at this many searches keeps the memory under about 40 MB.
const MOST_FINDINGS: usize = 400_000;

/// Following a landmark's tree costs about as much as settling this many nodes.
const DESCENT_IN_NODES: u64 = 8;

/// On open ground paths tie, and a descent mostly passes its goal by. So descents are tried only
/// while they have a credit, which a failure lowers by one and a success raises by this much.
const DESCENT_REWARD: u32 = 32;
const FIRST_DESCENT_CREDIT: u32 = 1_000;

/// What one search showed.
#[derive(Clone, Copy)]
struct Finding {
    load: Cakes,
    /// The fastest time, or else one more than the limit at which the search gave up.
    least_time: Time,
    is_exact: bool,
    route: Option<Route>,
}

impl Finding {
    /// The same trip with `load` takes no longer than this.
    fn most_time(&self, load: Cakes) -> Time {
        match self.route {
            Some(route) => route.time(load),
            None if self.is_exact && load <= self.load => self.least_time,
            None => Time::MAX,
        }
    }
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
    landmarks: Landmarks,
    /// Of the landmarks' trees, by the load of their table.
    stretches: FxHashMap<Cakes, Stretches<usize>>,
    /// The steps that the last descent found.
    steps: Vec<Direction>,
    descent_credit: u32,
    search: AStar,
    /// By rising load. A trip takes the same time both ways, so the smaller node comes first.
    findings: FxHashMap<(Node, Node), Vec<Finding>>,
    finding_count: usize,
}

fn ends(trip: Trip) -> (Node, Node) {
    (trip.from.min(trip.to), trip.from.max(trip.to))
}

impl Links {
    /// Its estimates are best for trips between `places`.
    pub(super) fn new(grid: &Arc<Grid>, places: &[Node]) -> Self {
        Self {
            grid: Arc::clone(grid),
            landmarks: Landmarks::among(grid, places),
            stretches: FxHashMap::default(),
            steps: Vec::new(),
            descent_credit: FIRST_DESCENT_CREDIT,
            search: AStar::new(grid),
            findings: FxHashMap::default(),
            finding_count: 0,
        }
    }

    /// Nodes settled by all searches so far: a measure of work that is the same on any machine.
    pub(crate) fn settled(&self) -> u64 {
        self.search.settled
    }

    /// Starts fetching what [`Self::ideal_route`] reads about `node`.
    pub(crate) fn prefetch(&self, node: Node) {
        self.landmarks.prefetch(node);
    }

    /// A route that is no slower than any real one between the nodes, at any load.
    #[inline]
    pub(crate) fn ideal_route(&self, from: Node, to: Node) -> Route {
        let steps = u32::from(self.grid.fewest_steps(from, to));
        let empty = steps.max(self.landmarks.least_empty_time(from, to) as u32);
        Route { empty, climb: 0, steps }
    }

    /// Groups `cells` by these landmarks.
    pub(crate) fn regions(&self, cells: &[Node]) -> Regions {
        Regions::new(self.landmarks.empty_table(), cells)
    }

    /// Estimates the walks to `target` from `regions` that these links made.
    pub(crate) fn region_estimator<'a>(
        &self,
        regions: &'a Regions,
        target: Node,
    ) -> RegionEstimator<'a> {
        regions.estimator(self.landmarks.empty_table(), target)
    }

    /// The fastest empty-handed way through a landmark: its time, and the landmark.
    pub(super) fn detour(&self, trip: Trip) -> (Time, usize) {
        self.landmarks.detour(trip.from, trip.to)
    }

    /// What the landmarks alone say: no faster than this. It is far cheaper than [`Self::estimate`].
    pub(crate) fn least_time(&self, trip: Trip) -> Time {
        let estimator = self.landmarks.estimator(trip.to, trip.load);
        vectorised(
            #[inline(always)]
            || estimator.least_time(trip.from),
        )
    }

    /// What the landmarks and earlier searches say about a trip, without searching.
    pub(crate) fn estimate(&self, trip: Trip) -> TimeRange {
        self.landmarks.note_demand(trip.load, 1);
        if trip.from == trip.to {
            return TimeRange { least: 0, most: 0 };
        }
        let findings = self.findings.get(&ends(trip)).map_or(&[][..], Vec::as_slice);
        let (lighter, heavier) =
            findings.split_at(findings.partition_point(|f| f.load <= trip.load));
        let nearest = [lighter.last(), heavier.first()].into_iter().flatten();
        let known_times = nearest.map(|finding| finding.most_time(trip.load));
        let mut most = known_times.min().unwrap_or(Time::MAX);
        let mut least = lighter.last().map_or(0, |finding| {
            let steps = self.grid.fewest_steps(trip.from, trip.to);
            let scaling = Scaling::between(finding.load, trip.load, self.grid.steepest());
            scaling.least_time(finding.least_time, steps).max(finding.least_time)
        });
        if least < most {
            least = least.max(self.least_time(trip));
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
        let (least_time, is_exact) = (time.unwrap_or(limit + 1), time.is_some());
        self.remember(trip, Finding { load: trip.load, least_time, is_exact, route });
        time
    }

    /// Whether one end lies on the other's way to a landmark, `time` away. On winding ground most
    /// trips are of this kind, and too long to search step by step. Leaves the path in `steps`.
    fn descend(&mut self, trip: Trip, time: Time) -> bool {
        let table = self.landmarks.table_for(trip.load);
        // A trip that is hardly longer than the straight line is quick to search.
        let straight = Time::from(self.grid.fewest_steps(trip.from, trip.to));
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
        let (end, _) = self.stretches.entry(trip.load).or_default().follow(
            (upper, landmark),
            |position| table.step_towards(position),
            |(node, _)| table.time_at(landmark, node) >= floor,
            &mut self.steps,
        );
        if is_backwards {
            turn_round(&mut self.steps);
        }
        // Only a path that winds is enough quicker to follow than to search.
        let has_paid = end == lower && self.steps.len() as Time > 2 * straight;
        self.descent_credit = if has_paid {
            self.descent_credit.saturating_add(DESCENT_REWARD)
        } else {
            self.descent_credit - 1
        };
        end == lower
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
        let (table, stretches) =
            (self.landmarks.empty_table(), self.stretches.entry(0).or_default());
        let next = |position| table.step_towards(position);
        stretches.follow((trip.from, landmark), next, |_| true, steps);
        let middle = steps.len();
        stretches.follow((trip.to, landmark), next, |_| true, steps);
        turn_round(&mut steps[middle..]);
    }
}
