//! Fastest times from many sources at once, by sweeping the map with one source in each SIMD lane.

use super::grid::{Grid, Node};
use super::lanes::{LANES, Lanes, UNREACHED, vectorised};
use crate::problem::{Cakes, Direction, step_time};

/// The machine code that a sweep runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kernel {
    /// The widest vector code that this processor has.
    Detected,
    #[cfg(test)]
    Portable,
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

    /// Sweeps until `times` is exact. Gives up, returning false, after `rounds` rounds' work.
    pub(super) fn settle(&self, times: &mut [Lanes], rounds: usize, kernel: Kernel) -> bool {
        match kernel {
            Kernel::Detected => vectorised(
                #[inline(always)]
                || self.settle_portably(times, rounds),
            ),
            #[cfg(test)]
            Kernel::Portable => self.settle_portably(times, rounds),
        }
    }

    #[inline(always)]
    fn settle_portably(&self, times: &mut [Lanes], rounds: usize) -> bool {
        let size = self.size;
        // Whether a row has changed since it was last passed on, downwards and upwards.
        let mut news = vec![[true; 2]; size + 2];
        let mut visits = 0;
        while news[1..=size].iter().any(|&row| row != [false; 2]) {
            for way in 0..2 {
                for rank in 0..=size {
                    let (from, row) = [(rank, rank + 1), (size + 1 - rank, size - rank)][way];
                    if !std::mem::take(&mut news[from][way]) || row == 0 || row > size {
                        continue;
                    }
                    if self.relax_row(times, from, row, visits < size) {
                        news[row] = [true; 2];
                    }
                    visits += 1;
                }
            }
            if visits >= 2 * size * rounds {
                return false;
            }
        }
        true
    }

    /// Relaxes `row` from the adjacent row `from`, then along itself. Says whether it changed.
    #[inline(always)]
    fn relax_row(
        &self,
        times: &mut [Lanes],
        from: usize,
        row: usize,
        is_first_visit: bool,
    ) -> bool {
        let (size, stride) = (self.size, self.size + 2);
        let inner = |row: usize| row * stride + 1..row * stride + 1 + size;
        let [source, target] =
            times.get_disjoint_mut([inner(from), inner(row)]).expect("two rows of the map");
        let across = &self.from_above[inner(from.max(row))];
        let along = &self.from_left[inner(row)];

        let mut changes = Lanes([0; LANES]);
        let mut previous = Lanes([UNREACHED; LANES]);
        for (((here, source), &across), &along) in
            target.iter_mut().zip(source).zip(across).zip(along)
        {
            let entered = here.relaxed(*source, across);
            changes = changes.noting_change(*here, entered);
            previous = entered.relaxed(previous, along);
            *here = previous;
        }
        // The row was settled along itself, so only a step into it can have changed anything.
        if changes == Lanes([0; LANES]) && !is_first_visit {
            return false;
        }
        for (here, &along) in target[..size - 1].iter_mut().zip(&along[1..]).rev() {
            previous = here.relaxed(previous, along);
            *here = previous;
        }
        true
    }
}
