//! The first step from every node towards each source of a table.
//!
//! The times would show the way too, but they lie so far apart in memory that each step of a walk
//! would miss the cache.

use std::sync::Arc;

use crate::problem::{Direction, step_time};
use crate::routing::grid::{Grid, Node};
use crate::routing::lanes::{LANES, Lanes, vectorised};
use crate::routing::stretches::Position;

const BITS_PER_LANE: usize = 2;

pub(in crate::routing) struct Signposts {
    grid: Arc<Grid>,
    sources: Vec<Node>,
    /// For each block and node, a direction in each lane. At a lane's own source it means nothing.
    blocks: Vec<Vec<u32>>,
}

impl Signposts {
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

    /// The first step of a fastest path from a node to a source, unless it is there.
    #[inline]
    pub(in crate::routing) fn step_towards(
        &self,
        (node, source): Position<usize>,
    ) -> Option<(Direction, Position<usize>)> {
        let ways = self.blocks[source / LANES][usize::from(node)];
        let way = Direction::ALL[(ways >> (BITS_PER_LANE * (source % LANES))) as usize % 4];
        (node != self.sources[source]).then(|| (way, (self.grid.neighbour(node, way), source)))
    }
}

#[inline(always)]
fn first_steps(grid: &Grid, times: &[Lanes], node: Node) -> u32 {
    let here = times[usize::from(node)];
    // The first direction that fits is written last. If no other does, the fourth must.
    let mut ways = Lanes::from_fn(|lane| 3 << (BITS_PER_LANE * lane));
    for way in [2, 1, 0] {
        let step = grid.step(node, Direction::ALL[way]);
        let by_step = times[usize::from(step.to)].plus(step_time(step.climb, 0) as u32);
        ways = Lanes::from_fn(|lane| {
            let fits = by_step.0[lane] == here.0[lane];
            if fits { (way as u32) << (BITS_PER_LANE * lane) } else { ways.0[lane] }
        });
    }
    ways.all_bits()
}
