//! Upper bounds on the score: numbers that no valid schedule can exceed.
//!
//! `docs/bounds.md` has the argument.

mod closed_form;
#[cfg(test)]
mod tests;

use std::time::Duration;

use crate::Deadline;
use crate::problem::{Instance, Score};
use crate::routing::Router;
use crate::search::{Agenda, Doubt, Guide, Sweep};

/// The time that a bound gets unless the user says otherwise.
pub(crate) const DEFAULT_BUDGET: Duration = Duration::from_secs(18);

/// Rises whenever the same instance could get another bound, so that caches start afresh.
pub(crate) const METHOD_VERSION: u32 = 1;

/// About 300 MB of atlas; the largest seen has a seventh of this.
const MOST_ROUTES: usize = 8_000_000;

/// Work for the guide, and for the searches of each round, in about nanoseconds.
const GUIDE_WORK: u64 = 400_000_000;
const ROUND_WORK: [u64; 3] = [1_000_000_000, 3_000_000_000, 6_000_000_000];

/// A score that no valid schedule for `instance` exceeds. Given time, it is usually the optimum.
///
/// If the deadline cuts the work short, the bound is looser and still sound.
///
/// ```
/// use party_bench::{Deadline, bound::upper_bound, problem::Instance};
///
/// let instance = Instance::parse(b"3 1 1  0 0 0  0 9 0  0 0 0  1 1  3 3 20 5  1 2")?;
/// assert_eq!(upper_bound(&instance, Deadline::NEVER), 15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn upper_bound(instance: &Instance, deadline: Deadline) -> Score {
    bound_with(instance, &ROUND_WORK, deadline)
}

fn bound_with(instance: &Instance, rounds: &[u64], deadline: Deadline) -> Score {
    let router = Router::new(instance.terrain(), instance.shops());
    let agenda = Agenda::new(instance, &router, MOST_ROUTES, deadline);
    let mut bound = closed_form::gain_from(&agenda, 1, 0);
    if !agenda.atlas.is_exact() {
        return bound;
    }
    let empty_handed = Sweep::EMPTY_HANDED.run(&agenda, deadline);
    let guide = Guide::new(&agenda, &empty_handed, GUIDE_WORK, deadline);
    for &work in rounds {
        let sweep = Sweep {
            carries: true,
            width: usize::MAX,
            doubt: Doubt::Assume,
            guide: Some(&guide),
            work,
        };
        let outcome = sweep.run(&agenda, deadline);
        if outcome.events_visited() < agenda.events.len() {
            let rest = closed_form::gain_from(&agenda, outcome.events_visited(), 0);
            return bound.min(outcome.promise(agenda.longest()) + rest);
        }
        bound = bound.min(outcome.score());
        if outcome.assumed_events().next().is_none() {
            break;
        }
    }
    bound
}
