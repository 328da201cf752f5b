//! Beam search over (party, cakes in hand), guided by the empty-handed programme.

use super::{Parameter, Plan, Strategy, Task, dp};
use crate::problem::Score;
use crate::search::{Budget, ForwardPass, Mode, ScoreToGo};

/// Each round's work for its score to go at `effort=1`, in about nanoseconds, and its widest margin, in
/// cakes at the longest party.
const ROUNDS: [(f64, f64); 2] = [(90e6, 2.0), (300e6, 4.0)];
const SWEEP_WORK: f64 = 280e6;

/// A round that gains more than one part in this many had a poor to_go, and is worth repeating
/// with one made from its own result.
const NOTABLE_GAIN: Score = 1_000;

pub(super) struct Beam;

impl Strategy for Beam {
    fn name(&self) -> &str {
        "beam"
    }

    fn description(&self) -> &str {
        "Beam search over (party, cakes in hand), which carries cakes on"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![
            Parameter::integer(
                "width",
                "The most states kept for each party",
                1_000,
                1..=1_000_000,
            ),
            Parameter::real("effort", "How much work to spend on a large test", 1.0, 0.0..=100.0),
        ]
    }

    fn solve(&self, task: &Task<'_>) -> Plan {
        let &Task { instance, router, settings, deadline } = task;
        let (width, effort) = (settings.integer("width") as usize, settings.real("effort"));
        let agenda = dp::agenda(task);
        let mut tree = ForwardPass::EMPTY_HANDED.run(&agenda, deadline);
        let mut plan = Plan::of(&tree.stopovers(&agenda));
        // The plan may earn more than its pass knew, at parties that it joins while waiting.
        let mut score = plan.score(instance, router).unwrap_or(0);
        for (backward_work, margin) in ROUNDS {
            let margin = (margin * effort).ceil() as u64;
            let budget =
                |work: f64| Budget { work: (work * effort) as u64, margin, tries_all: true };
            let to_go = ScoreToGo::new(&agenda, &tree, budget(backward_work), deadline);
            drop(tree);
            let (to_go, budget) = (Some(&to_go), budget(SWEEP_WORK));
            tree = ForwardPass { carries: true, width, mode: Mode::Restricted, to_go, budget }
                .run(&agenda, deadline);
            let gain = tree.score().saturating_sub(score);
            if gain > 0 {
                (plan, score) = (Plan::of(&tree.stopovers(&agenda)), tree.score());
                debug_assert!(plan.score(instance, router) >= Some(score));
            }
            if gain <= score / NOTABLE_GAIN {
                break;
            }
        }
        plan
    }
}
