//! The verdict and the score of a job.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::score::Score;

/// The message of an `ok` job whose score is 1 only by default.
pub const NO_SCORE: &str = "accepted without a score, which counts as 1";

/// How a job ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Ok,
    Invalid,
    Timeout,
    Memory,
    Crash,
    NoOutput,
    BadInput,
    /// The judge failed, which says nothing about the solver.
    JudgeError,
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
            Self::JudgeError => "judge-error",
        })
    }
}

/// A verdict with its score, or with its reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Judgement {
    pub verdict: Verdict,
    /// 0 unless the verdict is `ok`.
    pub score: Score,
    pub message: String,
}

impl Judgement {
    pub fn ok(score: impl Into<Score>) -> Self {
        Self { verdict: Verdict::Ok, score: score.into(), message: String::new() }
    }

    /// An accepted output to which the judge gave no score.
    pub(crate) fn accepted() -> Self {
        Self { message: NO_SCORE.to_owned(), ..Self::ok(1_u64) }
    }

    pub fn failure(verdict: Verdict, message: impl ToString) -> Self {
        Self { verdict, score: Score::ZERO, message: message.to_string() }
    }
}
