//! Sweeps for winding ground: along the corridors instead of the rows.
//!
//! The nodes are listed depth first along a spanning tree of the gentlest steps. One sweep to the
//! root and one back then propagate times along any path in the tree, however it winds. In a maze,
//! a fastest path leaves the tree only to cross a wall, so a few iterations are enough.

use super::raster::Kernel;
use crate::problem::{Cakes, Direction, step_time};
use crate::routing::grid::{Grid, Node, opposite};
use crate::routing::lanes::{LANES, Lanes};

pub(super) struct TreeSweep {
    /// Each node after its parent, with the times of its steps.
    order: Vec<(Node, [u32; 4])>,
    offsets: [Node; 4],
}

impl TreeSweep {
    pub(super) fn new(grid: &Grid, load: Cakes) -> Self {
        let mut branches = gentlest_tree(grid);
        let mut order = Vec::with_capacity(grid.node_count());
        let mut stack = Vec::from_iter(grid.nodes().next());
        while let Some(node) = stack.pop() {
            let time = |direction| step_time(grid.step(node, direction).climb, load) as u32;
            order.push((node, Direction::ALL.map(time)));
            for step in grid.steps(node) {
                if branches[usize::from(node)][step.direction as usize] {
                    branches[usize::from(step.to)][opposite(step.direction) as usize] = false;
                    stack.push(step.to);
                }
            }
        }
        Self { order, offsets: grid.offsets() }
    }

    /// Sweeps until `times` is exact. Gives up and returns false after `iterations` iterations.
    pub(super) fn settle(&self, times: &mut [Lanes], iterations: usize, kernel: Kernel) -> bool {
        kernel.run(
            #[inline(always)]
            || {
                for _ in 0..iterations {
                    if !self.sweep(times, self.order.iter().rev())
                        || !self.sweep(times, self.order.iter())
                    {
                        return true;
                    }
                }
                false
            },
        )
    }

    /// Relaxes each node from its neighbours. Returns whether any time changed.
    #[inline(always)]
    fn sweep<'a>(
        &self,
        times: &mut [Lanes],
        order: impl Iterator<Item = &'a (Node, [u32; 4])>,
    ) -> bool {
        let mut changes = Lanes([0; LANES]);
        for &(node, steps) in order {
            let before = times[usize::from(node)];
            let mut after = before;
            for (offset, step) in self.offsets.into_iter().zip(steps) {
                after = after.relaxed(times[usize::from(node.wrapping_add(offset))], step);
            }
            changes = changes.noting_change(before, after);
            times[usize::from(node)] = after;
        }
        changes != Lanes([0; LANES])
    }
}

/// Kruskal's algorithm. For each node, which of its steps are in a minimum spanning tree.
fn gentlest_tree(grid: &Grid) -> Vec<[bool; 4]> {
    let mut by_climb = vec![Vec::new(); usize::from(grid.steepest()) + 1];
    for node in grid.nodes() {
        for direction in [Direction::Right, Direction::Down] {
            if let Some(steps) = by_climb.get_mut(usize::from(grid.step(node, direction).climb)) {
                steps.push((node, direction));
            }
        }
    }
    let mut parents = Vec::from_iter(0..grid.node_count() as Node);
    let mut branches = vec![[false; 4]; grid.node_count()];
    for (node, direction) in by_climb.into_iter().flatten() {
        let neighbour = grid.neighbour(node, direction);
        let [one, other] = [node, neighbour].map(|node| find_root(node, &mut parents));
        if one != other {
            parents[usize::from(one.max(other))] = one.min(other);
            branches[usize::from(node)][direction as usize] = true;
            branches[usize::from(neighbour)][opposite(direction) as usize] = true;
        }
    }
    branches
}

/// The find operation of union-find, with path halving.
fn find_root(mut node: Node, parents: &mut [Node]) -> Node {
    while parents[usize::from(node)] != node {
        let next = parents[usize::from(parents[usize::from(node)])];
        parents[usize::from(node)] = next;
        node = next;
    }
    node
}
