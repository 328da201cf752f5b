//! The dynamic programme that gives every cake at the party it was bought for.

use super::{Plan, Strategy, Task};
use crate::search::{Agenda, ForwardPass};

/// The atlas is whole within this size, except on rough ground with many shops. There the last
/// few loads would treble it, and `beam` searches the rare legs that need them instead.
const MOST_ROUTES: usize = 620_000;

pub(super) struct Dp;

impl Strategy for Dp {
    fn name(&self) -> &str {
        "dp"
    }

    fn description(&self) -> &str {
        "Dynamic programme over parties in end order, empty-handed after each"
    }

    fn solve(&self, task: &Task<'_>) -> Plan {
        let agenda = agenda(task);
        Plan::of(&ForwardPass::EMPTY_HANDED.run(&agenda, task.deadline).stopovers(&agenda))
    }
}

pub(super) fn agenda<'a>(task: &Task<'a>) -> Agenda<'a> {
    Agenda::new(task.instance, task.router, MOST_ROUTES, task.deadline.share(0.5))
}
