//! Fastest times from many sources at once, by sweeping the map with one source in each SIMD lane.

use std::ops::Range;

use crate::problem::{Cakes, Direction, step_time};
use crate::routing::grid::{Grid, Node};
use crate::routing::lanes::{LANES, Lanes, vectorised};

/// A row is relaxed in pieces of this many nodes, so that a late iteration visits only what changed.
const PIECE: usize = 16;

/// One bit for each piece of a row.
type Pieces = u32;

/// The machine code that a sweep runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::routing) enum Kernel {
    /// Vector code, if this processor has it.
    Detected,
    #[cfg(test)]
    Portable,
}

impl Kernel {
    #[inline(always)]
    pub(super) fn run<Answer>(self, work: impl FnOnce() -> Answer) -> Answer {
        match self {
            Self::Detected => vectorised(work),
            #[cfg(test)]
            Self::Portable => work(),
        }
    }
}

/// Step times laid out for sweeping.
pub(super) struct Raster {
    size: usize,
    /// For each node, the time of the step from the node above it.
    from_above: Vec<u32>,
    /// For each node, the time of the step from the node to its left.
    from_left: Vec<u32>,
}

impl Raster {
    pub(super) fn new(grid: &Grid, load: Cakes) -> Self {
        let times = |direction: Direction| {
            let climb = |node: usize| grid.step(node as Node, direction).climb;
            (0..grid.node_count()).map(|node| step_time(climb(node), load) as u32).collect()
        };
        Self {
            size: grid.size(),
            from_above: times(Direction::Up),
            from_left: times(Direction::Left),
        }
    }

    /// Sweeps until `times` is exact. Only the times of `sources` may be set at the start. Gives up
    /// and returns false after `iterations` iterations.
    pub(super) fn settle(
        &self,
        times: &mut [Lanes],
        sources: &[Node],
        iterations: usize,
        kernel: Kernel,
    ) -> bool {
        kernel.run(
            #[inline(always)]
            || self.settle_portably(times, sources, iterations),
        )
    }

    #[inline(always)]
    fn settle_portably(&self, times: &mut [Lanes], sources: &[Node], iterations: usize) -> bool {
        let (size, stride) = (self.size, self.size + 2);
        // For each row, the pieces that changed since the row was last propagated downwards and upwards.
        let mut dirty: Vec<[Pieces; 2]> = vec![[0; 2]; stride];
        for source in sources.iter().map(|&source| usize::from(source)) {
            let (row, piece) = (source / stride, 1 << ((source % stride - 1) / PIECE));
            let changed = self.relax_row(times, row, row, piece, piece);
            dirty[row] = dirty[row].map(|pieces| pieces | changed);
        }
        for _ in 0..iterations {
            for direction in 0..2 {
                for rank in 1..size {
                    let (from, row) = [(rank, rank + 1), (size + 1 - rank, size - rank)][direction];
                    let pieces = std::mem::take(&mut dirty[from][direction]);
                    if pieces != 0 {
                        let changed = self.relax_row(times, from, row, pieces, 0);
                        dirty[row] = dirty[row].map(|pieces| pieces | changed);
                    }
                }
            }
            if dirty[1..size].iter().all(|&[downwards, _]| downwards == 0) {
                return true;
            }
        }
        false
    }

    /// The nodes of one piece of a row.
    #[inline(always)]
    fn piece(&self, row: usize, piece: u32) -> Range<usize> {
        let (start, first) = (row * (self.size + 2) + 1, piece as usize * PIECE);
        start + first..start + self.size.min(first + PIECE)
    }

    /// Relaxes some `pieces` of `row` from the adjacent row `from`, and then the row along itself
    /// as far as that changes anything. Adds the pieces that it changes to `changed`.
    #[inline(always)]
    fn relax_row(
        &self,
        times: &mut [Lanes],
        from: usize,
        row: usize,
        mut pieces: Pieces,
        mut changed: Pieces,
    ) -> Pieces {
        let all = (1 << self.size.div_ceil(PIECE)) - 1;
        while pieces != 0 {
            let piece = pieces.trailing_zeros();
            let nodes = self.piece(row, piece);
            let (first, count) = (nodes.start, nodes.len());
            let source = self.piece(from, piece).start;
            let across = &self.from_above[first.max(source)..][..count];
            let along = &self.from_left[first..][..count + 1];
            let cells = std::cell::Cell::from_mut(&mut *times).as_slice_of_cells();
            let (target, source) = (&cells[first - 1..][..count + 2], &cells[source..][..count]);
            let (mut changes, mut previous) = (Lanes([0; LANES]), target[0].get());
            for index in 0..count {
                let here = target[index + 1].get();
                previous = here
                    .relaxed(source[index].get(), across[index])
                    .relaxed(previous, along[index]);
                changes = changes.noting_change(here, previous);
                target[index + 1].set(previous);
            }
            changed |= Pieces::from(changes.all_bits() != 0) << piece;
            let spills = target[count + 1].get().is_improved_by(previous, along[count]);
            pieces = (pieces & (pieces - 1) | Pieces::from(spills) << (piece + 1)) & all;
        }
        pieces = changed;
        while pieces != 0 {
            let piece = pieces.ilog2();
            let nodes = self.piece(row, piece);
            let (first, mut previous) = (nodes.start, times[nodes.end]);
            let along = &self.from_left[first + 1..nodes.end + 1];
            for (here, &along) in times[nodes].iter_mut().zip(along).rev() {
                previous = here.relaxed(previous, along);
                *here = previous;
            }
            let spills = times[first - 1].is_improved_by(previous, self.from_left[first]);
            let next = Pieces::from(spills) << piece >> 1;
            (pieces, changed) = (pieces ^ 1 << piece | next, changed | next);
        }
        changed
    }
}
