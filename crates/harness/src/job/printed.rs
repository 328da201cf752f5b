//! All that a command printed, for reading a score in it.

use std::borrow::Cow;
use std::fs;
use std::path::{Path, PathBuf};

use os::{Finished, GAP};

use crate::judge::{JudgeOutput, Step};

/// How a command ended, and its captured streams. A stream that was too long even for a full copy is an
/// excerpt with a [`GAP`].
pub(super) struct Printed<'job> {
    pub(super) finished: &'job Finished,
    stdout: Cow<'job, [u8]>,
    stderr: Cow<'job, [u8]>,
    is_stdout_captured: bool,
}

impl<'job> Printed<'job> {
    /// Reads and removes the full copies of the streams of `step`, which has run in `folder`.
    pub(super) fn take(finished: &'job Finished, step: &Step<'_>, folder: &Path) -> Self {
        let full = |excerpt: &'job str, copy: Option<PathBuf>| {
            let bytes = copy.filter(|_| excerpt.contains(GAP)).and_then(|copy| {
                let bytes = fs::read(&copy).ok();
                let _ = fs::remove_file(copy);
                bytes
            });
            bytes.map_or(Cow::Borrowed(excerpt.as_bytes()), Cow::Owned)
        };
        let [stdout, stderr] = step.full_streams(folder);
        Self {
            finished,
            stdout: full(&finished.stdout, stdout),
            stderr: full(&finished.stderr, stderr),
            is_stdout_captured: step.stdout.is_none(),
        }
    }

    /// `output` is the job's output, which is the command's stdout unless that was captured.
    pub(super) fn with_output<'a>(&'a self, output: &'a [u8]) -> JudgeOutput<'a> {
        let stdout = if self.is_stdout_captured { &self.stdout } else { output };
        JudgeOutput { exit: &self.finished.exit, stdout, stderr: &self.stderr }
    }
}
