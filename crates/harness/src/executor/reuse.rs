//! Reusing the results of earlier runs instead of running the same jobs again.

use std::collections::HashMap;

use crate::job::{Job, Record};
use crate::judge::{Rules, Verdict, names_missing_part};
use crate::program::fingerprint::Fingerprint;
use crate::solvers::Solver;
use crate::store::{Manifest, Run, Store, StoreError, difference, outputs};

/// The jobs of a run for which an earlier run has a result.
#[derive(Default)]
pub(crate) struct Reusable {
    earlier: Vec<Run>,
    /// For each job, an index into `earlier` and the matching job in that run.
    origins: HashMap<Job, (usize, Job)>,
}

impl Reusable {
    /// Finds the latest reusable result for each of the `wanted` jobs of `run`.
    pub(crate) fn find(run: &Run, wanted: &[Job], store: &Store) -> Result<Self, StoreError> {
        let mut found = Self::default();
        for (folder, theirs) in store.manifests()?.filter(|(folder, _)| folder != run.folder()) {
            let remaining = wanted.iter().filter(|job| !found.origins.contains_key(job));
            let pairs = matching_jobs(remaining, run.manifest(), &theirs);
            let opened = (!pairs.is_empty()).then(|| Run::with_manifest(&folder, theirs));
            let Some(Ok(other)) = opened else { continue };
            let (before, run_index) = (found.origins.len(), found.earlier.len());
            let is_usable = |&(_, their_job): &(Job, Job)| {
                other.record(their_job).is_some_and(|it| {
                    is_reliable(it, &other.manifest().rules)
                        && it.has_output_at(&other.output_path(their_job))
                })
            };
            found.origins.extend(
                pairs
                    .into_iter()
                    .filter(is_usable)
                    .map(|(job, their_job)| (job, (run_index, their_job))),
            );
            found.earlier.extend((found.origins.len() > before).then_some(other));
            if found.origins.len() == wanted.len() {
                break;
            }
        }
        Ok(found)
    }

    pub(crate) fn len(&self) -> usize {
        self.origins.len()
    }

    /// Gives `run` the files of `job`, and makes its record for the journal.
    pub(super) fn take(&self, run: &Run, job: Job) -> Result<Option<Record>, StoreError> {
        let Some(&(run_index, their_job)) = self.origins.get(&job) else { return Ok(None) };
        let other = &self.earlier[run_index];
        outputs::share_files(run, job, other, their_job)?;
        Ok(other.record(their_job).map(|record| Record {
            solver: run.manifest().solvers[job.solver].name.clone(),
            reused: record.reused.clone().or_else(|| Some(other.name())),
            ..record.clone()
        }))
    }
}

/// Pairs each of `jobs` with the same job in the other run, if there is one. A program can see a test's
/// name, so the name must match as well as the content.
fn matching_jobs<'a>(
    jobs: impl Iterator<Item = &'a Job>,
    ours: &Manifest,
    theirs: &Manifest,
) -> Vec<(Job, Job)> {
    if difference::in_conditions(theirs, ours).is_some()
        || ours.rules.judge_ms != theirs.rules.judge_ms
        || ours.rules.judge_imports != theirs.rules.judge_imports
    {
        return Vec::new();
    }
    let is_same = |our: &Solver, their: &Solver| {
        (our.original().0, &our.parameters) == (their.original().0, &their.parameters)
            && (!our.has_formulas() || ours.rules.leading_numbers == theirs.rules.leading_numbers)
            && ours.sources.get(&our.family) == theirs.sources.get(&their.family)
            && all_files(ours, our) == all_files(theirs, their)
    };
    let matching_solver = |our| theirs.solvers.iter().position(|their| is_same(our, their));
    let solvers: Vec<Option<usize>> = ours.solvers.iter().map(matching_solver).collect();
    let tests: HashMap<_, usize> =
        theirs.tests.iter().map(|test| (&test.name, test.hash)).zip(0..).collect();
    let with_match = |&job: &Job| {
        let (solver, test) = (solvers[job.solver]?, &ours.tests[job.test]);
        Some((job, Job { solver, test: *tests.get(&(&test.name, test.hash))?, ..job }))
    };
    jobs.filter_map(with_match).collect()
}

/// A solver's fingerprint and its sources together. Earlier releases had fewer sources in the fingerprint.
fn all_files(manifest: &Manifest, solver: &Solver) -> Fingerprint {
    let mut files = manifest.sources.get(&solver.family).cloned().unwrap_or_default();
    files.extend(solver.original().1.clone());
    files
}

/// Whether the result is due to the program alone, and not to a fault of the judge, test or machine,
/// or to the output that it started from.
fn is_reliable(record: &Record, rules: &Rules) -> bool {
    // A judge that rejects an output cannot always be told from a judge that is broken.
    let may_be_judge_s_fault = record.verdict == Verdict::Invalid && rules.protocol().is_custom;
    record.is_final()
        && !may_be_judge_s_fault
        && !names_missing_part(&record.message, &record.stderr)
        && record.verdict != Verdict::BadInput
        && record.started_from.is_none()
        && record.changed.is_none()
        && record.starved_ms.is_none()
}
