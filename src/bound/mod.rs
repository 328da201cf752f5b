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
use crate::search::{Agenda, Budget, ForwardPass, LabelTree, Mode, ScoreToGo};
use closed_form::ClosedForm;

/// The time that a bound gets unless the user says otherwise.
pub(crate) const DEFAULT_BUDGET: Duration = Duration::from_secs(18);

/// Rises whenever the same instance could get another bound, so that caches start afresh.
pub(crate) const METHOD_VERSION: u32 = 1;

/// About 300 MB while the atlas is built. No map has been seen to need as many.
const MOST_ROUTES: usize = 8_000_000;

/// About 500 MB of labels, shared evenly among the parties.
const MOST_LABELS: usize = 16_000_000;

const BACKWARD_BUDGET: Budget = Budget { work: 600_000_000, margin: 16, tries_all: true };

/// Each round searches more of the legs that the one before assumed.
const ROUNDS: [Budget; 3] = [
    Budget { work: 3_000_000_000, margin: 4, tries_all: false },
    Budget { work: 6_000_000_000, margin: 16, tries_all: false },
    Budget { work: 12_000_000_000, margin: 128, tries_all: true },
];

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
    bound_with(instance, &ROUNDS, MOST_LABELS / instance.parties().len(), deadline)
}

fn bound_with(instance: &Instance, rounds: &[Budget], width: usize, deadline: Deadline) -> Score {
    let router = Router::new(instance.terrain(), instance.shops());
    let agenda = Agenda::new(instance, &router, MOST_ROUTES, deadline);
    let mut bound = ClosedForm::new(&agenda, 1).gain_after(0);
    if agenda.atlas.lightest_exact() > 1 {
        return bound;
    }
    let empty_handed = ForwardPass::EMPTY_HANDED.run(&agenda, deadline);
    let to_go = ScoreToGo::new(&agenda, &empty_handed, BACKWARD_BUDGET, deadline);
    for &budget in rounds {
        let pass =
            ForwardPass { carries: true, width, mode: Mode::Relaxed, to_go: Some(&to_go), budget };
        let tree = pass.run(&agenda, deadline);
        if tree.events_visited() < agenda.events.len() {
            return bound.min(bound_of_unfinished(&agenda, &tree));
        }
        bound = bound.min(tree.score());
        // A best label that assumed nothing is a real schedule, so no round can go lower.
        if !tree.is_assumed() {
            break;
        }
    }
    bound
}

/// Some label dominates the start of any schedule, and the closed form covers the rest of it.
fn bound_of_unfinished(agenda: &Agenda<'_>, tree: &LabelTree) -> Score {
    let rest = ClosedForm::new(agenda, tree.events_visited());
    let totals = tree.promises(agenda).map(|(end, promise)| promise + rest.gain_after(end));
    totals.max().expect("home has a label")
}
