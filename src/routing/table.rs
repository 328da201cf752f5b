//! Fastest times between a set of sources and every cell.

use std::sync::Arc;

use super::dijkstra::Dijkstra;
use super::grid::{Grid, Node};
use super::lanes::{LANES, Lanes, UNREACHED, vectorised};
use super::prefetch::prefetch;
use super::raster::{Kernel, Raster};
use super::stretches::Position;
use crate::problem::{Cakes, Cell, Direction, Terrain, Time, step_time};

/// Sweeping for this many rounds costs about as much as one queue search for each lane. Open
/// terrain settles in a third of that; a maze needs hundreds.
const MOST_ROUNDS: usize = 48;

/// The heaviest load whose times are sure to stay under `UNREACHED`.
pub(super) const HEAVIEST_LOAD: Cakes = 1024;

/// A key that snakes over the map in bands. Sources that are close settle in the same rounds, so
/// a block of them takes fewer.
pub(super) fn sweeping_order(cell: Cell) -> (u8, u8, u8) {
    let band = cell.row / 50;
    (band, if band.is_multiple_of(2) { cell.column } else { !cell.column }, cell.row)
}

/// The fastest empty-handed time between each of some sources, usually the shops, and every cell.
///
/// ```
/// use party_bench::{problem::Instance, routing::TimeTable};
///
/// let instance = Instance::parse(b"3 1 1  0 0 0  0 9 0  0 0 0  1 1  3 3 0 5  1 2")?;
/// let table = TimeTable::new(instance.terrain(), instance.shops());
/// assert_eq!(table.time(0, instance.parties()[0].cell), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct TimeTable {
    grid: Arc<Grid>,
    load: Cakes,
    /// For each source as the caller listed it, its place among the lanes of all blocks.
    places: Vec<usize>,
    /// One block for each `LANES` sources, by node.
    blocks: Vec<Vec<Lanes>>,
}

impl TimeTable {
    /// Fills the table, with vector code where the processor and the terrain suit it.
    ///
    /// # Panics
    /// If a source is off the map.
    pub fn new(terrain: &Terrain, sources: &[Cell]) -> Self {
        let grid = Arc::new(Grid::new(terrain));
        let mut order: Vec<usize> = (0..sources.len()).collect();
        order.sort_by_key(|&source| sweeping_order(sources[source]));
        let nodes: Vec<Node> = order.iter().map(|&source| grid.node(sources[source])).collect();
        let mut table = Self::loaded(&grid, &nodes, 0);
        for (place, source) in order.into_iter().enumerate() {
            table.places[source] = place;
        }
        table
    }

    /// The time between `sources[source]` and `cell`, which is the same both ways.
    ///
    /// # Panics
    /// If there is no such source or cell.
    pub fn time(&self, source: usize, cell: Cell) -> Time {
        self.time_at(self.places[source], self.grid.node(cell))
    }

    pub(super) fn loaded(grid: &Arc<Grid>, sources: &[Node], load: Cakes) -> Self {
        Self::filled_by(grid, sources, load, Kernel::Detected, MOST_ROUNDS)
    }

    pub(super) fn filled_by(
        grid: &Arc<Grid>,
        sources: &[Node],
        load: Cakes,
        kernel: Kernel,
        rounds: usize,
    ) -> Self {
        assert!(load <= HEAVIEST_LOAD);
        let raster = Raster::new(grid, load);
        let mut queue: Option<Dijkstra> = None;
        let (mut blocks, mut searches) = (Vec::new(), Vec::new());
        for sources in sources.chunks(LANES) {
            let mut block = vec![Lanes([UNREACHED; LANES]); grid.node_count()];
            for (lane, &source) in sources.iter().enumerate() {
                block[usize::from(source)].0[lane] = 0;
            }
            // Terrain that defeats the sweeps once will do so again.
            if queue.is_some() || !raster.settle(&mut block, rounds, kernel) {
                let queue = queue.get_or_insert_with(|| Dijkstra::on(Arc::clone(grid)));
                fill_from_queue(&mut block, queue, sources, load, &mut searches);
            }
            blocks.push(block);
        }
        Self { grid: Arc::clone(grid), load, places: (0..sources.len()).collect(), blocks }
    }

    pub(crate) fn time_at(&self, source: usize, node: Node) -> Time {
        Time::from(self.blocks[source / LANES][usize::from(node)].0[source % LANES])
    }

    /// No trip between the nodes is faster: by the triangle inequality, they are at least as far
    /// apart as their times to any source.
    #[inline]
    pub(crate) fn least_time(&self, from: Node, to: Node) -> Time {
        vectorised(
            #[inline(always)]
            || {
                let mut widest = 0;
                for block in &self.blocks {
                    let to = block[usize::from(to)];
                    widest = block[usize::from(from)].widest_gap(to, to).max(widest);
                }
                widest.into()
            },
        )
    }

    pub(super) fn load(&self) -> Cakes {
        self.load
    }

    /// For each node, the time to the nearest source.
    pub(crate) fn nearest_times(&self) -> Vec<u32> {
        let nearest = |node: usize| {
            let lanes = self.blocks.iter().map(|block| block[node]).reduce(Lanes::min);
            lanes.and_then(|lanes| lanes.0.into_iter().min()).unwrap_or(UNREACHED)
        };
        (0..self.grid.node_count()).map(nearest).collect()
    }

    /// The longest time between any source and any cell.
    pub(crate) fn longest_time(&self) -> Time {
        let mut longest = [0; LANES];
        for lanes in self.blocks.iter().flatten() {
            // Taking the remainder turns the unreached border and spare lanes into 0.
            longest = std::array::from_fn(|lane| {
                i32::max(longest[lane], (lanes.0[lane] % UNREACHED) as i32)
            });
        }
        longest.into_iter().fold(0, i32::max) as Time
    }

    /// Starts fetching the times of `node` into the cache.
    pub(crate) fn prefetch(&self, node: Node) {
        self.blocks.iter().for_each(|block| prefetch(&block[usize::from(node)]));
    }

    /// The times from the first `LANES` sources, by node.
    pub(super) fn first_block(&self) -> &[Lanes] {
        &self.blocks[0]
    }

    /// Sets when each source is reached by leaving `node` at `departure`.
    pub(crate) fn arrivals(&self, node: Node, departure: u32, arrivals: &mut [u32]) {
        for (arrivals, block) in arrivals.chunks_mut(LANES).zip(&self.blocks) {
            for (arrival, &time) in arrivals.iter_mut().zip(&block[usize::from(node)].0) {
                *arrival = departure + time;
            }
        }
    }

    /// The first step of a fastest path from a node to a source, unless it is there.
    #[inline]
    pub(super) fn step_towards(
        &self,
        (node, source): Position<usize>,
    ) -> Option<(Direction, Position<usize>)> {
        let (block, lane) = (&self.blocks[source / LANES], source % LANES);
        let time_at = |node: Node| Time::from(block[usize::from(node)].0[lane]);
        let time = time_at(node);
        let mut steps = self.grid.steps(node);
        let step =
            steps.find(|step| time_at(step.to) + step_time(step.climb, self.load) == time)?;
        Some((step.direction, (step.to, source)))
    }
}

fn fill_from_queue(
    block: &mut [Lanes],
    queue: &mut Dijkstra,
    sources: &[Node],
    load: Cakes,
    searches: &mut Vec<u32>,
) {
    // Gathering the searches first writes each line of the block once, not once for each lane.
    searches.clear();
    for &source in sources {
        queue.run_from(source, load);
        searches.extend(queue.times().map(|time| time as u32));
    }
    searches.resize(LANES * block.len(), UNREACHED);
    let by_lane: [&[u32]; LANES] =
        std::array::from_fn(|lane| &searches[lane * block.len()..][..block.len()]);
    for (node, lanes) in block.iter_mut().enumerate() {
        lanes.0 = std::array::from_fn(|lane| by_lane[lane][node]);
    }
}
