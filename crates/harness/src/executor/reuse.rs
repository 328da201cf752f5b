//! Taking over the results of earlier runs in place of doing the same jobs again.

use std::collections::HashMap;

use crate::job::{Job, Record};
use crate::judge::Verdict;
use crate::solvers::Solver;
use crate::store::{Manifest, Run, Store, StoreError, difference, outputs};

/// The jobs of a run that an earlier one has done.
#[derive(Default)]
pub(crate) struct Reusable {
    earlier: Vec<Run>,
    /// The place of that run, and the job as it knows it.
    origins: HashMap<Job, (usize, Job)>,
}

impl Reusable {
    /// The latest result of each of the `wanted` jobs of `run` that has one.
    pub(crate) fn find(run: &Run, wanted: &[Job], store: &Store) -> Result<Self, StoreError> {
        let mut found = Self::default();
        for (folder, theirs) in store.manifests()?.filter(|(folder, _)| folder != run.folder()) {
            let left = wanted.iter().filter(|job| !found.origins.contains_key(job));
            let twins = twins(left, run.manifest(), &theirs);
            let opened = (!twins.is_empty()).then(|| Run::with_manifest(&folder, theirs));
            let Some(Ok(other)) = opened else { continue };
            let (before, place) = (found.origins.len(), found.earlier.len());
            let serves = |&(_, twin): &(Job, Job)| {
                other
                    .record(twin)
                    .is_some_and(|it| is_sound(it) && it.has_output_at(&other.output_path(twin)))
            };
            found
                .origins
                .extend(twins.into_iter().filter(serves).map(|(job, twin)| (job, (place, twin))));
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
        let Some(&(place, twin)) = self.origins.get(&job) else { return Ok(None) };
        let other = &self.earlier[place];
        outputs::share_files(run, job, other, twin)?;
        Ok(other.record(twin).map(|record| Record {
            solver: run.manifest().solvers[job.solver].name.clone(),
            reused: record.reused.clone().or_else(|| Some(other.name())),
            ..record.clone()
        }))
    }
}

/// Those of our `jobs` that the other run has too, each with its twin there. A program can see a
/// test's name, so that counts beside its content.
fn twins<'a>(
    jobs: impl Iterator<Item = &'a Job>,
    ours: &Manifest,
    theirs: &Manifest,
) -> Vec<(Job, Job)> {
    if difference::in_conditions(theirs, ours).is_some()
        || ours.rules.judge_ms != theirs.rules.judge_ms
    {
        return Vec::new();
    }
    let is_same = |our: &Solver, their: &Solver| {
        (&our.launch, &our.parameters, &our.files)
            == (&their.launch, &their.parameters, &their.files)
            && ours.sources.get(&our.family) == theirs.sources.get(&their.family)
    };
    let twin_of = |our| theirs.solvers.iter().position(|their| is_same(our, their));
    let solvers: Vec<Option<usize>> = ours.solvers.iter().map(twin_of).collect();
    let tests: HashMap<_, usize> =
        theirs.tests.iter().map(|test| (&test.name, test.hash)).zip(0..).collect();
    let twin = |&job: &Job| {
        let (solver, test) = (solvers[job.solver]?, &ours.tests[job.test]);
        Some((job, Job { solver, test: *tests.get(&(&test.name, test.hash))?, ..job }))
    };
    jobs.filter_map(twin).collect()
}

/// Whether the result is the program's own doing, and not that of a judge, a test or the machine.
fn is_sound(record: &Record) -> bool {
    record.is_final()
        && record.verdict != Verdict::BadInput
        && record.changed.is_none()
        && record.starved_ms.is_none()
}
