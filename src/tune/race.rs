//! `run --until-decided`: taking tests only until the comparison is decided.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::Result;

use crate::harness::job::{Job, Record};
use crate::harness::run::{ActiveRun, Ending, Steering};
use crate::harness::store::{Manifest, Run, Workload};
use crate::report::Scoreboard;

struct Starter {
    /// The turn of each test that takes part.
    turns: HashMap<usize, usize>,
    state: Mutex<Started>,
}

struct Started {
    scoreboard: Scoreboard,
    /// How many turns have begun. Those are finished even after the decision.
    begun: usize,
}

/// Does the jobs of `run` until its scoreboard is decided, and then makes those the whole run.
pub(crate) fn race(active: &ActiveRun<'_>, run: Run) -> Result<Ending> {
    if run.manifest().planned.is_some() {
        return active.attend(run, &());
    }
    let (scoreboard, folder) = (Scoreboard::new(&run, active.store)?, run.folder().to_owned());
    let turns: HashMap<usize, usize> = scoreboard.tests().zip(0..).collect();
    let begun =
        run.records().filter_map(|(job, _)| Some(turns.get(&job.test)? + 1)).max().unwrap_or(0);
    let starter = Starter { turns, state: Mutex::new(Started { scoreboard, begun }) };
    let manifest = run.manifest().clone();
    active.attend(run, &starter)?;

    let begun = starter.state().begun;
    let mut taken = manifest.jobs();
    taken.retain(|job| starter.turns.get(&job.test).is_some_and(|&turn| turn < begun));
    active.writer().write_manifest(&Manifest { planned: Some(taken), ..manifest })?;
    Ok(Ending::Ended { missing: Workload::missing(&Run::open(&folder)?, None) })
}

impl Starter {
    fn state(&self) -> MutexGuard<'_, Started> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Steering for Starter {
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
}
