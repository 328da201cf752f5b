//! The best score ever seen on each test, with the output that earned it.
//!
//! Best scores are stored separately from the runs, by the hash of the test. So they outlive a deleted
//! run and follow a renamed test. Each pair of a problem and a judge has its own set.
//!
//! Imported scores have separate folders, so they never replace the best score or the output of a run.

mod entry;
mod export;
mod imported;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::HashMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

pub use entry::Best;
pub(crate) use export::exported_files;
use imported::ImportFolders;
use util::atomic::Draft;
use util::gitignore;
use util::hash::ContentHash;

use super::document::FIRST_FORMAT;
use super::error::StoreError;
use super::lock::Lock;
use super::lookup::Store;
use super::migration::format_for;
use super::run::Run;
use crate::job::{Job, Record};
use crate::judge::{Evidence, Goal, Judgement, Problem, Rules, Score};
use crate::parallel;

/// A test, its new score, and the file that will hold them.
pub(crate) type BestDraft = (ContentHash, Score, Draft);

/// Inside the store, where a name that begins with a dot is never a run.
const FOLDER: &str = ".best";

/// One set of best scores: a folder with a file for each test.
#[derive(Clone, Debug)]
pub struct Bests {
    store: Store,
    /// The best scores of the runs.
    folder: PathBuf,
    imported: ImportFolders,
    goal: Goal,
}

/// A score that may be a new best.
pub struct BestOffer {
    pub test: ContentHash,
    pub best: Best,
    pub output: Vec<u8>,
}

impl BestOffer {
    /// What `solver` scored on the test of `run` with this index.
    pub fn new(run: &Run, test: usize, solver: &str, score: Score, output: Vec<u8>) -> Self {
        let (test, date) = (&run.manifest().tests[test], run.manifest().date.clone());
        let best = Best {
            score,
            test: test.name.clone(),
            solver: solver.to_owned(),
            run: run.name(),
            date,
            imported: None,
        };
        Self { test: test.hash, best, output }
    }
}

impl Bests {
    /// The best scores in `store` for the problem and the judge of `rules`.
    pub fn of(store: &Store, rules: &Rules) -> Self {
        let mut folder = store.root().join(FOLDER);
        let imported = ImportFolders::new(&folder, rules);
        if format_for(rules) != FIRST_FORMAT {
            folder.push(format!("{}-{}", rules.problem_id().short(), rules.judge_id().short()));
        }
        Self { store: store.clone(), folder, imported, goal: rules.goal }
    }

    /// The best score on the test with this hash, from a run or imported.
    pub fn get(&self, test: &ContentHash) -> Result<Option<Best>, StoreError> {
        let scores = [self.with_output(test)?, entry::read(&self.imported.scores, test)?];
        Ok(scores.into_iter().flatten().min_by_key(|best| self.rank(best)))
    }

    /// The best score on the test with this hash among the runs, without imported scores.
    pub fn of_runs(&self, test: &ContentHash) -> Result<Option<Score>, StoreError> {
        Ok(entry::read(&self.folder, test)?.map(|best| best.score))
    }

    /// Equal for two sets of one store only if they are the same set.
    pub fn name(&self) -> String {
        self.folder.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Like [`Self::get`], but without the scores from tables, which have no output.
    pub fn with_output(&self, test: &ContentHash) -> Result<Option<Best>, StoreError> {
        Ok(self.open_output(test)?.map(|(best, _)| best))
    }

    /// The best stored output on the test with this hash, from a run or imported.
    pub fn output(&self, test: &ContentHash) -> Result<Option<Vec<u8>>, StoreError> {
        let Some((_, mut reader)) = self.open_output(test)? else { return Ok(None) };
        let mut output = Vec::new();
        reader.read_to_end(&mut output).map_err(StoreError::reading(&self.folder))?;
        Ok(Some(output))
    }

    fn open_output(&self, test: &ContentHash) -> Result<Option<(Best, impl Read)>, StoreError> {
        let own = entry::open(&self.path(test))?;
        let imported = entry::open(&entry::path(&self.imported.outputs, test))?;
        Ok(own.into_iter().chain(imported).min_by_key(|(best, _)| self.rank(best)))
    }

    /// Lowest for the best score. Of two equal scores, the earlier one is the best.
    fn rank(&self, best: &Best) -> (Reverse<Score>, String) {
        (Reverse(self.goal.merit(best.score)), best.date.clone())
    }

    /// Whether the problem has best scores, but only from other judges.
    pub(crate) fn has_new_judge(&self) -> bool {
        let problem =
            |folder: PathBuf| Some(folder.file_name()?.to_str()?.split_once('-')?.0.to_owned());
        let Some(own) = problem(self.folder.clone()).filter(|_| !self.folder.exists()) else {
            return false;
        };
        let sets = fs::read_dir(self.store.root().join(FOLDER)).into_iter().flatten().flatten();
        sets.filter_map(|set| problem(set.path())).any(|other| other == own)
            || self.imported.has_new_judge()
    }

    /// Stores each score of `run` that beats the best score, if the run has this set's problem and
    /// judge. Any number of processes may do this at once.
    pub fn update(&self, run: &Run, problem: &dyn Problem) -> Result<(), StoreError> {
        if Self::of(&self.store, &run.manifest().rules).folder != self.folder {
            return Ok(());
        }
        let mut by_test: HashMap<ContentHash, Vec<(Job, &Record)>> = HashMap::new();
        for (job, record) in run.records().filter(|(_, record)| record.valid_score().is_some()) {
            by_test.entry(run.manifest().tests[job.test].hash).or_default().push((job, record));
        }
        for jobs in by_test.values_mut() {
            jobs.sort_by_key(|(_, record)| Reverse(self.goal.merit(record.score)));
        }
        let drafts = parallel::try_map(&Vec::from_iter(by_test), |(test, jobs)| {
            let stored = self.of_runs(test)?;
            let better = jobs.partition_point(|(_, record)| self.goal.beats(record.score, stored));
            first_confirmed(run, &jobs[..better], problem)
                .map(|offer| self.draft(&self.folder, &offer))
                .transpose()
        })?;
        self.publish(&self.folder, drafts.into_iter().flatten().collect())
    }

    /// Updates from every run in the store, because a run that was killed or copied there has not
    /// offered its scores. A run that cannot be opened gives an error, after the other runs are
    /// processed.
    pub fn update_from_all_runs(&self, problem: &dyn Problem) -> Result<(), StoreError> {
        let update_from = |folder: &PathBuf| self.update(&Run::open(folder)?, problem);
        self.store.folders()?.iter().map(update_from).fold(Ok(()), Result::and)
    }

    /// Stores `offer` if it beats the best score of the runs.
    pub fn offer(&self, offer: &BestOffer) -> Result<(), StoreError> {
        self.publish(&self.folder, vec![self.draft(&self.folder, offer)?])
    }

    /// Removes the best score that `job` of `run` set, if it still stands. Returns whether it did.
    pub(crate) fn withdraw(&self, run: &Run, job: Job) -> Result<bool, StoreError> {
        let test = &run.manifest().tests[job.test].hash;
        let is_from_job = |best: Best| {
            let is_same = |it: &Record| (&it.solver, it.score) == (&best.solver, best.score);
            best.date == run.manifest().date && run.record(job).is_some_and(is_same)
        };
        if !self.folder.exists() {
            return Ok(false);
        }
        let _lock = Lock::wait_for(&self.folder)?;
        let is_withdrawn = entry::read(&self.folder, test)?.is_some_and(is_from_job);
        if is_withdrawn {
            fs::remove_file(self.path(test)).map_err(StoreError::writing(&self.folder))?;
        }
        Ok(is_withdrawn)
    }

    fn draft(&self, folder: &Path, offer: &BestOffer) -> Result<BestDraft, StoreError> {
        let BestOffer { test, best, output } = offer;
        if !folder.exists() {
            gitignore::create_folder(self.store.root())
                .and_then(|()| fs::create_dir_all(folder))
                .map_err(StoreError::writing(folder))?;
        }
        Ok((*test, best.score, entry::draft(&entry::path(folder, test), best, output)?))
    }

    /// Stores the `drafts` that beat the scores in `folder`. No file is replaced before its replacement
    /// is on the disk, and all the drafts share one sync.
    fn publish(&self, folder: &Path, drafts: Vec<BestDraft>) -> Result<(), StoreError> {
        let failed = || StoreError::writing(folder);
        if drafts.is_empty() {
            return Ok(());
        }
        Draft::sync_all(drafts.iter().map(|(_, _, draft)| draft)).map_err(failed())?;
        // On a file system without locks, a concurrent write can lose a score. `update_from_all_runs` restores it.
        let _lock = Lock::wait_for(folder)?;
        for (test, score, draft) in drafts {
            // Another process may have stored a better score since the offer was made.
            if self.goal.beats(score, entry::read(folder, &test)?.map(|stored| stored.score)) {
                draft.publish().map_err(failed())?;
            }
        }
        os::sync_folder(folder).map_err(failed())
    }

    fn path(&self, test: &ContentHash) -> PathBuf {
        entry::path(&self.folder, test)
    }
}

/// The first of `jobs`, all on one test, whose stored output still earns its recorded score. A best
/// score is permanent, so it must not come from a file that was changed after the run.
fn first_confirmed(run: &Run, jobs: &[(Job, &Record)], problem: &dyn Problem) -> Option<BestOffer> {
    let (test, manifest) = (jobs.first()?.0.test, run.manifest());
    // An external judge is too slow to run again.
    let checker = match manifest.rules.protocol().is_custom {
        true => None,
        false => Some(problem.judge(&run.read_input(test).ok()?).ok()?),
    };
    jobs.iter().find_map(|&(job, record)| {
        let output = fs::read(run.output_path(job)).ok()?;
        let is_confirmed = match &checker {
            Some(checker) => {
                checker.judge(&Evidence { output: &output, printed: None })
                    == Judgement::ok(record.score)
            }
            // A score from a judge that changed during the run does not belong in this set.
            None => {
                record.output_hash == Some(ContentHash::of(&output))
                    && !record.has_changed_judge(&manifest.rules)
            }
        };
        is_confirmed.then(|| BestOffer::new(run, test, &record.solver, record.score, output))
    })
}
