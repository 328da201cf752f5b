//! Fastest times between every cell and a block of up to `LANES` sources.

use std::sync::Arc;

use super::raster::{Kernel, Raster};
use super::tree_sweep::TreeSweep;
use crate::problem::{Cakes, Direction, Time, step_time};
use crate::routing::dijkstra::Dijkstra;
use crate::routing::grid::{Grid, Node};
use crate::routing::lanes::{LANES, Lanes, UNREACHED};
use crate::routing::path_cache::Position;

/// The heaviest load whose times are sure to stay under `UNREACHED`.
const HEAVIEST_LOAD: Cakes = 1024;

/// How many iterations each kind of sweep gets before the next method takes over.
#[derive(Clone, Copy, Debug)]
pub(in crate::routing) struct SweepLimits {
    pub(in crate::routing) raster: usize,
    pub(in crate::routing) tree: usize,
}

impl SweepLimits {
    /// Each limit costs about as much as one Dijkstra search per lane. Open terrain needs a third of the
    /// raster limit. A maze would need hundreds of raster iterations, but only three tree iterations.
    pub(super) const USUAL: Self = Self { raster: 48, tree: 16 };
}

/// The times with one load, by node. Lanes that have no source of their own repeat the first.
pub(in crate::routing) struct LaneTable {
    grid: Arc<Grid>,
    pub(in crate::routing) load: Cakes,
    pub(in crate::routing) times: Vec<Lanes>,
}

impl LaneTable {
    pub(in crate::routing) fn new(grid: &Arc<Grid>, sources: &[Node], load: Cakes) -> Self {
        let mut filler = LaneFiller::new(grid, load, Kernel::Detected, SweepLimits::USUAL);
        filler.fill(sources);
        Self { grid: Arc::clone(grid), load, times: filler.times }
    }

    pub(in crate::routing) fn time_at(&self, source: usize, node: Node) -> Time {
        self.times[usize::from(node)].0[source].into()
    }

    /// The first step of a fastest path from a node to a source, or `None` at the source.
    #[inline]
    pub(in crate::routing) fn step_towards(
        &self,
        (node, source): Position<usize>,
    ) -> Option<(Direction, Position<usize>)> {
        let step = self.grid.step_down(node, self.load, |node| self.time_at(source, node))?;
        Some((step.direction, (step.to, source)))
    }
}

/// Finds the times for one block of sources after another. A method that fails on a terrain once
/// will fail again, so later blocks start with the method that worked.
pub(super) struct LaneFiller<'a> {
    grid: &'a Arc<Grid>,
    load: Cakes,
    kernel: Kernel,
    limits: SweepLimits,
    raster: Raster,
    tree: Option<TreeSweep>,
    queue: Option<Dijkstra>,
    times: Vec<Lanes>,
}

impl<'a> LaneFiller<'a> {
    pub(super) fn new(
        grid: &'a Arc<Grid>,
        load: Cakes,
        kernel: Kernel,
        limits: SweepLimits,
    ) -> Self {
        assert!(load <= HEAVIEST_LOAD);
        let raster = Raster::new(grid, load);
        Self { grid, load, kernel, limits, raster, tree: None, queue: None, times: Vec::new() }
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

    /// Returns whether the sweeps made the times exact.
    fn sweep(&mut self, sources: [Node; LANES]) -> bool {
        let (times, SweepLimits { raster, tree }) = (&mut self.times, self.limits);
        if self.tree.is_none() && self.raster.settle(times, &sources, raster, self.kernel) {
            return true;
        }
        let order = self.tree.get_or_insert_with(|| TreeSweep::new(self.grid, self.load));
        self.queue.is_none() && order.settle(times, tree, self.kernel)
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
