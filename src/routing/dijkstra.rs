//! Fastest times from one cell to every other, for a fixed load.

use std::hint::select_unpredictable;

use super::grid::{Grid, Node, PerNode, StepTimes};
use crate::problem::{Cakes, Cell, Terrain, Time, step_time};

/// Ends a bucket's list. Entry 0 of the pool is never used.
const END: u32 = 0;

#[derive(Clone, Copy, Default)]
struct Entry {
    next: u32,
    node: Node,
}

/// A reusable single-source search.
///
/// The queue is a ring of buckets. A bucket is about as wide as a gentle step, and its nodes are
/// taken in any order: the few that a later one improves are simply queued again. That is cheaper
/// than sorting them, and leaves the inner loop without a branch to mispredict.
///
/// ```
/// use party_bench::{problem::Instance, routing::Dijkstra};
///
/// let instance = Instance::parse(b"3 1 1  0 0 0  0 9 0  0 0 0  1 1  3 3 0 5  1 2")?;
/// let mut search = Dijkstra::new(instance.terrain());
/// search.run(instance.home(), 2);
/// assert_eq!(search.time_to(instance.parties()[0].cell), 4 * (2 * 2 + 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Dijkstra {
    grid: Grid,
    times: PerNode<Time>,
    buckets: Vec<u32>,
    pool: Vec<Entry>,
}

impl Dijkstra {
    /// Prepares searches over `terrain`.
    pub fn new(terrain: &Terrain) -> Self {
        Self::on(Grid::new(terrain))
    }

    pub(super) fn on(grid: Grid) -> Self {
        let pool = vec![Entry::default(); 2 * grid.node_count()];
        Self { grid, times: PerNode::filled(0), buckets: Vec::new(), pool }
    }

    /// Finds the fastest time from `source` to every cell while carrying `cakes`.
    ///
    /// # Panics
    /// If `source` is off the map, or `cakes` is over ten million, which no schedule can carry.
    pub fn run(&mut self, source: Cell, cakes: Cakes) {
        assert!(cakes <= 10_000_000, "no schedule can carry {cakes} cakes");
        self.run_from(self.grid.node(source), cakes);
    }

    /// The time to `cell` that the last [`run`](Self::run) found.
    ///
    /// # Panics
    /// If `cell` is off the map.
    pub fn time_to(&self, cell: Cell) -> Time {
        self.times[self.grid.node(cell)]
    }

    pub(super) fn times(&self) -> &PerNode<Time> {
        &self.times
    }

    pub(super) fn run_from(&mut self, source: Node, cakes: Cakes) {
        let step_times: StepTimes = std::array::from_fn(|climb| step_time(climb as u8, cakes));
        let shift = step_time(self.grid.gentle_climb(), cakes).ilog2();
        let longest_step = step_time(self.grid.steepest(), cakes);
        let ring = ((longest_step >> shift) as usize + 2).next_power_of_two();
        self.reset(source, ring);

        let Self { grid, times, buckets, pool } = self;
        let buckets = &mut buckets[..ring];
        let offsets = grid.offsets();
        let (mut current, mut queued, mut taken) = (0, 1_u32, 0_u32);
        while taken < queued {
            while buckets[current & (ring - 1)] == END {
                current += 1;
            }
            let mut next = std::mem::replace(&mut buckets[current & (ring - 1)], END);
            while next != END {
                if pool.len() < queued as usize + 5 {
                    pool.resize(2 * pool.len(), Entry::default());
                }
                let entry = pool[next as usize];
                next = entry.next;
                taken += 1;
                let now = times[entry.node];
                for (offset, climb) in offsets.into_iter().zip(grid.climbs(entry.node)) {
                    let node = entry.node.wrapping_add(offset);
                    let time = now + step_times[usize::from(climb)];
                    let improves = time < times[node];
                    times[node] = time.min(times[node]);
                    // The entry is always written, and linked in only if it improves.
                    let head = &mut buckets[(time >> shift) as usize & (ring - 1)];
                    pool[queued as usize + 1] = Entry { next: *head, node };
                    queued += u32::from(improves);
                    *head = select_unpredictable(improves, queued, *head);
                }
            }
        }
    }

    /// Queues `source` alone. The border keeps time 0, so that no step ever improves it.
    fn reset(&mut self, source: Node, ring: usize) {
        let (size, stride) = (self.grid.size(), self.grid.stride());
        for row in self.times.as_mut_slice().chunks_mut(stride).skip(1).take(size) {
            row[1..=size].fill(Time::MAX);
        }
        self.times[source] = 0;
        // A finished search leaves every bucket empty.
        self.buckets.resize(ring.max(self.buckets.len()), END);
        self.pool[1] = Entry { next: END, node: source };
        self.buckets[0] = 1;
    }
}
