//! Lower bounds on the time between any two cells, from their times to a few landmarks.

use std::cell::OnceCell;
use std::sync::Arc;

use super::grid::{Grid, Node};
use super::raster::LANES;
use super::scaling::Scaling;
use super::table::TimeTable;
use crate::problem::{Cakes, Cell, Time};

/// The loads that get a table, each built when first needed.
const REFERENCE_LOADS: [Cakes; 12] = [0, 1, 2, 3, 5, 8, 12, 18, 28, 45, 80, 200];

/// Landmarks spread round the edge of the map, where they lie behind the most pairs of cells.
pub(crate) struct Landmarks {
    grid: Arc<Grid>,
    nodes: Vec<Node>,
    tables: [OnceCell<TimeTable>; REFERENCE_LOADS.len()],
}

/// Bounds the time from any node to one target, for one load.
pub(super) struct Estimator<'a> {
    grid: &'a Grid,
    table: &'a TimeTable,
    target: Node,
    scaling: Scaling,
}

impl Landmarks {
    pub(super) fn new(grid: &Arc<Grid>) -> Self {
        let last = (grid.size() - 1) as u8;
        let per_side = LANES / 4;
        let cells = (0..per_side).flat_map(|place| {
            let along = (usize::from(last) * place / per_side) as u8;
            [(0, along), (along, last), (last, last - along), (last - along, 0)]
        });
        let nodes = cells.map(|(row, column)| grid.node(Cell { row, column })).collect();
        Self { grid: Arc::clone(grid), nodes, tables: Default::default() }
    }

    fn table(&self, reference: usize) -> &TimeTable {
        self.tables[reference]
            .get_or_init(|| TimeTable::loaded(&self.grid, &self.nodes, REFERENCE_LOADS[reference]))
    }

    pub(super) fn empty_table(&self) -> &TimeTable {
        self.table(0)
    }

    /// No empty-handed path between the nodes is faster than this.
    pub(crate) fn least_empty_time(&self, from: Node, to: Node) -> Time {
        self.empty_table().least_time(from, to)
    }

    /// The fastest empty-handed way through a landmark: its time, and the landmark.
    pub(crate) fn detour(&self, from: Node, to: Node) -> (Time, usize) {
        let table = self.empty_table();
        let times = table.first_lanes(from).iter().zip(table.first_lanes(to));
        let detours = times.map(|(there, back)| Time::from(there + back)).zip(0..);
        detours.min().expect("there are landmarks")
    }

    pub(super) fn estimator(&self, target: Node, load: Cakes) -> Estimator<'_> {
        let reference = REFERENCE_LOADS.partition_point(|&reference| reference <= load) - 1;
        let scaling = Scaling::between(REFERENCE_LOADS[reference], load, self.grid.steepest());
        Estimator { grid: &self.grid, table: self.table(reference), target, scaling }
    }
}

impl Estimator<'_> {
    /// Never too high, and never falls by more than a step takes, as A* requires.
    #[inline]
    pub(super) fn least_time(&self, from: Node) -> Time {
        let reference_time = self.table.least_time(from, self.target);
        self.scaling.least_time(reference_time, self.grid.fewest_steps(from, self.target))
    }
}
