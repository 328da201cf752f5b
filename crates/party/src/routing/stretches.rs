//! Following a shortest-path tree to its root in long strides.
//!
//! On winding ground a path has thousands of steps, and most are shared with other paths to the
//! same root. Each stretch between two milestones is therefore walked once, and copied after that.

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::grid::Node;
use crate::problem::Direction;

/// One node in this many is a milestone. As a prime over any row's length, it marks no column.
const MILESTONE_SPACING: Node = 211;

/// All is forgotten at this many steps, which bounds the memory.
const MOST_STEPS: usize = 16_000_000;

/// A node, and which tree it is taken to be in.
pub(super) type Position<Tree> = (Node, Tree);

/// The stretches that have been walked, by the milestone that each starts from.
pub(super) struct Stretches<Tree> {
    known: FxHashMap<Position<Tree>, (Range<usize>, Position<Tree>)>,
    steps: Vec<Direction>,
}

impl<Tree> Default for Stretches<Tree> {
    fn default() -> Self {
        Self { known: FxHashMap::default(), steps: Vec::new() }
    }
}

impl<Tree: Copy + Eq + Hash> Stretches<Tree> {
    /// Appends the steps that `next` gives from `here`, up to the root or the last position that
    /// `is_allowed`, and returns where they end. Once a position is not allowed, no later one is.
    pub(super) fn follow(
        &mut self,
        mut here: Position<Tree>,
        next: impl Fn(Position<Tree>) -> Option<(Direction, Position<Tree>)>,
        is_allowed: impl Fn(Position<Tree>) -> bool,
        steps: &mut Vec<Direction>,
    ) -> Position<Tree> {
        if self.steps.len() > MOST_STEPS {
            *self = Self::default();
        }
        let mut unknown_since: Option<(Position<Tree>, usize)> = None;
        loop {
            if here.0.is_multiple_of(MILESTONE_SPACING) {
                if let Some((milestone, first)) = unknown_since.take() {
                    let start = self.steps.len();
                    self.steps.extend_from_slice(&steps[first..]);
                    self.known.insert(milestone, (start..self.steps.len(), here));
                }
                match self.known.get(&here) {
                    Some((stretch, end)) if is_allowed(*end) => {
                        steps.extend_from_slice(&self.steps[stretch.clone()]);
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
        let mut stretches = Stretches::default();
        stretches.follow((5_000, ()), next, |_| true, &mut Vec::new());
        calls.set(0);
        let mut steps = Vec::new();
        let end = stretches.follow((4_900, ()), next, |(node, ())| node >= 300, &mut steps);
        assert_eq!(end.0, 300);
        assert_eq!(steps, Vec::from_iter((301..=4_900).rev().map(direction)));
        assert!(calls.get() < 2 * MILESTONE_SPACING);
    }
}
