//! The names of the files in a run's folder.

use std::path::{Path, PathBuf};

use util::hash::ContentHash;

use super::kind::{RunKind, Tuning};
use super::manifest::Manifest;
use crate::job::Job;

pub(super) const MANIFEST: &str = "manifest.json";
pub(super) const JOURNAL: &str = "journal.jsonl";
pub(super) const BOUNDS: &str = "bounds.jsonl";
/// The log's name, both in the run's folder and in the folder where the run was started.
pub const LOG_NAME: &str = "party.log";
pub(super) const REQUEST: &str = "request.json";
pub(super) const FINDINGS: &str = "findings.json";
pub(super) const LOCK: &str = "lock";
pub(super) const WORK: &str = "work";
pub(super) const PROGRAMS: &str = "programs";
const INPUTS: &str = "inputs";
pub(super) const OUTPUTS: &str = "outputs";
/// An empty file that marks a run whose outputs `clean` has removed.
pub(super) const CLEANED: &str = "cleaned";
const SOURCES: &str = "sources";

/// Keeps a file name well under the usual limit of 255 bytes.
const MAX_LABEL_CHARS: usize = 48;

pub(super) fn input(hash: &ContentHash) -> PathBuf {
    Path::new(INPUTS).join(format!("{hash}.in"))
}

/// A test's answer, or the best output that a job starts from.
pub(super) fn attachment(hash: &ContentHash) -> PathBuf {
    Path::new(INPUTS).join(format!("{hash}.ans"))
}

pub(super) fn source(hash: &ContentHash) -> PathBuf {
    Path::new(SOURCES).join(hash.to_string())
}

/// The folder with the outputs of the jobs of `manifest`.
pub(super) fn outputs(run: &Path, manifest: &Manifest) -> PathBuf {
    match manifest.kind {
        RunKind::Tuning(Tuning { round_start: Some(start), .. }) => {
            run.join(OUTPUTS).join(format!("from-job-{}", start + 1))
        }
        RunKind::Grid | RunKind::Race(_) | RunKind::Tuning(_) => run.join(OUTPUTS),
    }
}

/// The path of a job's output in the folder `run`. The numbers make it unique, and the labels readable.
pub(super) fn output(run: &Path, manifest: &Manifest, job: Job) -> PathBuf {
    let solver = format!("{}-{}", job.solver + 1, label(&manifest.solvers[job.solver].name));
    let mut folder = outputs(run, manifest).join(&solver);
    // Windows has no folder whose name ends in a dot. Releases up to 0.2.0 made them.
    if solver.ends_with('.') && !folder.exists() {
        folder.set_file_name(solver.trim_end_matches('.'));
    }
    let test = label(&manifest.tests[job.test].name);
    let repeat = if manifest.repeats > 1 { format!(".{}", job.repeat) } else { String::new() };
    folder.join(format!("{}-{test}{repeat}.out", job.test + 1))
}

/// `name` with nothing in it that a file system or a shell treats specially.
fn label(name: &str) -> String {
    let is_plain = |character: char| character.is_ascii_alphanumeric() || ".-".contains(character);
    name.chars()
        .take(MAX_LABEL_CHARS)
        .map(|character| if is_plain(character) { character } else { '_' })
        .collect()
}
