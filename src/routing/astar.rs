//! The fastest path between two cells, for a fixed load.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::grid::{Grid, Node, PerNode, opposite};
use super::landmarks::Landmarks;
use super::lanes::vectorised;
use super::route::Route;
use crate::problem::{Cakes, Direction, Time, step_time};

/// A queue key holds the estimated time, then the steps still to go, then the node. Preferring
/// fewer steps to go keeps the search on one of the many equal paths over flat ground.
const STEP_BITS: u32 = 9;
const TIME_SHIFT: u32 = STEP_BITS + Node::BITS;

/// The longest time that fits a key; far beyond the end of any valid schedule.
pub(super) const LONGEST_TIME: Time = Time::MAX >> TIME_SHIFT;

#[derive(Clone, Copy)]
struct NodeState {
    time: Time,
    /// The search that wrote this, so that nothing needs clearing between searches.
    search: u32,
    entered_by: Direction,
    settled: bool,
}

/// A reusable A* search guided by landmarks.
pub(super) struct AStar {
    states: PerNode<NodeState>,
    queue: BinaryHeap<Reverse<u64>>,
    search: u32,
    /// Nodes settled by all searches so far.
    pub(super) settled: u64,
}

/// What to search for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Trip {
    pub(crate) from: Node,
    pub(crate) to: Node,
    pub(crate) load: Cakes,
}

impl AStar {
    pub(super) fn new() -> Self {
        let unvisited = NodeState { time: 0, search: 0, entered_by: Direction::Up, settled: false };
        Self { states: PerNode::filled(unvisited), queue: BinaryHeap::new(), search: 0, settled: 0 }
    }

    /// The fastest route, unless it takes longer than `limit`.
    pub(super) fn run(
        &mut self,
        grid: &Grid,
        landmarks: &Landmarks,
        trip: Trip,
        limit: Time,
    ) -> Option<Route> {
        vectorised(
            #[inline(always)]
            || self.settle(grid, landmarks, trip, limit),
        )
        .then(|| {
            let climbs = self.steps_back(grid, trip).map(|(_, climb)| climb);
            climbs.fold(Route::default(), Route::then)
        })
    }

    /// Whether the trip's end is reached within `limit`.
    #[inline(always)]
    fn settle(&mut self, grid: &Grid, landmarks: &Landmarks, trip: Trip, limit: Time) -> bool {
        let estimator = landmarks.estimator(trip.to, trip.load);
        let limit = limit.min(LONGEST_TIME);
        self.search += 1;
        let search = self.search;
        self.states[trip.from] =
            NodeState { time: 0, search, entered_by: Direction::Up, settled: false };
        self.queue.clear();
        // The best step out of a node is often the next to settle, and then skips the queue.
        let mut best_step = Some(u64::from(trip.from));
        while let Some(key) = self.take_least(best_step.take()) {
            let node = key as Node;
            if std::mem::replace(&mut self.states[node].settled, true) {
                continue;
            }
            self.settled += 1;
            if node == trip.to {
                return true;
            }
            let now = self.states[node].time;
            for step in grid.steps(node) {
                let time = now + step_time(step.climb, trip.load);
                let state = &mut self.states[step.to];
                if state.search == search && state.time <= time {
                    continue;
                }
                *state = NodeState { time, search, entered_by: step.direction, settled: false };
                let estimate = time + estimator.least_time(step.to);
                if estimate <= limit {
                    let to_go = u64::from(grid.fewest_steps(step.to, trip.to));
                    let key = estimate << TIME_SHIFT | to_go << Node::BITS | u64::from(step.to);
                    if let Some(other) = best_step {
                        self.queue.push(Reverse(key.max(other)));
                    }
                    best_step = Some(best_step.map_or(key, |other| key.min(other)));
                }
            }
        }
        false
    }

    /// Takes the least of the queue's keys and `extra`, leaving the others in the queue.
    #[inline(always)]
    fn take_least(&mut self, extra: Option<u64>) -> Option<u64> {
        let Some(extra) = extra else { return self.queue.pop().map(|Reverse(key)| key) };
        match self.queue.peek_mut() {
            Some(mut top) if top.0 < extra => Some(std::mem::replace(&mut top.0, extra)),
            _ => Some(extra),
        }
    }

    /// The steps that the last successful search found, last first, each with its climb.
    pub(super) fn steps_back(
        &self,
        grid: &Grid,
        trip: Trip,
    ) -> impl Iterator<Item = (Direction, u8)> {
        let mut node = trip.to;
        std::iter::from_fn(move || {
            let direction = (node != trip.from).then(|| self.states[node].entered_by)?;
            let back = grid.step(node, opposite(direction));
            node = back.to;
            Some((direction, back.climb))
        })
    }
}
