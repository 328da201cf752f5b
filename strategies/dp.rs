//! The dynamic programme that gives every cake at the party it was bought for.

use std::ops::Range;

use party::Deadline;
use party::search::{Agenda, Rounds};

use super::{Plan, Strategy, Task, greedy};

/// On rough ground with many shops, the last few loads would treble the atlas, so it stops before
/// them once it has the first size. The second takes about 100 MB to build.
const ROUTES: Range<usize> = 150_000..2_400_000;

/// When time is short, the atlas gets this share of it, and the pass this share of the rest.
/// What is left is for finishing greedily.
const ATLAS_SHARE: f64 = 0.6;
const PASS_SHARE: f64 = 0.9;

pub(super) struct Dp;

impl Strategy for Dp {
    fn name(&self) -> &str {
        "dp"
    }

    fn description(&self) -> &str {
        "Dynamic programme over parties in end order, empty-handed after each"
    }

    fn solve(&self, task: &Task<'_>) -> Plan {
        start(&agenda(task), task.deadline).1
    }
}

pub(super) fn agenda<'a>(task: &Task<'a>) -> Agenda<'a> {
    Agenda::new(task.instance, task.router, ROUTES, task.deadline.share(ATLAS_SHARE))
}

/// The empty-handed pass, and a plan that covers the whole timeline even if the pass did not.
pub(super) fn start<'a>(agenda: &'a Agenda<'a>, deadline: Deadline) -> (Rounds<'a>, Plan) {
    let rounds = Rounds::start(agenda, deadline.share(PASS_SHARE));
    let mut plan = Plan::of(agenda, rounds.best());
    if rounds.is_unfinished() {
        let last = rounds.best().stopovers().last().map_or(0, |last| last.event);
        greedy::extend(&mut plan, agenda, last, deadline);
    }
    (rounds, plan)
}
