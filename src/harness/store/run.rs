//! Reading one run.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::document::{FIRST_FORMAT, read_document};
use super::error::StoreError;
use super::journal::{BoundRecord, JournalEntries};
use super::manifest::Manifest;
use super::{file_names, layout, migration};
use crate::harness::job::{Job, Record};
use crate::harness::judge::{Score, Verdict};
use crate::hash::ContentHash;
use crate::os;

/// A run as it stood when it was opened. It may be unfinished.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    folder: PathBuf,
    manifest: Manifest,
    /// Boxed, since a map is built from two more copies of its entries.
    records: BTreeMap<Job, Box<Record>>,
    bounds: HashMap<ContentHash, BoundRecord>,
}

impl Manifest {
    /// That of the run in `folder`.
    pub(crate) fn read(folder: &Path) -> Result<Self, StoreError> {
        let mut manifest: Self = read_document(&folder.join(layout::MANIFEST))?;
        if manifest.format == FIRST_FORMAT {
            migration::add_weights(&mut manifest.tests);
        }
        Ok(manifest)
    }
}

impl Run {
    /// Reads the run in `folder`.
    pub(crate) fn open(folder: &Path) -> Result<Self, StoreError> {
        Self::with_manifest(folder, Manifest::read(folder)?)
    }

    /// Like [`Self::open`], where the manifest has been read already.
    pub(crate) fn with_manifest(folder: &Path, manifest: Manifest) -> Result<Self, StoreError> {
        let JournalEntries { records, bounds } = JournalEntries::read(folder)?;
        Ok(Self::new(folder.to_owned(), manifest, records, bounds))
    }

    /// A run from its parts. Of two records of one job, or two bounds of one test, the later
    /// counts.
    pub(crate) fn new(
        folder: PathBuf,
        manifest: Manifest,
        records: Vec<Record>,
        bounds: Vec<BoundRecord>,
    ) -> Self {
        let tests: HashMap<&str, usize> =
            manifest.tests.iter().map(|test| &*test.name).zip(0..).collect();
        let solvers: HashMap<&str, usize> =
            manifest.solvers.iter().map(|one| &*one.name).zip(0..).collect();
        let records = records
            .into_iter()
            .filter(|record| (1..=manifest.repeats).contains(&record.repeat))
            .filter_map(|record| {
                let (test, solver) = (*tests.get(&*record.test)?, *solvers.get(&*record.solver)?);
                Some((Job { test, solver, repeat: record.repeat }, Box::new(record)))
            })
            .collect();
        let bounds = bounds.into_iter().map(|bound| (bound.hash, bound)).collect();
        Self { folder, manifest, records, bounds }
    }

    /// The same run with only those of a task's `entries` that add to this one: whole results of
    /// jobs that are not done, and better bounds.
    pub(crate) fn only_new(&self, JournalEntries { records, bounds }: JournalEntries) -> Self {
        let mut news = Self::new(self.folder.clone(), self.manifest.clone(), records, bounds);
        news.records
            .retain(|&job, record| !self.is_done(job) && self.record(job) != Some(&**record));
        news.forget_lost(|_| true);
        let effort = |bound: &BoundRecord| (bound.method, bound.cut_short_ms.unwrap_or(u64::MAX));
        news.bounds.retain(|hash, bound| {
            self.bounds.get(hash).is_none_or(|known| effort(known) < effort(bound))
        });
        news
    }

    /// Takes over the records and bounds of `news`, in memory only.
    pub(crate) fn absorb(&mut self, news: Self) {
        self.records.extend(news.records);
        self.bounds.extend(news.bounds);
    }

    /// Forgets, in memory only, the records among `is_wanted` whose output did not survive, so that
    /// their jobs are missing again. Says how many there were.
    pub(crate) fn forget_lost(&mut self, is_wanted: impl Fn(Job) -> bool + Sync) -> usize {
        let is_cleaned = self.is_cleaned();
        let is_lost = |job: Job, record: &Record| {
            let path = self.output_path(job);
            is_wanted(job) && (!is_cleaned || path.exists()) && !has_survived(&path, record) && {
                path.ancestors().skip(1).take(3).for_each(os::refresh_folder);
                !has_survived(&path, record)
            }
        };
        let lost = self.records.par_iter().filter(|&(&job, record)| is_lost(job, record));
        let lost: Vec<Job> = lost.map(|(&job, _)| job).collect();
        lost.iter().filter_map(|job| self.records.remove(job)).count()
    }

    /// Whether `clean` has removed outputs, which are then not missed.
    pub(crate) fn is_cleaned(&self) -> bool {
        self.folder.join(layout::CLEANED).exists()
    }

    /// As its folder spells it.
    pub(crate) fn name(&self) -> String {
        file_names::run_name(&self.folder)
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// The finished jobs: by test, then solver, then repeat.
    pub(crate) fn records(&self) -> impl ExactSizeIterator<Item = (Job, &Record)> {
        self.records.iter().map(|(&job, record)| (job, &**record))
    }

    /// What came of `job`, if it has finished.
    pub(crate) fn record(&self, job: Job) -> Option<&Record> {
        self.records.get(&job).map(|record| &**record)
    }

    /// Whether resuming would leave `job` alone.
    pub(crate) fn is_done(&self, job: Job) -> bool {
        self.record(job).is_some_and(Record::is_final)
    }

    /// The upper bound on the score of the test with this index, if one was computed.
    pub(crate) fn bound(&self, test: usize) -> Option<Score> {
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
    pub(crate) fn input_path(&self, test: usize) -> PathBuf {
        self.folder.join(layout::input(&self.manifest.tests[test].hash))
    }

    /// A readable test, after checking that the run's copy is intact.
    pub(crate) fn read_input(&self, test: usize) -> Result<Vec<u8>, StoreError> {
        let path = self.input_path(test);
        let bytes = fs::read(&path).map_err(StoreError::reading(&path))?;
        if ContentHash::of(&bytes) == self.manifest.tests[test].hash {
            return Ok(bytes);
        }
        let cause = "it is no longer the test that the run was made with".to_owned();
        Err(StoreError::Damaged { path, cause })
    }

    /// The job's output. It is kept if it came before the judge.
    pub(crate) fn output_path(&self, job: Job) -> PathBuf {
        layout::output(&self.folder, &self.manifest, job)
    }

    /// The start and the end of the solver's stderr. There is no file if it printed nothing.
    pub(crate) fn stderr_path(&self, job: Job) -> PathBuf {
        self.output_path(job).with_extension("err")
    }

    /// The run's own copy of the log.
    pub(crate) fn log_path(&self) -> PathBuf {
        self.folder.join(layout::LOG_NAME)
    }

    /// Where the programs are kept as the run began with them, until it is finished.
    pub(crate) fn programs_folder(&self) -> PathBuf {
        self.folder.join(layout::PROGRAMS)
    }
}

/// Without a hash, what a power cut leaves can still be told from a valid text: no file, an empty
/// one, or zeros.
pub(super) fn has_survived(output: &Path, record: &Record) -> bool {
    match record.output_hash {
        Some(hash) => ContentHash::of_file(output).is_ok_and(|found| found == hash),
        None if record.verdict == Verdict::Ok => {
            fs::read(output).is_ok_and(|bytes| bytes.last().is_some_and(|&byte| byte != 0))
        }
        None => true,
    }
}
