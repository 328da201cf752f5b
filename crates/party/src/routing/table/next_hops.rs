//! The first step from every node towards each source of a table.
//!
//! Reading a path from the times alone would miss the cache at every step.

use std::sync::Arc;

use crate::problem::{Direction, step_time};
use crate::routing::grid::{Grid, Node};
use crate::routing::lanes::{LANES, Lanes, vectorised};
use crate::routing::path_cache::Position;

const BITS_PER_LANE: usize = 2;

pub(in crate::routing) struct NextHops {
    grid: Arc<Grid>,
    sources: Vec<Node>,
    /// For each block and node, one direction per lane. It is undefined at the lane's own source.
    blocks: Vec<Vec<u32>>,
}

impl NextHops {
    pub(super) fn new(grid: &Arc<Grid>, sources: &[Node]) -> Self {
        Self { grid: Arc::clone(grid), sources: sources.to_vec(), blocks: Vec::new() }
    }

    /// Takes the empty-handed `times` from the next block of sources.
    pub(super) fn add_block(&mut self, times: &[Lanes]) {
        let mut block = vec![0; times.len()];
        vectorised(
            #[inline(always)]
            || {
                for node in self.grid.nodes() {
                    block[usize::from(node)] = first_steps(&self.grid, times, node);
                }
            },
        );
        self.blocks.push(block);
    }

    /// The first step of a fastest path from a node to a source, or `None` at the source.
    #[inline]
    pub(in crate::routing) fn step_towards(
        &self,
        (node, source): Position<usize>,
    ) -> Option<(Direction, Position<usize>)> {
        let hops = self.blocks[source / LANES][usize::from(node)];
        let hop = Direction::ALL[(hops >> (BITS_PER_LANE * (source % LANES))) as usize % 4];
        (node != self.sources[source]).then(|| (hop, (self.grid.neighbour(node, hop), source)))
    }
}

#[inline(always)]
fn first_steps(grid: &Grid, times: &[Lanes], node: Node) -> u32 {
    let here = times[usize::from(node)];
    // The first matching direction is written last. If none of three matches, the fourth must.
    let mut hops = Lanes::from_fn(|lane| 3 << (BITS_PER_LANE * lane));
    for direction in [2, 1, 0] {
        let step = grid.step(node, Direction::ALL[direction]);
        let by_step = times[usize::from(step.to)].plus(step_time(step.climb, 0) as u32);
        hops = Lanes::from_fn(|lane| {
            let fits = by_step.0[lane] == here.0[lane];
            if fits { (direction as u32) << (BITS_PER_LANE * lane) } else { hops.0[lane] }
        });
    }
    hops.all_bits()
}
