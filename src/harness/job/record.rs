//! What came of a job.

use serde::{Deserialize, Serialize};

use crate::harness::judge::{Rules, Score, Verdict};
use crate::hash::ContentHash;
use crate::metrics::Metrics;

/// One solver on one test, once. The order is that of the results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Job {
    /// An index into the manifest's tests.
    pub(crate) test: usize,
    /// An index into the manifest's solvers.
    #[serde(rename = "strategy")]
    pub(crate) solver: usize,
    /// From 1; also the job's seed.
    pub(crate) repeat: u32,
}

/// A line of the journal. Its texts come from strangers: escape them wherever they are shown.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) test: String,
    #[serde(rename = "strategy")]
    pub(crate) solver: String,
    pub(crate) repeat: u32,
    pub(crate) verdict: Verdict,
    /// The judge's score; 0 unless the verdict is `ok`.
    pub(crate) score: Score,
    pub(crate) cpu_ms: u64,
    pub(crate) wall_ms: u64,
    pub(crate) peak_kb: u64,
    /// How long the job waited for a core, if that was long enough to matter.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) starved_ms: Option<u64>,
    #[serde(default, skip_serializing_if = "Metrics::is_empty")]
    pub(crate) metrics: Metrics,
    /// The machine that ran the job.
    pub(crate) host: String,
    /// The earlier run that did the job, if this one only took over its result.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) reused: Option<String>,
    /// Tells whether the stored output survived. Absent if there is none, and in the records of
    /// release 0.1.0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) output_hash: Option<ContentHash>,
    /// A file of the solver or the judge that was no longer the one that the run began with.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) changed: Option<String>,
    /// Why the job failed.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) message: String,
    /// The end of what a failed job printed.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) stdout: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) stderr: String,
}

impl Record {
    /// The score, if the job earned one. Its `score` of 0 may otherwise pass for a good one.
    pub(crate) fn valid_score(&self) -> Option<Score> {
        (self.verdict == Verdict::Ok).then_some(self.score)
    }

    /// Whether the score may be another judge's than the run's own.
    pub(crate) fn has_changed_judge(&self, rules: &Rules) -> bool {
        self.changed.as_ref().is_some_and(|file| rules.judge_files.contains_key(file))
    }

    /// Whether the job is done with. One that its judge failed on is tried again.
    pub(crate) fn is_final(&self) -> bool {
        self.verdict != Verdict::JudgeError
    }
}
