//! Best scores that come from a table or from a folder of outputs, and not from a run.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use util::atomic::Draft;
use util::hash::ContentHash;

use super::{Best, BestDraft, BestOffer, Bests, entry};
use crate::judge::Rules;
use crate::store::error::StoreError;

/// This name has no `-`, so that no release takes it for the folder of a problem and a judge.
const FOLDER: &str = "imported";
/// The start of the name of a folder with scores from tables.
const SCORES: &str = "scores-";

/// Where the imported scores of one set are stored. Each folder has a file for each test.
#[derive(Clone, Debug)]
pub(super) struct ImportFolders {
    /// Scores from tables. No judge of ours computed them, so all the judges of a problem share them.
    pub(super) scores: PathBuf,
    /// Outputs, with the scores that one judge gave them. This folder is beside `scores`.
    pub(super) outputs: PathBuf,
}

impl ImportFolders {
    pub(super) fn new(parent: &Path, rules: &Rules) -> Self {
        let (problem, judge) = (rules.problem_id().short(), rules.judge_id().short());
        // Without a name, a new command for the judge makes a new problem. Its user must still be told
        // about the earlier imports, so all such problems share a parent folder.
        let parent = parent.join(FOLDER).join(if rules.is_named() { &problem } else { "unnamed" });
        Self {
            scores: parent.join(format!("{SCORES}{problem}")),
            outputs: parent.join(format!("outputs-{problem}-{judge}")),
        }
    }

    /// The folders from other judges, each with the folder that counts in its place.
    fn outdated(&self) -> Vec<(PathBuf, &Path)> {
        let entries = self.scores.parent().into_iter().flat_map(fs::read_dir).flatten().flatten();
        let with_current = |entry: fs::DirEntry| {
            let has_scores = entry.file_name().to_string_lossy().starts_with(SCORES);
            (entry.path(), if has_scores { &*self.scores } else { &*self.outputs })
        };
        let folders = entries.map(with_current);
        folders.filter(|(folder, current)| folder != current && folder.is_dir()).collect()
    }

    /// Whether scores or outputs were imported, but only under other judges.
    pub(super) fn has_new_judge(&self) -> bool {
        self.outdated().iter().any(|(_, current)| !current.exists())
    }
}

impl Bests {
    /// Whether an imported score counts on the test with this hash, even if a run has beaten it.
    pub fn has_imported(&self, test: &ContentHash) -> bool {
        let ImportFolders { scores, outputs } = &self.imported;
        [scores, outputs].into_iter().any(|folder| entry::path(folder, test).exists())
    }

    /// Stores the `scores` of the table `source`, in place of those from earlier tables. Those of `tests`
    /// that are no longer in the table lose the score that it gave them earlier.
    pub(crate) fn import_scores(
        &self,
        source: &Path,
        tests: impl Iterator<Item = ContentHash>,
        scores: &HashMap<ContentHash, Best>,
    ) -> Result<(), StoreError> {
        let folder = &self.imported.scores;
        let failed = || StoreError::writing(folder);
        let (mut drafts, mut dropped) = (Vec::new(), Vec::new());
        for test in HashSet::<_>::from_iter(tests) {
            match (scores.get(&test).cloned(), entry::read(folder, &test)?) {
                (Some(mut best), earlier) => {
                    // The date decides a tie, so a score that has not changed keeps its date.
                    if let Some(earlier) = earlier.filter(|it| it.score == best.score) {
                        best.date = earlier.date;
                    }
                    drafts
                        .push(self.draft(folder, &BestOffer { test, best, output: Vec::new() })?.2);
                }
                (None, Some(Best { imported: Some(table), .. }))
                    if is_same_file(table.as_ref(), source) =>
                {
                    dropped.push(entry::path(folder, &test));
                }
                (None, _) => {}
            }
        }
        Draft::sync_all(&drafts).map_err(failed())?;
        drafts.into_iter().try_for_each(Draft::publish).map_err(failed())?;
        dropped.into_iter().try_for_each(fs::remove_file).map_err(failed())?;
        os::sync_folder(folder).map_err(failed())
    }

    /// Writes an output to the disk, for [`Self::import_outputs`].
    pub(crate) fn draft_import(&self, offer: &BestOffer) -> Result<BestDraft, StoreError> {
        self.draft(&self.imported.outputs, offer)
    }

    /// Stores the `drafts` that beat the outputs that were imported earlier.
    pub(crate) fn import_outputs(&self, drafts: Vec<BestDraft>) -> Result<(), StoreError> {
        self.publish(&self.imported.outputs, drafts)
    }

    /// For each of `tests`, the folders and tables whose scores count only under other judges. One that
    /// has been imported again is left out.
    pub fn outdated_imports<'a>(
        &self,
        tests: impl Iterator<Item = &'a ContentHash>,
    ) -> Result<HashMap<ContentHash, Vec<String>>, StoreError> {
        let source = |folder, test| Ok(entry::read(folder, test)?.and_then(|best| best.imported));
        let folders = self.imported.outdated();
        let (mut outdated, mut current) = (HashMap::<_, Vec<_>>::new(), HashSet::new());
        for test in tests {
            for (old, new) in &folders {
                match source(new, test)? {
                    Some(source) => current.extend([PathBuf::from(source)]),
                    None => outdated.entry(*test).or_default().extend(source(old, test)?),
                }
            }
        }
        outdated.values_mut().for_each(|all| all.retain(|it| !current.contains(Path::new(it))));
        Ok(outdated)
    }

    /// Removes what was imported for the problem with any judge, for the `chosen` tests or else for all.
    /// Returns the number of tests that had an imported score.
    pub fn remove_imported(
        &self,
        chosen: Option<&HashSet<ContentHash>>,
    ) -> Result<usize, StoreError> {
        let ImportFolders { scores, outputs } = &self.imported;
        let mut removed = HashSet::new();
        let outdated = self.imported.outdated();
        for folder in outdated.iter().map(|(folder, _)| folder).chain([outputs, scores]) {
            let files = match fs::read_dir(folder) {
                Err(error) if error.kind() == ErrorKind::NotFound => continue,
                files => files.map_err(StoreError::reading(folder))?,
            };
            let mut is_unused = true;
            for file in files {
                let path = file.map_err(StoreError::reading(folder))?.path();
                let stem = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
                let Ok(test) = ContentHash::try_from(stem) else { continue };
                if chosen.is_none_or(|chosen| chosen.contains(&test)) {
                    fs::remove_file(&path).map_err(StoreError::writing(&path))?;
                    removed.insert(test);
                } else {
                    is_unused = false;
                }
            }
            // Otherwise the next judge would get a warning about imports that are gone.
            if is_unused {
                fs::remove_dir_all(folder).map_err(StoreError::writing(folder))?;
            }
        }
        Ok(removed.len())
    }
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    one == other
        || one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|it| it == one))
}
