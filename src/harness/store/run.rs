//! Reading one run.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use super::{
    BoundRecord, ContentHash, Entries, Job, Manifest, Record, StoreError, layout, read_document,
};
use crate::problem::{Instance, Score};

/// A run as it stood when it was opened. It may be unfinished.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    folder: PathBuf,
    manifest: Manifest,
    records: BTreeMap<Job, Record>,
    bounds: HashMap<ContentHash, BoundRecord>,
}

impl Run {
    /// Reads the run in `folder`.
    pub(crate) fn open(folder: &Path) -> Result<Self, StoreError> {
        let manifest = read_manifest(folder)?;
        let Entries { records, bounds } = Entries::read(folder)?;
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
        let strategies: HashMap<&str, usize> =
            manifest.strategies.iter().map(|one| &*one.name).zip(0..).collect();
        let records = records
            .into_iter()
            .filter(|record| (1..=manifest.repeats).contains(&record.repeat))
            .filter_map(|record| {
                let (test, strategy) =
                    (*tests.get(&*record.test)?, *strategies.get(&*record.strategy)?);
                Some((Job { test, strategy, repeat: record.repeat }, record))
            })
            .collect();
        let bounds = bounds.into_iter().map(|bound| (bound.hash.clone(), bound)).collect();
        Self { folder, manifest, records, bounds }
    }

    /// The same run with only those of `entries` that add to this one: records of unfinished jobs,
    /// and better bounds.
    pub(crate) fn only_new(&self, Entries { records, bounds }: Entries) -> Self {
        let mut news = Self::new(self.folder.clone(), self.manifest.clone(), records, bounds);
        news.records.retain(|job, _| !self.records.contains_key(job));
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

    /// The name of the run's folder.
    pub(crate) fn name(&self) -> String {
        self.folder.file_name().unwrap_or(self.folder.as_os_str()).to_string_lossy().into_owned()
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// The finished jobs: by test, then strategy, then repeat.
    pub(crate) fn records(&self) -> impl ExactSizeIterator<Item = (Job, &Record)> {
        self.records.iter().map(|(&job, record)| (job, record))
    }

    /// What came of `job`, if it has finished.
    pub(crate) fn record(&self, job: Job) -> Option<&Record> {
        self.records.get(&job)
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

    /// The run's own copy of a readable test, in plain form.
    pub(crate) fn input_path(&self, test: usize) -> PathBuf {
        self.folder.join(layout::input(&self.manifest.tests[test].hash))
    }

    /// A readable test and its text, after checking that the run's copy is intact.
    pub(crate) fn read_input(&self, test: usize) -> Result<(Instance, Vec<u8>), StoreError> {
        let path = self.input_path(test);
        let text = std::fs::read(&path).map_err(StoreError::reading(&path))?;
        let damaged = |cause: String| StoreError::Damaged { path: path.clone(), cause };
        if ContentHash::of(&text) != self.manifest.tests[test].hash {
            return Err(damaged("it is no longer the test that the run was made with".to_owned()));
        }
        Ok((Instance::parse(&text).map_err(|error| damaged(error.to_string()))?, text))
    }

    /// The job's schedule. It is kept if the verdict is `ok`, or `invalid` by the checker's word.
    pub(crate) fn output_path(&self, job: Job) -> PathBuf {
        self.folder.join(layout::output(&self.manifest, job))
    }

    /// The run's own copy of `party.log`.
    pub(crate) fn log_path(&self) -> PathBuf {
        self.folder.join(layout::LOG)
    }
}

pub(super) fn read_manifest(folder: &Path) -> Result<Manifest, StoreError> {
    read_document(&folder.join(layout::MANIFEST))
}
