//! Fastest times between a set of sources and every cell.

mod block;
mod next_hops;
mod raster;
mod tree_sweep;

use std::sync::Arc;

use block::LaneFiller;
pub(super) use block::{LaneTable, SweepLimits};
pub(super) use next_hops::NextHops;
pub(super) use raster::Kernel;

use super::grid::{Grid, Node};
use super::lanes::{LANES, Lanes, UNREACHED, vectorised};
use super::prefetch::prefetch_all;
use crate::problem::{Cell, Terrain, Time};

/// Marks a base whose offsets do not fit in 16 bits.
const WIDE: u32 = 1 << 31;

/// One block's items are too far apart for hardware prefetching, so `pack` prefetches this far ahead.
const PACKING_AHEAD: usize = 24;

/// One node's times from a block of sources, as a base and offsets. The sources of a block are
/// close together, so 16 bits are usually enough. That nearly halves the solver's largest table.
type PackedTimes = (u32, [u16; LANES]);

/// A sort key that winds over the map in bands. Sources that are close together converge in the
/// same iterations, so a block of such sources needs fewer iterations.
pub(super) fn sweeping_order(cell: Cell) -> (u8, u8, u8) {
    let band = cell.row / 50;
    (band, if band.is_multiple_of(2) { cell.column } else { !cell.column }, cell.row)
}

/// The fastest empty-handed time between each of some sources, usually the shops, and every cell.
///
/// ```
/// # use party_bench_party as party_bench;
/// use party_bench::{problem::Instance, routing::TimeTable};
///
/// let instance = Instance::parse(b"3 1 1  0 0 0  0 9 0  0 0 0  1 1  3 3 0 5  1 2")?;
/// let table = TimeTable::new(instance.terrain(), instance.shops());
/// assert_eq!(table.time(0, instance.parties()[0].cell), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct TimeTable {
    grid: Arc<Grid>,
    /// For each source in the caller's order, its index among the lanes of all blocks.
    indices: Vec<usize>,
    /// The number of blocks of `LANES` sources. The next two lists have this many items per node.
    blocks: usize,
    packed: Vec<PackedTimes>,
    /// Bits 16 to 23 of the offsets. No empty-handed trip takes over 2²². Only items with a `WIDE`
    /// base are written, so most pages are never allocated.
    upper_offsets: Vec<[u8; LANES]>,
    longest_time: Time,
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
        let mut table =
            Self::filled_by(&grid, &nodes, Kernel::Detected, SweepLimits::USUAL, |_| ());
        for (index, source) in order.into_iter().enumerate() {
            table.indices[source] = index;
        }
        table
    }

    /// The time between `sources[source]` and `cell`, which is the same both ways.
    ///
    /// # Panics
    /// If there is no such source or cell.
    pub fn time(&self, source: usize, cell: Cell) -> Time {
        self.time_at(self.indices[source], self.grid.node(cell))
    }

    /// Builds a table, and the next hops of its fastest paths.
    pub(super) fn with_next_hops(grid: &Arc<Grid>, sources: &[Node]) -> (Self, NextHops) {
        let mut next_hops = NextHops::new(grid, sources);
        let add_block = |times: &[Lanes]| next_hops.add_block(times);
        (Self::filled_by(grid, sources, Kernel::Detected, SweepLimits::USUAL, add_block), next_hops)
    }

    pub(super) fn filled_by(
        grid: &Arc<Grid>,
        sources: &[Node],
        kernel: Kernel,
        limits: SweepLimits,
        mut see_block: impl FnMut(&[Lanes]),
    ) -> Self {
        let blocks = sources.len().div_ceil(LANES);
        let items = blocks * grid.node_count();
        let mut table = Self {
            grid: Arc::clone(grid),
            indices: (0..sources.len()).collect(),
            blocks,
            packed: vec![(0, [0; LANES]); items],
            upper_offsets: vec![[0; LANES]; items],
            longest_time: 0,
        };
        let mut filler = LaneFiller::new(grid, 0, kernel, limits);
        for (block, sources) in sources.chunks(LANES).enumerate() {
            let times = filler.fill(sources);
            see_block(times);
            kernel.run(
                #[inline(always)]
                || table.pack(block, times),
            );
        }
        table
    }

    #[inline(always)]
    fn pack(&mut self, block: usize, times: &[Lanes]) {
        let mut longest = 0;
        for (item, lanes) in (block..).step_by(self.blocks).zip(times) {
            let ahead = item + PACKING_AHEAD * self.blocks;
            prefetch_all(self.packed.get(ahead..=ahead).unwrap_or_default());
            let (base, most) = (lanes.min_lane(), lanes.max_lane());
            // Taking the remainder turns the unreached border into 0.
            longest = longest.max(most % UNREACHED);
            self.packed[item].0 = base;
            let (offsets, lower) = (lanes.plus(base.wrapping_neg()), &mut self.packed[item].1);
            (0..LANES).for_each(|lane| lower[lane] = offsets.0[lane] as u16);
            if most - base > u16::MAX.into() {
                debug_assert!(most - base < 1 << 24, "an offset fits in 24 bits");
                self.packed[item].0 |= WIDE;
                let upper = &mut self.upper_offsets[item];
                (0..LANES).for_each(|lane| upper[lane] = (offsets.0[lane] >> u16::BITS) as u8);
            }
        }
        self.longest_time = self.longest_time.max(longest.into());
    }

    /// The times between `node` and the sources of one block.
    #[inline(always)]
    pub(crate) fn times_at(&self, block: usize, node: Node) -> Lanes {
        let item = usize::from(node) * self.blocks + block;
        let (base, lower) = &self.packed[item];
        let times = Lanes::from_fn(|lane| lower[lane].into()).plus(base & !WIDE);
        if base & WIDE == 0 {
            return times;
        }
        let upper = &self.upper_offsets[item];
        Lanes::from_fn(|lane| times.0[lane] + (u32::from(upper[lane]) << u16::BITS))
    }

    #[inline]
    pub(crate) fn time_at(&self, source: usize, node: Node) -> Time {
        let (item, lane) = (usize::from(node) * self.blocks + source / LANES, source % LANES);
        let (base, lower) = &self.packed[item];
        let upper = if base & WIDE == 0 { 0 } else { self.upper_offsets[item][lane] };
        Time::from(base & !WIDE) + Time::from(lower[lane]) + (Time::from(upper) << u16::BITS)
    }

    /// A lower bound on the empty-handed time between the nodes. By the triangle inequality, that
    /// time is at least the difference of their times to any source.
    #[inline]
    pub(crate) fn min_time(&self, from: Node, to: Node) -> Time {
        vectorised(
            #[inline(always)]
            || {
                let mut widest = Lanes([0; LANES]);
                for block in 0..self.blocks {
                    let (from, to) = (self.times_at(block, from), self.times_at(block, to));
                    widest = widest.max(from.gaps(to, to));
                }
                widest.max_lane().into()
            },
        )
    }

    /// The time between `node` and the nearest source.
    #[doc(hidden)]
    pub fn nearest_time(&self, node: Node) -> Time {
        self.row(node).iter().map(|(base, _)| base & !WIDE).fold(UNREACHED, u32::min).into()
    }

    fn row(&self, node: Node) -> &[PackedTimes] {
        &self.packed[usize::from(node) * self.blocks..][..self.blocks]
    }

    /// The longest time between any source and any cell.
    pub(crate) fn longest_time(&self) -> Time {
        self.longest_time
    }

    /// Prefetches what [`Self::time_at`] reads.
    #[inline]
    pub(crate) fn prefetch_time(&self, source: usize, node: Node) {
        prefetch_all(std::slice::from_ref(&self.row(node)[source / LANES]));
    }

    /// Prefetches all the times of `node`.
    pub(crate) fn prefetch(&self, node: Node) {
        prefetch_all(self.row(node));
    }
}
