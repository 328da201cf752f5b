//! Fastest times between as many sources as there are lanes and every cell.

use std::sync::Arc;

use super::forest::Forest;
use super::raster::{Kernel, Raster};
use crate::problem::{Cakes, Direction, Time, step_time};
use crate::routing::dijkstra::Dijkstra;
use crate::routing::grid::{Grid, Node};
use crate::routing::lanes::{LANES, Lanes, UNREACHED};
use crate::routing::stretches::Position;

/// The heaviest load whose times are sure to stay under `UNREACHED`.
const HEAVIEST_LOAD: Cakes = 1024;

/// How many rounds each kind of sweep gets before the next method takes over.
#[derive(Clone, Copy, Debug)]
pub(in crate::routing) struct Patience {
    pub(in crate::routing) raster: usize,
    pub(in crate::routing) forest: usize,
}

impl Patience {
    /// Each costs about as much as one queue search for each lane. Open terrain settles in a third
    /// of the raster's rounds. A maze would need hundreds, and takes three of the forest's.
    pub(super) const USUAL: Self = Self { raster: 48, forest: 16 };
}

/// The times with one load, by node. Lanes that have no source of their own repeat the first.
pub(in crate::routing) struct LaneTable {
    grid: Arc<Grid>,
    pub(in crate::routing) load: Cakes,
    pub(in crate::routing) times: Vec<Lanes>,
}

impl LaneTable {
    pub(in crate::routing) fn new(grid: &Arc<Grid>, sources: &[Node], load: Cakes) -> Self {
        let mut filler = LaneFiller::new(grid, load, Kernel::Detected, Patience::USUAL);
        filler.fill(sources);
        Self { grid: Arc::clone(grid), load, times: filler.times }
    }

    pub(in crate::routing) fn time_at(&self, source: usize, node: Node) -> Time {
        self.times[usize::from(node)].0[source].into()
    }

    /// The first step of a fastest path from a node to a source, unless it is there.
    #[inline]
    pub(in crate::routing) fn step_towards(
        &self,
        (node, source): Position<usize>,
    ) -> Option<(Direction, Position<usize>)> {
        let step = self.grid.step_down(node, self.load, |node| self.time_at(source, node))?;
        Some((step.direction, (step.to, source)))
    }
}

/// Finds the times for one set of sources after another. Terrain that defeats a method once will
/// do so again, so it stays with the one that worked.
pub(super) struct LaneFiller<'a> {
    grid: &'a Arc<Grid>,
    load: Cakes,
    kernel: Kernel,
    patience: Patience,
    raster: Raster,
    forest: Option<Forest>,
    queue: Option<Dijkstra>,
    times: Vec<Lanes>,
}

impl<'a> LaneFiller<'a> {
    pub(super) fn new(
        grid: &'a Arc<Grid>,
        load: Cakes,
        kernel: Kernel,
        patience: Patience,
    ) -> Self {
        assert!(load <= HEAVIEST_LOAD);
        let raster = Raster::new(grid, load);
        Self { grid, load, kernel, patience, raster, forest: None, queue: None, times: Vec::new() }
    }

    pub(super) fn fill(&mut self, sources: &[Node]) -> &[Lanes] {
        let sources = std::array::from_fn(|lane| *sources.get(lane).unwrap_or(&sources[0]));
        self.times.clear();
        self.times.resize(self.grid.node_count(), Lanes([UNREACHED; LANES]));
        for (lane, &source) in sources.iter().enumerate() {
            self.times[usize::from(source)].0[lane] = 0;
        }
        if !self.sweep(sources) {
            self.search(sources);
        }
        debug_assert!(self.is_exact(), "no step improves a time of a finished table");
        &self.times
    }

    fn is_exact(&self) -> bool {
        let at = |node: Node| self.times[usize::from(node)];
        self.grid.nodes().all(|node| {
            let mut steps = self.grid.steps(node);
            steps.all(|step| {
                !at(step.to).is_improved_by(at(node), step_time(step.climb, self.load) as u32)
            })
        })
    }

    /// Says whether the times are exact.
    fn sweep(&mut self, sources: [Node; LANES]) -> bool {
        let (times, Patience { raster, forest }) = (&mut self.times, self.patience);
        if self.forest.is_none() && self.raster.settle(times, &sources, raster, self.kernel) {
            return true;
        }
        let order = self.forest.get_or_insert_with(|| Forest::new(self.grid, self.load));
        self.queue.is_none() && order.settle(times, forest, self.kernel)
    }

    fn search(&mut self, sources: [Node; LANES]) {
        let queue = self.queue.get_or_insert_with(|| Dijkstra::on(Arc::clone(self.grid)));
        for (lane, source) in sources.into_iter().enumerate() {
            if lane == 0 || source != sources[lane - 1] {
                queue.run_from(source, self.load);
            }
            for node in self.grid.nodes() {
                self.times[usize::from(node)].0[lane] = queue.time_at(node) as u32;
            }
        }
    }
}
