//! Beam search over (party, cakes in hand), in rounds that continue until the optimum is proved.

use std::time::Duration;

use party::problem::Score;
use party::search::{Limit, Mode, Round};

use super::registry::SEARCH_SHARE;
use super::{Parameter, Plan, Strategy, Task, dp};

/// The work of all rounds at `effort=1`, roughly in nanoseconds. Together with the tables, the
/// empty-handed pass and the writing, the hardest tests then take most of the contest's time limit.
const WORK: f64 = 2.2e9;

/// If the nearby round gains over 1 / `NOTABLE_GAIN` of the score, the optimum may be further away.
const NOTABLE_GAIN: Score = 10_000;

/// With fewer events and less work in the nearby round, a proof is so cheap that `beam` goes on.
const FEW_EVENTS: usize = 20_000;
const LITTLE_WORK: u64 = 30_000_000;

/// Enough time for long trips on a slow machine. The rounds add a few percent at most, so they stop
/// early to leave time for writing a long plan.
const WRITING_PER_VISIT: Duration = Duration::from_micros(20);

pub(super) struct Beam;

impl Strategy for Beam {
    fn name(&self) -> &str {
        "beam"
    }

    fn description(&self) -> &str {
        "Beam search that can carry cakes from party to party; the strongest strategy"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![
            Parameter::integer(
                "width",
                "Maximum number of states kept for each party",
                1_000,
                1..=1_000_000,
            ),
            Parameter::real(
                "effort",
                "Multiplier for the work that the search may do",
                1.0,
                0.0..=100.0,
            ),
        ]
    }

    fn solve(&self, task: &Task<'_>) -> Plan {
        let &Task { instance, router, settings, deadline } = task;
        let (width, effort) = (settings.integer("width") as usize, settings.real("effort"));
        let set_aside = deadline.remaining().unwrap_or_default().mul_f64(1.0 / SEARCH_SHARE - 1.0);
        let dag = dp::dag(task);
        let (mut rounds, mut plan) = dp::start(&dag, deadline);
        let writing = WRITING_PER_VISIT * rounds.best().stops().len() as u32;
        let deadline = deadline.earlier_by(writing.saturating_sub(set_aside));
        rounds.set_limit(Limit { work: (WORK * effort) as u64, deadline });
        let first = rounds.best().score();
        let mut score = None;
        for round in [Round::nearby()].into_iter().chain(Round::growing(Mode::Optimistic)) {
            if !rounds.can_run(round) {
                break;
            }
            let known = rounds.best().score();
            rounds.run(Round { width, ..round });
            if rounds.best().score() > known {
                let candidate = Plan::of(&dag, rounds.best());
                // A plan may earn more than the search predicted, at parties that it joins while waiting.
                let earned = |plan: &Plan| plan.score(instance, router).unwrap_or(0);
                let to_beat = *score.get_or_insert_with(|| earned(&plan));
                let candidate_score =
                    if deadline.has_passed() { rounds.best().score() } else { earned(&candidate) };
                debug_assert!(
                    candidate_score >= rounds.best().score(),
                    "a plan earns its predicted score"
                );
                if candidate_score > to_beat {
                    (plan, score) = (candidate, Some(candidate_score));
                }
            }
            let looks_converged = round.mode == Mode::Restricted
                && dag.is_evenly_spread()
                && !rounds.was_short_of_work()
                && rounds.best().score() - first <= first / NOTABLE_GAIN;
            let is_cheap = dag.events.len() < FEW_EVENTS && rounds.latest_work() < LITTLE_WORK;
            if looks_converged && effort <= 1.0 && !is_cheap {
                break;
            }
        }
        plan
    }
}
