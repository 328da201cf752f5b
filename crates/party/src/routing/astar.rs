//! The fastest path between two cells, for a fixed load.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hint::select_unpredictable;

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

/// A node's state in one word, so that all states fit the cache: the search number, the time, the
/// step that led here, and whether the node is settled. Search numbers count down, so a new time
/// always beats the state from an earlier search, and nothing needs clearing.
#[derive(Clone, Copy)]
struct NodeState(u64);

impl NodeState {
    const TIME_SHIFT: u32 = 3;
    /// The time field can hold one step more than the longest time.
    const SEARCH_SHIFT: u32 = Self::TIME_SHIFT + LONGEST_TIME.ilog2() + 2;
    /// No step improves this state.
    const BORDER: Self = Self(0);
    const UNVISITED: Self = Self(u64::MAX);
    const FIRST_SEARCH: u64 = u64::MAX >> Self::SEARCH_SHIFT;

    fn new(search: u64, time: Time, entered_by: Direction) -> Self {
        Self(search << Self::SEARCH_SHIFT | time << Self::TIME_SHIFT | (entered_by as u64) << 1)
    }

    fn time(self) -> Time {
        (self.0 % (1 << Self::SEARCH_SHIFT)) >> Self::TIME_SHIFT
    }

    fn entered_by(self) -> Direction {
        Direction::ALL[(self.0 >> 1 & 3) as usize]
    }

    fn is_sooner_than(self, other: Self) -> bool {
        self.0 >> Self::TIME_SHIFT < other.0 >> Self::TIME_SHIFT
    }

    /// Marks the node as settled. Returns false if it was settled already.
    fn settle(&mut self) -> bool {
        let was_open = self.0 & 1 == 0;
        self.0 |= 1;
        was_open
    }
}

/// A reusable A* search guided by landmarks.
pub(super) struct AStar {
    states: PerNode<NodeState>,
    queue: BinaryHeap<Reverse<u64>>,
    search: u64,
    /// Nodes settled by all searches so far.
    pub(super) settled: u64,
}

/// A walk between two nodes with a fixed load.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Trip {
    pub(crate) from: Node,
    pub(crate) to: Node,
    pub(crate) load: Cakes,
}

impl AStar {
    pub(super) fn new(grid: &Grid) -> Self {
        let mut states = PerNode::filled(NodeState::BORDER);
        grid.nodes().for_each(|node| states[node] = NodeState::UNVISITED);
        Self { states, queue: BinaryHeap::new(), search: NodeState::FIRST_SEARCH, settled: 0 }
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
        if self.search == 0 {
            *self = Self { settled: self.settled, ..Self::new(grid) };
        }
        self.search -= 1;
        let (search, load, offsets) = (self.search, trip.load, grid.offsets());
        self.states[trip.from] = NodeState::new(search, 0, Direction::Up);
        self.queue.clear();
        // The best neighbour of a node is often the next node to settle, and then bypasses the queue.
        let mut best_step = Some(u64::from(trip.from));
        while let Some(key) = self.take_least(best_step.take()) {
            let node = key as Node;
            if !self.states[node].settle() {
                continue;
            }
            self.settled += 1;
            if node == trip.to {
                return true;
            }
            let now = self.states[node].time();
            // Which neighbours improve is hard to predict, so all are tried without a branch.
            let mut improved = 0_u8;
            for direction in Direction::ALL {
                let step = grid.step(node, direction);
                let state = NodeState::new(search, now + step_time(step.climb, load), direction);
                let known = &mut self.states[step.to];
                let is_sooner = state.is_sooner_than(*known);
                *known = select_unpredictable(is_sooner, state, *known);
                improved |= u8::from(is_sooner) << direction as u8;
            }
            while improved != 0 {
                let to = node.wrapping_add(offsets[improved.trailing_zeros() as usize % 4]);
                improved &= improved - 1;
                let time = self.states[to].time();
                let estimate = time + estimator.min_time(to);
                debug_assert!(estimate >= key >> TIME_SHIFT, "A* settles nodes by rising estimate");
                if estimate <= limit {
                    estimator.prefetch_around(to);
                    let to_go = u64::from(grid.min_steps(to, trip.to));
                    let key = estimate << TIME_SHIFT | to_go << Node::BITS | u64::from(to);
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
            let direction = (node != trip.from).then(|| self.states[node].entered_by())?;
            let back = grid.step(node, opposite(direction));
            node = back.to;
            Some((direction, back.climb))
        })
    }
}
