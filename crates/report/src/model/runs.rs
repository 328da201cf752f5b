//! The runs that a command names, and what tells them apart.

use std::collections::HashSet;

use harness::Context;
use harness::judge::Goal;
use harness::store::{Run, StoreError};
use serde::{Deserialize, Serialize};

/// Opens the runs with these names or paths, each once. With no names, opens the latest run.
pub fn open_runs(context: &Context<'_>, names: &[String]) -> Result<Vec<Run>, StoreError> {
    let mut runs = Vec::from_iter(names.is_empty().then(|| context.open_run(None)).transpose()?);
    for name in names {
        position_or_add(&mut runs, context.store.open(name)?);
    }
    Ok(runs)
}

/// The index of `run` in `runs`, even if it was opened by another path. A new run is appended.
pub(super) fn position_or_add(runs: &mut Vec<Run>, run: Run) -> usize {
    let path = |run: &Run| run.folder().canonicalize().unwrap_or_else(|_| run.folder().to_owned());
    runs.iter().position(|known| path(known) == path(&run)).unwrap_or_else(|| {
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

/// The facts that identify a run. The field names are those of `--json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RunFacts {
    pub name: String,
    pub date: String,
    pub note: Option<String>,
    pub commit: Option<String>,
    /// Where the tests came from, how they were chosen, and which shard the run holds.
    pub source: String,
    pub tests: usize,
    pub problem: String,
    pub goal: Goal,
    pub unchecked: bool,
}

impl RunFacts {
    pub fn new(name: &str, run: &Run) -> Self {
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
            unchecked: manifest.rules.protocol().is_unchecked,
        }
    }
}
