//! Fastest times from one cell to every other, for a fixed load.

use std::sync::Arc;

use super::bucket_ring::BucketRing;
use super::grid::{Grid, Node, PerNode};
use super::outward::sweep_outwards;
use crate::problem::{Cakes, Cell, Terrain, Time, step_time};

/// A node's time in the upper bytes, and its height in the lowest byte. One memory read gives all
/// that a step needs, and two words of the same node compare as their times do.
type TimeAndHeight = u64;
const HEIGHT_BITS: u32 = 8;

/// Keeps every time within a word.
const MAX_CAKES: Cakes = 10_000_000;

/// The most improved nodes that are collected before they are queued.
const BATCH: usize = 4096;

/// Correcting a sweep beats the queue if the steepest step takes at most this many gentle steps.
const MAX_STEP_RATIO: Time = 8;

/// A sweep gives up after this many corrections per node, which cost about as much as two searches.
const CORRECTIONS_PER_NODE: usize = 3;

/// A reusable single-source search.
///
/// The search first tries one sweep over the rows, which is enough where all steps take similar
/// times: with a load, or on smooth ground. Otherwise it uses a ring of buckets as its queue. A
/// bucket is about as wide as a gentle step, and its nodes are taken in any order. The few nodes
/// that improve later are queued again, which is cheaper than sorting. Improved nodes are collected
/// first and queued afterwards, so the inner loop has no branch to mispredict.
///
/// ```
/// # use party_bench_party as party_bench;
/// use party_bench::{problem::Instance, routing::Dijkstra};
///
/// let instance = Instance::parse(b"3 1 1  0 0 0  0 9 0  0 0 0  1 1  3 3 0 5  1 2")?;
/// let mut search = Dijkstra::new(instance.terrain());
/// search.run(instance.home(), 2);
/// assert_eq!(search.time_to(instance.parties()[0].cell), 4 * (2 * 2 + 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Dijkstra {
    grid: Arc<Grid>,
    words: PerNode<TimeAndHeight>,
    /// The initial value of `words`. The border has time 0, so that no step ever improves it.
    unreached: Vec<TimeAndHeight>,
    corrected: Vec<Node>,
    queue: BucketRing,
}

impl Dijkstra {
    /// Prepares searches over `terrain`.
    pub fn new(terrain: &Terrain) -> Self {
        Self::on(Arc::new(Grid::new(terrain)))
    }

    pub(super) fn on(grid: Arc<Grid>) -> Self {
        let word = |height: u8| TimeAndHeight::MAX << HEIGHT_BITS | TimeAndHeight::from(height);
        let unreached =
            (0..grid.node_count()).map(|node| grid.height(node as Node).map_or(0, word)).collect();
        let corrected = vec![0; CORRECTIONS_PER_NODE * grid.node_count()];
        Self { grid, words: PerNode::filled(0), unreached, corrected, queue: BucketRing::default() }
    }

    /// Finds the fastest time from `source` to every cell while carrying `cakes`.
    ///
    /// # Panics
    /// If `source` is off the map, or `cakes` is over ten million, which no schedule can carry.
    pub fn run(&mut self, source: Cell, cakes: Cakes) {
        assert!(cakes <= MAX_CAKES, "no schedule can carry {cakes} cakes");
        self.run_from(self.grid.node(source), cakes);
    }

    /// The time to `cell` that the last [`run`](Self::run) found.
    ///
    /// # Panics
    /// If `cell` is off the map.
    pub fn time_to(&self, cell: Cell) -> Time {
        self.time_at(self.grid.node(cell))
    }

    pub(super) fn time_at(&self, node: Node) -> Time {
        self.words[node] >> HEIGHT_BITS
    }

    pub(super) fn run_from(&mut self, source: Node, cakes: Cakes) {
        let steps = std::array::from_fn(|climb| step_time(climb as u8, cakes) << HEIGHT_BITS);
        let [gentle, steepest] =
            [self.grid.gentle_climb(), self.grid.steepest()].map(|climb| step_time(climb, cakes));
        let capacity = if steepest <= MAX_STEP_RATIO * gentle { self.corrected.len() } else { 0 };
        let corrected = &mut self.corrected[..capacity];
        if !sweep_outwards(&self.grid, source, &steps, &mut self.words, corrected) {
            self.search_from(source, cakes);
        }
    }

    fn search_from(&mut self, source: Node, cakes: Cakes) {
        let steps = step_words(cakes);
        let width_bits = step_time(self.grid.gentle_climb(), cakes).ilog2();
        self.queue.restart(step_time(self.grid.steepest(), cakes) >> width_bits);
        self.words.first_mut(self.unreached.len()).copy_from_slice(&self.unreached);
        self.words[source] &= TimeAndHeight::from(u8::MAX);

        let (words, offsets) = (&mut self.words, self.grid.offsets());
        let mut improved = [source; BATCH + 4];
        let mut count = 1;
        loop {
            self.queue.push(&improved[..count], |node| words[node] >> (width_bits + HEIGHT_BITS));
            if self.queue.is_empty() {
                return;
            }
            count = 0;
            self.queue.take_from_first_bucket(|node| {
                let here = words[node];
                let neighbours = offsets.map(|offset| node.wrapping_add(offset));
                let known = neighbours.map(|neighbour| words[neighbour]);
                for (neighbour, known) in neighbours.into_iter().zip(known) {
                    let word = here + steps[usize::from(known.wrapping_sub(here) as u8)];
                    words[neighbour] = word.min(known);
                    improved[count] = neighbour;
                    count += usize::from(word < known);
                }
                count <= BATCH
            });
        }
    }
}

/// What a step adds to a word, indexed by the height difference as a wrapped byte.
fn step_words(cakes: Cakes) -> [TimeAndHeight; 256] {
    std::array::from_fn(|byte| {
        let rise = byte as u8 as i8;
        (step_time(rise.unsigned_abs(), cakes) << HEIGHT_BITS).wrapping_add_signed(rise.into())
    })
}
