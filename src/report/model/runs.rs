//! The runs that a command names, and what tells them apart.

use std::collections::HashSet;

use serde::Serialize;

use crate::harness::judge::Goal;
use crate::harness::store::{Run, Store, StoreError};

/// The runs with these names or paths, each once; the latest if none is named.
pub(crate) fn open_runs(store: &Store, names: &[String]) -> Result<Vec<Run>, StoreError> {
    let mut runs = Vec::from_iter(names.is_empty().then(|| store.latest()).transpose()?);
    for name in names {
        position_or_add(&mut runs, store.open(name)?);
    }
    Ok(runs)
}

/// Where `run` is in `runs`, by whichever path it was reached. A new one goes last.
pub(super) fn position_or_add(runs: &mut Vec<Run>, run: Run) -> usize {
    let place = |run: &Run| run.folder().canonicalize().unwrap_or_else(|_| run.folder().to_owned());
    runs.iter().position(|known| place(known) == place(&run)).unwrap_or_else(|| {
        runs.push(run);
        runs.len() - 1
    })
}

/// The runs' names, or their folders if two share a name.
pub(super) fn run_labels(runs: &[Run]) -> Vec<String> {
    let names: Vec<String> = runs.iter().map(Run::name).collect();
    if names.iter().collect::<HashSet<_>>().len() == names.len() {
        names
    } else {
        runs.iter().map(|run| run.folder().display().to_string()).collect()
    }
}

/// What tells one run from another. The field names are those of `--json`.
#[derive(Debug, Serialize)]
pub(crate) struct RunFacts {
    pub(crate) name: String,
    pub(crate) date: String,
    pub(crate) note: Option<String>,
    pub(crate) commit: Option<String>,
    /// Where the tests came from, how they were chosen, and which share of the jobs the run holds.
    pub(crate) source: String,
    pub(crate) tests: usize,
    pub(crate) problem: String,
    pub(crate) goal: Goal,
    pub(crate) unchecked: bool,
}

impl RunFacts {
    pub(crate) fn new(name: &str, run: &Run) -> Self {
        let manifest = run.manifest();
        let mut source = manifest.source.to_string();
        source.extend(manifest.choice.as_ref().map(|choice| format!(" {choice}")));
        source.extend(manifest.shard.map(|shard| format!(", shard {shard}")));
        Self {
            name: name.to_owned(),
            date: manifest.date.clone(),
            note: manifest.note.clone(),
            commit: manifest.commit.clone(),
            source,
            tests: manifest.tests.len(),
            problem: manifest.rules.name.clone(),
            goal: manifest.rules.goal,
            unchecked: manifest.rules.is_unchecked(),
        }
    }
}
