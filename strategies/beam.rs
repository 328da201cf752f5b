//! Beam search over (party, cakes in hand), guided by the empty-handed programme.

use super::{Parameter, Plan, Strategy, Task, dp};
use crate::search::{Budget, Doubt, Guide, Sweep};

/// Work for the backward and the forward pass at `effort=1`, in about nanoseconds.
const GUIDE_WORK: f64 = 90e6;
const BEAM_WORK: f64 = 240e6;

/// The widest margin at `effort=1`, in cakes at the longest party.
const MARGIN: f64 = 4.0;

fn budget(work: f64, effort: f64) -> Budget {
    Budget {
        work: (work * effort) as u64,
        margin: (MARGIN * effort).ceil() as u64,
        tries_all: true,
    }
}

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
        let effort = settings.real("effort");
        let agenda = dp::agenda(task);
        let empty_handed = Sweep::EMPTY_HANDED.run(&agenda, deadline);
        let guide = Guide::new(&agenda, &empty_handed, budget(GUIDE_WORK, effort), deadline);
        let fallback = Plan::of(&empty_handed.stops(&agenda));
        drop(empty_handed);

        let sweep = Sweep {
            carries: true,
            width: settings.integer("width") as usize,
            doubt: Doubt::Drop,
            guide: Some(&guide),
            budget: budget(BEAM_WORK, effort),
        };
        let outcome = sweep.run(&agenda, deadline);
        let plan = Plan::of(&outcome.stops(&agenda));
        debug_assert!(plan.score(instance, router) >= Some(outcome.score()));
        // A narrow beam, or the deadline, can leave it behind.
        if fallback.score(instance, router) > Some(outcome.score()) { fallback } else { plan }
    }
}
