//! A cache of every run's digest, so that a command need read only the runs that have changed.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use harness::store::{Bests, Run, Store, StoreError, run_name};
use harness::{Context, parallel};
use serde::{Deserialize, Serialize};
use util::atomic;
use util::hash::ContentHash;

use super::digest::RunDigest;
use crate::model::points::Scoring;

const FILE: &str = ".index.json";
/// Change the number whenever a run would get another digest. An index of another version is ignored.
const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "/1");

/// The digests of the runs of a store, as the runs are now.
pub(super) struct RunIndex<'a> {
    store: &'a Store,
    /// Oldest first, each with its run's folder.
    pub(super) runs: Vec<(PathBuf, RunDigest)>,
    /// The error for each run that could not be opened.
    pub(super) unreadable: Vec<StoreError>,
    is_stored: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredIndex<Digest> {
    version: String,
    test_lists: Vec<Vec<ContentHash>>,
    /// Each digest with an index into `test_lists`.
    runs: Vec<(usize, Digest)>,
}

impl<'a> RunIndex<'a> {
    pub(super) fn of(store: &'a Store) -> Result<Self, StoreError> {
        let (folders, mut known) =
            (store.folders()?, read(&store.root().join(FILE)).unwrap_or_default());
        let stamps = parallel::map(&folders, |folder| Store::stamp(folder));
        let mut current = |folder: &Path, stamp: &String| {
            known.remove(&run_name(folder)).filter(|it| it.stamp == *stamp)
        };
        let found = Vec::from_iter(folders.iter().zip(&stamps).map(|it| current(it.0, it.1)));
        let outdated =
            Vec::from_iter(folders.iter().zip(&found).filter(|it| it.1.is_none()).map(|it| it.0));
        let mut fresh = parallel::map(&outdated, |folder| digest(folder, None, store)).into_iter();
        let mut index =
            Self { store, runs: Vec::new(), unreadable: Vec::new(), is_stored: known.is_empty() };
        for (folder, found) in folders.iter().zip(found) {
            let is_known = found.is_some();
            match found.map(Ok).or_else(|| fresh.next()) {
                Some(Ok(digest)) => {
                    index.is_stored &= is_known;
                    index.runs.push((folder.clone(), digest));
                }
                error => index.unreadable.extend(error.and_then(Result::err)),
            }
        }
        Ok(index)
    }

    /// Reads each run again whose digest was not made for the scoring that it needs.
    pub(super) fn rescore(&mut self, scoring_for: impl Fn(&RunDigest) -> Scoring + Sync) {
        let again = parallel::map(&self.runs, |(folder, known)| {
            let scoring = Some(scoring_for(known)).filter(|scoring| *scoring != known.scoring)?;
            digest(folder, Some(scoring), self.store).ok()
        });
        for ((_, known), digest) in self.runs.iter_mut().zip(again) {
            if let Some(digest) = digest {
                (*known, self.is_stored) = (digest, false);
            }
        }
    }

    /// Errors are ignored, because the store may be read-only and the index is only a cache.
    pub(super) fn save(&self) {
        if self.is_stored {
            return;
        }
        let (mut test_lists, mut indices, mut runs) = (Vec::new(), HashMap::new(), Vec::new());
        for (_, digest) in &self.runs {
            let list = *indices.entry(&digest.tests).or_insert(test_lists.len());
            test_lists.extend((list == test_lists.len()).then(|| digest.tests.clone()));
            runs.push((list, digest));
        }
        if let Ok(bytes) =
            serde_json::to_vec(&StoredIndex { version: VERSION.to_owned(), test_lists, runs })
        {
            let _ = atomic::write(&self.store.root().join(FILE), bytes);
        }
    }
}

fn digest(folder: &Path, scoring: Option<Scoring>, store: &Store) -> Result<RunDigest, StoreError> {
    let stamp = Store::stamp(folder);
    Ok(RunDigest::of(&Run::open(folder)?, stamp, scoring, store))
}

/// The digests by the name of their run. `None` if the file is missing, damaged or of another version.
fn read(path: &Path) -> Option<HashMap<String, RunDigest>> {
    let StoredIndex::<RunDigest> { version, test_lists, runs } =
        serde_json::from_str(&fs::read_to_string(path).ok()?).ok()?;
    let with_tests = |(list, mut digest): (usize, RunDigest)| {
        digest.tests.clone_from(test_lists.get(list)?);
        Some((digest.facts.name.clone(), digest))
    };
    (version == VERSION).then(|| runs.into_iter().map(with_tests).collect())?
}

/// Updates `bests` from every run in the store, because a run that was killed or copied there has not
/// offered its scores. A run that cannot be opened gives an error, after the other runs are processed.
pub fn update_bests(bests: &Bests, context: &Context<'_>) -> anyhow::Result<()> {
    let index = RunIndex::of(&context.store)?;
    index.save();
    let runs =
        Vec::from_iter(index.runs.iter().filter(|(_, digest)| digest.best_set == bests.name()));
    let tops = parallel::map(&runs, |(_, digest)| {
        let table = digest.score_table();
        let top = |test| digest.goal().best(table.finished(test).flatten().flatten().copied());
        Vec::from_iter((0..digest.tests.len()).map(top))
    });
    let (mut stored, mut errors) =
        (HashMap::new(), Vec::from_iter(index.unreadable.iter().map(ToString::to_string)));
    for ((folder, digest), tops) in runs.into_iter().zip(tops) {
        // The digest of a tuning's search has no scores.
        let mut may_be_better = digest.is_searching;
        for (test, top) in digest.tests.iter().zip(tops) {
            let best = *stored.entry(test).or_insert_with(|| bests.of_runs(test).ok().flatten());
            may_be_better |= top.is_some_and(|top| digest.goal().beats(top, best));
        }
        if may_be_better {
            let updated =
                Run::open(folder).map_err(Into::into).and_then(|run| context.keep_bests(&run));
            errors.extend(updated.err().map(|error| error.to_string()));
            stored.clear();
        }
    }
    errors.into_iter().next().map_or(Ok(()), |error| Err(anyhow::anyhow!(error)))
}
