//! One run in memory: its manifest, its records, and the paths of its files.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use util::hash::ContentHash;

use super::document::{FIRST_FORMAT, read_document};
use super::error::StoreError;
use super::journal::{BoundRecord, JournalEntries};
use super::kind::{RunKind, Trial};
use super::manifest::Manifest;
use super::{file_names, layout, migration};
use crate::job::{Job, Record};
use crate::judge::Score;
use crate::parallel;
use crate::suite::Test;

/// A run as it was when it was opened. It may be unfinished.
#[derive(Clone, Debug)]
pub struct Run {
    folder: PathBuf,
    manifest: Manifest,
    records: BTreeMap<Job, Arc<Record>>,
    /// Empty unless the run is a tuning.
    trials: Vec<Trial>,
    bounds: HashMap<ContentHash, BoundRecord>,
}

impl Manifest {
    /// Reads the manifest of the run in `folder`.
    pub fn read(folder: &Path) -> Result<Self, StoreError> {
        let mut manifest: Self = read_document(&folder.join(layout::MANIFEST))?;
        if manifest.format == FIRST_FORMAT {
            migration::add_weights(&mut manifest.tests);
        }
        Ok(manifest)
    }
}

impl Run {
    /// Reads the run in `folder`.
    pub fn open(folder: &Path) -> Result<Self, StoreError> {
        Self::with_manifest(folder, Manifest::read(folder)?)
    }

    /// Like [`Self::open`], where the manifest has been read already.
    pub fn with_manifest(folder: &Path, manifest: Manifest) -> Result<Self, StoreError> {
        let JournalEntries { records, bounds } = JournalEntries::read(folder)?;
        Ok(Self::new(folder.to_owned(), manifest, records, bounds))
    }

    /// Makes a run from its parts. If a job has two records, or a test has two bounds, the later one
    /// counts.
    pub fn new(
        folder: PathBuf,
        manifest: Manifest,
        records: Vec<Record>,
        bounds: Vec<BoundRecord>,
    ) -> Self {
        let tests: HashMap<&str, usize> =
            manifest.tests.iter().map(|test| &*test.name).zip(0..).collect();
        let records = with_corrections(records, &manifest).into_iter();
        let records = Vec::from_iter(
            records.filter_map(|record| Some((*tests.get(&*record.test)?, Arc::new(record)))),
        );
        Self {
            folder,
            trials: records.iter().filter_map(|(test, it)| trial(&manifest, *test, it)).collect(),
            records: by_job(&manifest, records.into_iter()),
            bounds: bounds.into_iter().map(|bound| (bound.hash, bound)).collect(),
            manifest,
        }
    }

    /// A copy of this run that has only the new information in a task's entries: the intact results of
    /// jobs that are not done, and better bounds.
    pub(crate) fn only_new(&self, JournalEntries { records, bounds }: JournalEntries) -> Self {
        let mut new_entries =
            Self::new(self.folder.clone(), self.manifest.clone(), records, bounds);
        new_entries
            .records
            .retain(|&job, record| !self.is_done(job) && self.record(job) != Some(&**record));
        new_entries.drop_lost_records(|_| true);
        let effort = |bound: &BoundRecord| (bound.method, bound.cut_short_ms.unwrap_or(u64::MAX));
        new_entries.bounds.retain(|hash, bound| {
            self.bounds.get(hash).is_none_or(|known| effort(known) < effort(bound))
        });
        new_entries
    }

    /// Adds the records and bounds of `new_entries`, in memory only.
    pub(crate) fn absorb(&mut self, new_entries: Self) {
        new_entries.records.into_iter().for_each(|(job, record)| self.add_record(job, record));
        self.bounds.extend(new_entries.bounds);
    }

    /// In memory only.
    pub(crate) fn add_record(&mut self, job: Job, record: Arc<Record>) {
        self.trials.extend(trial(&self.manifest, job.test, &record));
        self.records.insert(job, record);
    }

    /// In memory only.
    pub(crate) fn add_bound(&mut self, bound: BoundRecord) {
        self.bounds.insert(bound.hash, bound);
    }

    /// Drops, in memory only, the records that pass `is_wanted` and whose output is missing or damaged,
    /// so that their jobs run again. Returns the number of dropped records.
    pub fn drop_lost_records(&mut self, is_wanted: impl Fn(Job) -> bool + Sync) -> usize {
        let is_cleaned = self.is_cleaned();
        let is_lost = |job: Job, record: &Record| {
            let path = self.output_path(job);
            is_wanted(job) && (!is_cleaned || path.exists()) && !record.has_output_at(&path) && {
                path.ancestors().skip(1).take(3).for_each(os::refresh_folder);
                !record.has_output_at(&path)
            }
        };
        let lost = parallel::map(&Vec::from_iter(&self.records), |&(&job, record)| {
            is_lost(job, record).then_some(job)
        });
        lost.iter().flatten().filter_map(|job| self.records.remove(job)).count()
    }

    /// Whether `clean` has removed the outputs. A missing output then does not count as lost.
    pub fn is_cleaned(&self) -> bool {
        self.folder.join(layout::CLEANED).exists()
    }

    /// The run's name, decoded from its folder's name.
    pub fn name(&self) -> String {
        file_names::run_name(&self.folder)
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// The finished jobs: by test, then solver, then repeat.
    pub fn records(&self) -> impl ExactSizeIterator<Item = (Job, &Record)> {
        self.records.iter().map(|(&job, record)| (job, &**record))
    }

    /// For a tuning, the jobs of all its rounds in the order of the journal. [`Self::records`] has only
    /// those of the latest round.
    pub fn trials(&self) -> &[Trial] {
        &self.trials
    }

    /// The record of `job`, if it has finished.
    pub fn record(&self, job: Job) -> Option<&Record> {
        self.records.get(&job).map(|record| &**record)
    }

    /// Whether a resume would skip `job`.
    pub(crate) fn is_done(&self, job: Job) -> bool {
        self.record(job).is_some_and(Record::is_final)
    }

    /// The upper bound on the score of the test with this index, if one was computed.
    pub fn bound(&self, test: usize) -> Option<Score> {
        self.bound_record(test).map(|record| record.bound)
    }

    /// [`Self::bound`], with how it was computed.
    pub(crate) fn bound_record(&self, test: usize) -> Option<&BoundRecord> {
        self.bounds.get(&self.manifest.tests[test].hash)
    }

    pub(crate) fn bound_records(&self) -> impl Iterator<Item = &BoundRecord> {
        self.bounds.values()
    }

    /// The run's own copy of a readable test, as solvers get it.
    pub fn input_path(&self, test: usize) -> PathBuf {
        self.folder.join(layout::input(&self.manifest.tests[test].hash))
    }

    /// A readable test, after checking that the run's copy is intact.
    pub fn read_input(&self, test: usize) -> Result<Vec<u8>, StoreError> {
        let Test { hash, answer, .. } = self.manifest.tests[test];
        read_intact(self.input_path(test), |bytes| Test::hash_of(bytes, answer) == hash)
    }

    /// The run's own copy of a test's answer, or of the best output that a job starts from.
    pub fn attachment_path(&self, hash: &ContentHash) -> PathBuf {
        self.folder.join(layout::attachment(hash))
    }

    /// Empty without a `hash`.
    pub(crate) fn read_attachment(&self, hash: Option<ContentHash>) -> Result<Vec<u8>, StoreError> {
        let Some(hash) = hash else { return Ok(Vec::new()) };
        read_intact(self.attachment_path(&hash), |bytes| ContentHash::of(bytes) == hash)
    }

    /// The source with this hash. `None` if it was too large to keep, or its copy is damaged.
    pub fn read_source(&self, hash: &ContentHash) -> Option<Vec<u8>> {
        let bytes = fs::read(self.folder.join(layout::source(hash))).ok()?;
        (ContentHash::of(&bytes) == *hash).then_some(bytes)
    }

    /// The path of the job's output. The file exists only if the output was judged.
    pub fn output_path(&self, job: Job) -> PathBuf {
        layout::output(&self.folder, &self.manifest, job)
    }

    /// The job's output. A run may come from someone else, so a link that leads out of it is refused.
    pub fn read_output(&self, job: Job) -> Result<Vec<u8>, StoreError> {
        self.read_own(&self.output_path(job))
    }

    /// Like [`Self::read_output`], for [`Self::stderr_path`].
    pub fn read_stderr(&self, job: Job) -> Result<Vec<u8>, StoreError> {
        self.read_own(&self.stderr_path(job))
    }

    fn read_own(&self, path: &Path) -> Result<Vec<u8>, StoreError> {
        let read = || match path.is_symlink()
            || !path.canonicalize()?.starts_with(self.folder.join(layout::OUTPUTS).canonicalize()?)
        {
            true => Err(std::io::Error::other("it is a link that leads out of the run")),
            false => fs::read(path),
        };
        read().map_err(StoreError::reading(path))
    }

    /// The start and the end of the solver's stderr. There is no file if it printed nothing.
    pub fn stderr_path(&self, job: Job) -> PathBuf {
        self.output_path(job).with_extension("err")
    }

    /// The run's own copy of the log.
    pub fn log_path(&self) -> PathBuf {
        self.folder.join(layout::LOG_NAME)
    }

    /// The folder with the run's copies of its programs. It is removed when the run is finished.
    pub(crate) fn programs_folder(&self) -> PathBuf {
        self.folder.join(layout::PROGRAMS)
    }
}

/// Puts each record of a completed `recheck --update` in the place of the record that it corrects, and
/// drops the records of other updates.
fn with_corrections(records: Vec<Record>, manifest: &Manifest) -> Vec<Record> {
    if records.iter().all(|record| record.recheck.is_none()) {
        return records;
    }
    let (mut corrected, mut indices) = (Vec::with_capacity(records.len()), HashMap::new());
    for mut record in records {
        let job = (record.test.clone(), record.solver.clone(), record.repeat);
        match (record.recheck.take(), indices.get(&job)) {
            (Some(update), _) if !manifest.rechecks.contains(&update) => {}
            (Some(_), Some(&index)) => corrected[index] = record,
            _ => {
                indices.insert(job, corrected.len());
                corrected.push(record);
            }
        }
    }
    corrected
}

/// Indexes `records`, each paired with its test's index, by job. Jobs not in `manifest` are dropped.
fn by_job(
    manifest: &Manifest,
    records: impl Iterator<Item = (usize, Arc<Record>)>,
) -> BTreeMap<Job, Arc<Record>> {
    let solvers: HashMap<&str, usize> =
        manifest.solvers.iter().map(|it| &*it.name).zip(0..).collect();
    let round: Option<HashSet<&Job>> = match &manifest.kind {
        RunKind::Grid | RunKind::Race(_) => None,
        RunKind::Tuning(tuning) => Some(tuning.round.iter().collect()),
    };
    let with_job = |(test, record): (usize, Arc<Record>)| {
        let job = Job { test, solver: *solvers.get(&*record.solver)?, repeat: record.repeat };
        let is_listed = round.as_ref().is_none_or(|round| round.contains(&job));
        (is_listed && (1..=manifest.repeats).contains(&job.repeat)).then_some((job, record))
    };
    records.filter_map(with_job).collect()
}

fn trial(manifest: &Manifest, test: usize, record: &Arc<Record>) -> Option<Trial> {
    match &manifest.kind {
        RunKind::Grid | RunKind::Race(_) => None,
        RunKind::Tuning(tuning) => tuning.trial(test, record),
    }
}

fn read_intact(path: PathBuf, is_intact: impl Fn(&[u8]) -> bool) -> Result<Vec<u8>, StoreError> {
    let bytes = fs::read(&path).map_err(StoreError::reading(&path))?;
    if is_intact(&bytes) {
        return Ok(bytes);
    }
    let cause = "it differs from the test that the run was made with".to_owned();
    Err(StoreError::Damaged { path, cause })
}
