//! What came of a job.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::ContentHash;
use crate::problem::Score;

/// One strategy on one test, once. The order is that of the results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Job {
    /// An index into the manifest's tests.
    pub(crate) test: usize,
    /// An index into the manifest's strategies.
    pub(crate) strategy: usize,
    /// From 1; also the job's seed.
    pub(crate) repeat: u32,
}

/// How a job ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    Ok,
    Invalid,
    Timeout,
    Memory,
    Crash,
    NoOutput,
    BadInput,
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Ok => "ok",
            Self::Invalid => "invalid",
            Self::Timeout => "timeout",
            Self::Memory => "memory",
            Self::Crash => "crash",
            Self::NoOutput => "no-output",
            Self::BadInput => "bad-input",
        })
    }
}

/// A line of the journal. Its texts come from strangers: escape them wherever they are shown.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) test: String,
    pub(crate) strategy: String,
    pub(crate) repeat: u32,
    pub(crate) verdict: Verdict,
    /// The checker's score; 0 unless the verdict is `ok`.
    pub(crate) score: Score,
    pub(crate) cpu_ms: u64,
    pub(crate) wall_ms: u64,
    pub(crate) peak_kb: u64,
    /// The machine that ran the job.
    pub(crate) host: String,
    /// Why the job failed.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) message: String,
    /// The end of what a failed job printed.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) stdout: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) stderr: String,
}

/// An upper bound on a test's score.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct BoundRecord {
    pub(crate) hash: ContentHash,
    pub(crate) bound: Score,
    /// The version of the method that proved it.
    pub(crate) method: u32,
    /// The budget that cut the computation short, if one did.
    pub(crate) cut_short_ms: Option<u64>,
}
