//! Upper bounds on the score: numbers that no valid schedule can exceed.
//!
//! `docs/bounds.md` has the argument.

mod coarse;
#[cfg(test)]
mod tests;

use std::time::Duration;

use coarse::coarse_bound;

use crate::Deadline;
use crate::plan::Plan;
use crate::problem::{Instance, Score};
use crate::routing::Router;
use crate::search::{EventDag, Mode, Round, Rounds};

/// The time that a bound gets unless the user says otherwise.
pub const DEFAULT_BUDGET: Duration = Duration::from_secs(18);

/// Raise this whenever an instance could get a different bound. It invalidates cached bounds.
pub const METHOD_VERSION: u32 = 3;

/// This many routes take about 300 MB to build. A map that needs more gets only the coarse bound.
const MAX_ROUTES: usize = 7_000_000;

/// This many labels take about 260 MB.
const MAX_LABELS: usize = 8_000_000;

/// A relaxed pass must rule out every source. Up to this many, a linear scan beats the regions.
const MAX_LINEAR_SCAN: usize = 4_096;

/// Extra time after the deadline for writing the schedule. It is enough for about 200 MB.
const WRITING_TIME: Duration = Duration::from_secs(1);

/// What the search for a bound found.
pub struct BoundAndSchedule {
    /// No valid schedule scores more.
    pub bound: Score,
    /// Whether the deadline ended the search, so that more time might lower the bound.
    pub is_cut_short: bool,
    /// The text of the best schedule found, if any schedule reaches a party.
    pub schedule: Option<String>,
}

/// A score that no valid schedule for `instance` exceeds. Given time, it is usually the optimum.
///
/// If the deadline stops the search early, the bound is looser but still valid.
///
/// ```
/// # use party_bench_party as party_bench;
/// use party_bench::{Deadline, bound::upper_bound, problem::Instance};
///
/// let instance = Instance::parse(b"3 1 1  0 0 0  0 9 0  0 0 0  1 1  3 3 20 5  1 2")?;
/// assert_eq!(upper_bound(&instance, Deadline::NEVER), 15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn upper_bound(instance: &Instance, deadline: Deadline) -> Score {
    let router = Router::new(instance.terrain(), instance.shops());
    search(instance, &router, deadline).0
}

/// Like [`upper_bound`], but also returns the best schedule found.
pub fn bound_and_schedule(instance: &Instance, deadline: Deadline) -> BoundAndSchedule {
    let router = Router::new(instance.terrain(), instance.shops());
    let (bound, plan) = search(instance, &router, deadline);
    let is_cut_short = deadline.has_passed();
    let text = |plan: Plan| plan.text(instance, &router, deadline.later_by(WRITING_TIME));
    BoundAndSchedule { bound, is_cut_short, schedule: plan.map(text) }
}

fn search(instance: &Instance, router: &Router, deadline: Deadline) -> (Score, Option<Plan>) {
    let coarse = coarse_bound(instance);
    if deadline.has_passed() {
        return (coarse, None);
    }
    let mut dag = EventDag::new(instance, router, MAX_ROUTES..MAX_ROUTES, deadline);
    dag.max_linear_scan = MAX_LINEAR_SCAN;
    let mut rounds = Rounds::start(&dag, deadline);
    for round in Round::growing(Mode::Relaxed) {
        if !rounds.can_run(round) {
            break;
        }
        rounds.run(Round { max_labels: MAX_LABELS, ..round });
    }
    debug_assert!(coarse >= rounds.best().score(), "no schedule exceeds the coarse bound");
    let plan = (rounds.best().score() > 0).then(|| Plan::of(&dag, rounds.best()));
    (rounds.bound().map_or(coarse, |bound| bound.min(coarse)), plan)
}
