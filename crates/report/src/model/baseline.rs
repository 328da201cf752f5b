//! What `--baseline` names, and which solver is compared with which.

use std::collections::{HashMap, HashSet};

use harness::run::Request;
use harness::store::{Run, RunKind, Store, StoreError};
use util::plural::counted;
use util::suggest;

use super::error::CompareError;
use super::grid::{ComparedSolver, Comparison};
use super::runs::{position_or_add, run_labels};

/// One solver of one run, or an entire run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Baseline {
    /// An index into the compared runs.
    run: usize,
    solver: Option<String>,
}

impl Baseline {
    /// All the solvers of the first compared run.
    pub(crate) const FIRST_RUN: Self = Self { run: 0, solver: None };

    /// Reads `name` as `STRATEGY` (of the first run that has it), `RUN` or `RUN/STRATEGY`. If the named
    /// run is not in `runs`, it is added.
    pub fn find(name: &str, runs: &mut Vec<Run>, store: &Store) -> Result<Self, CompareError> {
        let labels = run_labels(runs);
        let names_one_of_several = runs.len() > 1 && labels.iter().any(|label| label == name);
        if let Some(run) = runs.iter().position(|run| has(run, name) && !names_one_of_several) {
            return Ok(Self { run, solver: Some(name.to_owned()) });
        }
        let splits = name.match_indices('/').map(|(at, _)| (&name[..at], Some(&name[at + 1..])));
        for (run_name, solver) in [(name, None)].into_iter().chain(splits) {
            let run = match labels.iter().position(|label| label == run_name) {
                Some(run) => run,
                None => match store.open(run_name) {
                    Err(StoreError::Unknown { .. }) => continue,
                    run => position_or_add(runs, run?),
                },
            };
            if solver.is_none_or(|solver| has(&runs[run], solver)) {
                return Ok(Self { run, solver: solver.map(str::to_owned) });
            }
        }
        let hint = suggest::hint(name, choices(runs, store)?);
        Err(CompareError::UnknownBaseline { name: name.to_owned(), hint })
    }

    /// Says how to fill the gap, if the baseline is in another run and lacks results on tests of the first
    /// of the other `runs`.
    pub fn advice_on_gap(&self, runs: &[Run]) -> Option<String> {
        let (theirs, ours) = (&runs[self.run], runs.get(usize::from(self.run == 0))?);
        let solvers = &theirs.manifest().solvers;
        let is_compared = |it: &usize| {
            self.solver
                .as_ref()
                .map_or_else(|| has(ours, &solvers[*it].name), |name| *name == solvers[*it].name)
        };
        let mut compared = Vec::from_iter((0..solvers.len()).filter(is_compared));
        if compared.is_empty() {
            compared.push(Comparison::of_run(theirs).leaderboard().first()?.solver);
        }
        let finished =
            theirs.records().filter(|(job, it)| job.solver == compared[0] && it.is_final());
        let finished: HashSet<_> =
            finished.map(|(job, _)| theirs.manifest().tests[job.test].hash).collect();
        let tests = &ours.manifest().tests;
        let lacking = tests.iter().filter(|test| !finished.contains(&test.hash)).count();
        let specs = Vec::from_iter(
            compared.iter().map(|&it| format!("{}/{}", theirs.name(), solvers[it].name)),
        );
        let is_plain = lacking > 0 && !matches!(ours.manifest().kind, RunKind::Tuning(_));
        let command = is_plain.then(|| Request::command_with_old_versions(ours, &specs))??;
        Some(format!(
            "{} has no result on {lacking} of the {}; to run that old version on them, use: {command}",
            specs[0],
            counted(tests.len(), "test")
        ))
    }

    /// Whether `compared` is the baseline, or a part of it.
    pub(super) fn covers(&self, compared: &ComparedSolver) -> bool {
        compared.run == self.run && self.solver.iter().all(|name| *name == compared.solver.name)
    }

    /// Pairs each other solver with its baseline solver. If the baseline is a run, that is the run's
    /// solver of the same name, or else the run's leader.
    pub(super) fn pairs(&self, comparison: &Comparison) -> Vec<[usize; 2]> {
        let solvers = &comparison.solvers;
        let ranked = comparison.leaderboard().into_iter().map(|line| line.solver);
        let (own, others): (Vec<usize>, Vec<usize>) =
            ranked.partition(|&index| self.covers(&solvers[index]));
        let name = |index: usize| &solvers[index].solver.name;
        let by_name: HashMap<&String, &usize> = own.iter().map(|own| (name(*own), own)).collect();
        let pair = |other| Some([other, *by_name.get(name(other)).copied().or(own.first())?]);
        others.into_iter().filter_map(pair).collect()
    }
}

fn has(run: &Run, name: &str) -> bool {
    run.manifest().solvers.iter().any(|solver| solver.name == name)
}

/// The names to suggest for a misspelt baseline.
fn choices(runs: &[Run], store: &Store) -> Result<Vec<String>, StoreError> {
    let (mut choices, mut names) = (Vec::new(), HashSet::new());
    for (run, label) in runs.iter().zip(run_labels(runs)) {
        for solver in &run.manifest().solvers {
            choices.extend(names.insert(&solver.name).then(|| solver.name.clone()));
            choices.extend((runs.len() > 1).then(|| format!("{label}/{}", solver.name)));
        }
    }
    let folders = store.folders()?;
    choices.extend(folders.iter().map(|folder| harness::store::run_name(folder)));
    Ok(choices)
}
