//! The dynamic programme that gives every cake at the party it was bought for.

use std::ops::Range;

use party::Deadline;
use party::search::{EventDag, Rounds};

use super::{Plan, Strategy, Task, greedy};

/// On rough ground with many shops, the lightest loads would triple the atlas, so the build skips
/// them once it has 150 000 routes. The upper limit takes about 100 MB to build.
const ROUTES: Range<usize> = 150_000..2_400_000;

/// When time is short, the atlas gets `ATLAS_SHARE` of the time, and the pass gets `PASS_SHARE` of
/// the rest. The remaining time is for finishing the plan greedily.
const ATLAS_SHARE: f64 = 0.6;
const PASS_SHARE: f64 = 0.9;

pub(super) struct Dp;

impl Strategy for Dp {
    fn name(&self) -> &str {
        "dp"
    }

    fn description(&self) -> &str {
        "Dynamic programming over the parties; keeps no cakes after a party"
    }

    fn solve(&self, task: &Task<'_>) -> Plan {
        start(&dag(task), task.deadline).1
    }
}

pub(super) fn dag<'a>(task: &Task<'a>) -> EventDag<'a> {
    EventDag::new(task.instance, task.router, ROUTES, task.deadline.share(ATLAS_SHARE))
}

/// Runs the empty-handed pass. If the pass stops early, `greedy` finishes the returned plan.
pub(super) fn start<'a>(dag: &'a EventDag<'a>, deadline: Deadline) -> (Rounds<'a>, Plan) {
    let rounds = Rounds::start(dag, deadline.share(PASS_SHARE));
    let mut plan = Plan::of(dag, rounds.best());
    if rounds.is_unfinished() {
        let last = rounds.best().stops().last().map_or(0, |last| last.event);
        greedy::extend(&mut plan, dag, last, deadline);
    }
    (rounds, plan)
}
