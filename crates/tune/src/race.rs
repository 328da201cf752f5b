//! `run --until-decided`: taking tests only until the comparison is decided.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use harness::executor::Scheduler;
use harness::job::{Job, Record};
use harness::run::{ActiveRun, RunStatus};
use harness::store::{Manifest, Race, Run, RunKind, Workload};
use report::Scoreboard;

/// An executor that works in batches gets this many tests first. Each later batch doubles the total, so
/// a race waits in a queue only a few times and runs at most about twice the tests that it needs.
const FIRST_BATCH_TESTS: usize = 32;

struct RaceScheduler {
    /// For each test that takes part, its turn: its position in the order of the race.
    turns: HashMap<usize, usize>,
    jobs_per_turn: usize,
    state: Mutex<RaceState>,
}

struct RaceState {
    scoreboard: Scoreboard,
    /// How many turns have begun. A turn that has begun is finished even after the decision.
    begun: usize,
}

/// Runs jobs until the scoreboard is decided. Then it records that `run` consists of only those jobs.
pub(crate) fn race(active: &ActiveRun<'_>, mut run: Run, race: Race) -> Result<RunStatus> {
    if race.taken.is_some() {
        return active.run_missing(&mut run, &());
    }
    let scoreboard = Scoreboard::new(&run, &race.baseline, &active.plan.context.store)?;
    let turns: HashMap<usize, usize> = scoreboard.tests().zip(0..).collect();
    let begun =
        run.records().filter_map(|(job, _)| Some(turns.get(&job.test)? + 1)).max().unwrap_or(0);
    let manifest = run.manifest().clone();
    let jobs_per_turn = manifest.solvers.len() * manifest.repeats as usize;
    let scheduler =
        RaceScheduler { turns, jobs_per_turn, state: Mutex::new(RaceState { scoreboard, begun }) };
    let ending = active.run_missing(&mut run, &scheduler)?;

    let RaceState { scoreboard, begun } = &*scheduler.state();
    // An executor may stop early, and a resume must then be able to take more tests.
    let is_over = scoreboard.is_decided() || *begun == scheduler.turns.len();
    if !(is_over && matches!(ending, RunStatus::Ended { .. })) {
        return Ok(ending);
    }
    let mut taken = manifest.jobs();
    taken.retain(|job| scheduler.turns.get(&job.test).is_some_and(|turn| turn < begun));
    let missing = Workload { jobs: taken.clone(), bounds: Vec::new() }.without_finished(&run, None);
    let kind = RunKind::Race(Race { taken: Some(taken), ..race });
    active.writer.write_manifest(&Manifest { kind, ..manifest })?;
    Ok(RunStatus::Ended { missing })
}

impl RaceScheduler {
    fn state(&self) -> MutexGuard<'_, RaceState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Scheduler for RaceScheduler {
    fn order(&self, jobs: &mut [Job]) {
        jobs.sort_by_key(|job| (self.turns.get(&job.test), job.repeat, job.solver));
    }

    fn admits(&self, job: Job) -> bool {
        let (Some(&turn), mut state) = (self.turns.get(&job.test), self.state()) else {
            return false;
        };
        if !state.scoreboard.is_decided() {
            state.begun = state.begun.max(turn + 1);
        }
        turn < state.begun
    }

    fn observe(&self, job: Job, record: &Record) {
        self.state().scoreboard.add(self.turns[&job.test], job.solver, record);
    }

    fn batch_size(&self) -> usize {
        self.state().begun.max(FIRST_BATCH_TESTS) * self.jobs_per_turn
    }
}
