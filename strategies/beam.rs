//! Beam search over (party, cakes in hand), in rounds that go on while the optimum is in doubt.

use std::time::Duration;

use party::problem::Score;
use party::search::{Limit, Mode, Round};

use super::registry::SEARCH_SHARE;
use super::{Parameter, Plan, Strategy, Task, dp};

/// The work of all rounds at `effort=1`, in about nanoseconds. With the tables, the empty-handed
/// pass and the writing, the hardest tests then take most of the contest's time.
const WORK: f64 = 2.2e9;

/// If carrying cakes gains over one part in this many, then the empty-handed schedule was a poor
/// place to look near.
const NOTABLE_GAIN: Score = 10_000;

/// With fewer events than this, and less work in the nearby round, a proof is too cheap to do
/// without.
const FEW_EVENTS: usize = 20_000;
const LITTLE_WORK: u64 = 30_000_000;

/// Enough for long trips on a slow machine. The rounds add a few parts in a hundred at most, so
/// they give way to the writing of a long plan.
const WRITING_PER_VISIT: Duration = Duration::from_micros(20);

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
        let set_aside = deadline.remaining().unwrap_or_default().mul_f64(1.0 / SEARCH_SHARE - 1.0);
        let agenda = dp::agenda(task);
        let (mut rounds, mut plan) = dp::start(&agenda, deadline);
        let writing = WRITING_PER_VISIT * rounds.best().stopovers().len() as u32;
        let deadline = deadline.earlier_by(writing.saturating_sub(set_aside));
        rounds.set_limit(Limit { work: (WORK * effort) as u64, deadline });
        let first = rounds.best().score();
        let mut score = None;
        for round in [Round::nearby()].into_iter().chain(Round::growing(Mode::Optimistic)) {
            if !rounds.can_play(round) {
                break;
            }
            let known = rounds.best().score();
            rounds.play(Round { width, ..round });
            if rounds.best().score() > known {
                let rival = Plan::of(&agenda, rounds.best());
                // A plan may earn more than the search knew, at parties that it joins while waiting.
                let earned = |plan: &Plan| plan.score(instance, router).unwrap_or(0);
                let to_beat = *score.get_or_insert_with(|| earned(&plan));
                let rival_score =
                    if deadline.has_passed() { rounds.best().score() } else { earned(&rival) };
                debug_assert!(
                    rival_score >= rounds.best().score(),
                    "a plan earns its predicted score"
                );
                if rival_score > to_beat {
                    (plan, score) = (rival, Some(rival_score));
                }
            }
            let looks_settled = round.mode == Mode::Restricted
                && agenda.is_even()
                && !rounds.was_short_of_work()
                && rounds.best().score() - first <= first / NOTABLE_GAIN;
            let is_cheap = agenda.events.len() < FEW_EVENTS && rounds.latest_work() < LITTLE_WORK;
            if looks_settled && effort <= 1.0 && !is_cheap {
                break;
            }
        }
        plan
    }
}
