//! Follows a shortest-path tree to its root, and caches segments of the path.
//!
//! On winding ground a path has thousands of steps, and shares most of them with other paths to the
//! same root. So each segment between two checkpoints is walked once, and copied after that.

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::grid::Node;
use crate::problem::Direction;

/// One node in this many is a checkpoint. A prime above the row length avoids marking one column.
const CHECKPOINT_SPACING: Node = 211;

/// The cache is cleared at this many steps, which bounds its memory.
const MAX_STEPS: usize = 16_000_000;

/// A node, and the shortest-path tree that is being followed.
pub(super) type Position<Tree> = (Node, Tree);

/// The segments that have been walked, keyed by the checkpoint that each starts from.
pub(super) struct PathCache<Tree> {
    known: FxHashMap<Position<Tree>, (Range<usize>, Position<Tree>)>,
    steps: Vec<Direction>,
}

impl<Tree> Default for PathCache<Tree> {
    fn default() -> Self {
        Self { known: FxHashMap::default(), steps: Vec::new() }
    }
}

impl<Tree: Copy + Eq + Hash> PathCache<Tree> {
    /// Appends the steps that `next` gives from `here`, up to the root or the last allowed position,
    /// and returns where they end. Once `is_allowed` is false, it must stay false along the path.
    pub(super) fn follow(
        &mut self,
        mut here: Position<Tree>,
        next: impl Fn(Position<Tree>) -> Option<(Direction, Position<Tree>)>,
        is_allowed: impl Fn(Position<Tree>) -> bool,
        steps: &mut Vec<Direction>,
    ) -> Position<Tree> {
        if self.steps.len() > MAX_STEPS {
            *self = Self::default();
        }
        let mut unknown_since: Option<(Position<Tree>, usize)> = None;
        loop {
            if here.0.is_multiple_of(CHECKPOINT_SPACING) {
                if let Some((checkpoint, first)) = unknown_since.take() {
                    let start = self.steps.len();
                    self.steps.extend_from_slice(&steps[first..]);
                    self.known.insert(checkpoint, (start..self.steps.len(), here));
                }
                match self.known.get(&here) {
                    Some((segment, end)) if is_allowed(*end) => {
                        steps.extend_from_slice(&self.steps[segment.clone()]);
                        here = *end;
                        continue;
                    }
                    Some(_) => {}
                    None => unknown_since = Some((here, steps.len())),
                }
            }
            match next(here) {
                Some((direction, there)) if is_allowed(there) => {
                    steps.push(direction);
                    here = there;
                }
                _ => return here,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn a_second_walk_copies_most_steps_and_still_stops_where_it_must() {
        let calls = Cell::new(0);
        let direction = |node: Node| Direction::ALL[usize::from(node % 4)];
        let next = |(node, ()): Position<()>| {
            calls.set(calls.get() + 1);
            Some((direction(node), (node.checked_sub(1)?, ())))
        };
        let mut path_cache = PathCache::default();
        path_cache.follow((5_000, ()), next, |_| true, &mut Vec::new());
        calls.set(0);
        let mut steps = Vec::new();
        let end = path_cache.follow((4_900, ()), next, |(node, ())| node >= 300, &mut steps);
        assert_eq!(end.0, 300);
        assert_eq!(steps, Vec::from_iter((301..=4_900).rev().map(direction)));
        assert!(calls.get() < 2 * CHECKPOINT_SPACING);
    }
}
