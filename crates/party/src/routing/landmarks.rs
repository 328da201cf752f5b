//! Lower bounds on the time between any two cells, from their times to a few landmarks.

use std::cell::{Cell as Counter, OnceCell};
use std::sync::Arc;

use super::grid::{Grid, Node};
use super::lanes::{LANES, Lanes, vectorised};
use super::prefetch::prefetch;
use super::scaling::Scaling;
use super::table::LaneTable;
use crate::problem::{Cakes, Time};

/// The loads that may get a table.
const REFERENCE_LOADS: [Cakes; 12] = [0, 1, 2, 3, 5, 8, 12, 18, 28, 45, 80, 200];

/// Landmarks surround the cells that trips go between, where they give the best lower bounds.
pub(super) struct Landmarks {
    grid: Arc<Grid>,
    nodes: Vec<Node>,
    tables: [OnceCell<LaneTable>; REFERENCE_LOADS.len()],
    /// For each table, the cost so far of the trips that the table would serve.
    demand: [Counter<usize>; REFERENCE_LOADS.len()],
}

/// Bounds the time from any node to one target, for one load.
pub(super) struct Estimator<'a> {
    grid: &'a Grid,
    times: &'a [Lanes],
    target: Node,
    scaling: Scaling,
}

fn reference_for(load: Cakes) -> usize {
    REFERENCE_LOADS[1..].iter().filter(|&&reference| reference <= load).count()
}

impl Landmarks {
    /// Picks the `candidates` that are nearest to points around their bounding box. If there are
    /// few candidates, all become landmarks, and the empty-handed estimates between them are exact.
    pub(super) fn among(grid: &Arc<Grid>, candidates: &[Node]) -> Self {
        let point = |node: Node| [grid.cell(node).row, grid.cell(node).column].map(usize::from);
        let span = |axis: usize| {
            let along = candidates.iter().map(|&node| point(node)[axis]);
            (along.clone().min().unwrap_or(0), along.max().unwrap_or(0))
        };
        let ((top, bottom), (left, right)) = (span(0), span(1));
        let per_side = LANES / 4;
        let rim = (0..per_side).flat_map(|index| {
            let (down, across) =
                ((bottom - top) * index / per_side, (right - left) * index / per_side);
            [
                (top, left + across),
                (top + down, right),
                (bottom, right - across),
                (bottom - down, left),
            ]
        });
        let mut unused = candidates.to_vec();
        let nodes = rim.filter_map(|(row, column)| {
            let distance = |[y, x]: [usize; 2]| y.abs_diff(row).pow(2) + x.abs_diff(column).pow(2);
            let nearest = (0..unused.len()).min_by_key(|&index| distance(point(unused[index])))?;
            Some(unused.swap_remove(nearest))
        });
        Self {
            grid: Arc::clone(grid),
            nodes: nodes.collect(),
            tables: Default::default(),
            demand: Default::default(),
        }
    }

    fn table(&self, reference: usize) -> &LaneTable {
        self.tables[reference]
            .get_or_init(|| LaneTable::new(&self.grid, &self.nodes, REFERENCE_LOADS[reference]))
    }

    pub(super) fn empty_table(&self) -> &LaneTable {
        self.table(0)
    }

    /// The table with the heaviest load up to `load`, among the tables built so far.
    pub(super) fn table_for(&self, load: Cakes) -> &LaneTable {
        let built = self.tables[..=reference_for(load)].iter().rev().find_map(OnceCell::get);
        built.unwrap_or_else(|| self.empty_table())
    }

    /// Records that a trip with `load` cost `settled` nodes. A table is built once the trips
    /// without it have cost about as much as building it, so a rarely used load gets no table.
    pub(super) fn note_demand(&self, load: Cakes, settled: usize) {
        let reference = reference_for(load);
        self.demand[reference].update(|demand| demand + settled);
        if self.demand[reference].get() > self.grid.node_count() {
            self.table(reference);
        }
    }

    /// Prefetches the data for an empty-handed estimate of `node`.
    pub(super) fn prefetch(&self, node: Node) {
        if let Some(table) = self.tables[0].get() {
            prefetch(&table.times[usize::from(node)]);
        }
    }

    /// No empty-handed path between the nodes is faster than this.
    #[inline]
    pub(super) fn min_empty_time(&self, from: Node, to: Node) -> Time {
        let times = &self.empty_table().times;
        let (from, to) = (&times[usize::from(from)], &times[usize::from(to)]);
        vectorised(
            #[inline(always)]
            || from.widest_gap(*to, *to),
        )
        .into()
    }

    /// The time of the fastest empty-handed path through a landmark, and that landmark.
    pub(super) fn detour(&self, from: Node, to: Node) -> (Time, usize) {
        let [from, to] = [from, to].map(|node| &self.empty_table().times[usize::from(node)]);
        let detours = from.0.iter().zip(&to.0).map(|(&there, &back)| Time::from(there + back));
        detours.zip(0..self.nodes.len()).min().expect("there are landmarks")
    }

    #[inline]
    pub(super) fn estimator(&self, target: Node, load: Cakes) -> Estimator<'_> {
        let (table, scaling) = if load == 0 {
            (self.empty_table(), Scaling::SAME_LOAD)
        } else {
            let table = self.table_for(load);
            (table, Scaling::between(table.load, load, self.grid.steepest()))
        };
        Estimator { grid: &self.grid, times: &table.times, target, scaling }
    }
}

impl Estimator<'_> {
    /// Prefetches the data for the estimates of a node's neighbours.
    #[inline(always)]
    pub(super) fn prefetch_around(&self, node: Node) {
        for offset in self.grid.offsets() {
            prefetch(&self.times[usize::from(node.wrapping_add(offset))]);
        }
    }

    /// A lower bound on the time to the target. It is a consistent heuristic, as A* requires.
    #[inline(always)]
    pub(super) fn min_time(&self, from: Node) -> Time {
        let target = self.times[usize::from(self.target)];
        let reference_time = self.times[usize::from(from)].widest_gap(target, target);
        self.scaling.min_time(reference_time.into(), self.grid.min_steps(from, self.target))
    }
}
