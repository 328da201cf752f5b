//! A job and its recorded result.

use std::path::Path;
use std::{fmt, fs};

use serde::{Deserialize, Serialize};
use serde_json::Number;
use util::fields::Fields;
use util::hash::ContentHash;

use crate::judge::{Judgement, Rules, Score, Verdict};

/// One solver on one test, once. Jobs sort in the order in which results are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Job {
    /// An index into the manifest's tests.
    pub test: usize,
    /// An index into the manifest's solvers.
    #[serde(rename = "strategy")]
    pub solver: usize,
    /// Counts from 1. It is also the job's random seed.
    pub repeat: u32,
}

/// A line of the journal. Its strings are untrusted: escape them wherever they are shown.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Record {
    pub test: String,
    #[serde(rename = "strategy")]
    pub solver: String,
    pub repeat: u32,
    pub verdict: Verdict,
    /// The judge's score; 0 unless the verdict is `ok`.
    pub score: Score,
    pub cpu_ms: u64,
    pub wall_ms: u64,
    pub peak_kb: u64,
    /// How long the job waited for a core, if that was long enough to matter.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub starved_ms: Option<u64>,
    #[serde(default, skip_serializing_if = "Metrics::is_empty")]
    pub metrics: Metrics,
    /// The machine that ran the job.
    pub host: String,
    /// The earlier run that ran the job, if this run only reused the result.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reused: Option<String>,
    /// For checking that the stored output is intact. `None` if there is no output, and in the records
    /// of release 0.1.0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub output_hash: Option<ContentHash>,
    /// The hash of the best stored output that the job started from, if its command has `{best}`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub started_from: Option<ContentHash>,
    /// A file of the solver or the judge that had changed since the run began.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub changed: Option<String>,
    /// Only in the journal: the `recheck --update` that wrote this record in place of an earlier one.
    /// The record counts once the manifest lists that update, so an update happens entirely or not at all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub recheck: Option<u32>,
    /// Why the job failed, or that it has no score of its own.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub message: String,
    /// The end of what a failed job printed.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub stdout: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub stderr: String,
}

impl Record {
    /// The record of a job that has no measurements and no output.
    pub fn new(test: &str, solver: &str, repeat: u32, judgement: Judgement) -> Self {
        let Judgement { verdict, score, message } = judgement;
        Self {
            test: test.to_owned(),
            solver: solver.to_owned(),
            repeat,
            verdict,
            score,
            cpu_ms: 0,
            wall_ms: 0,
            peak_kb: 0,
            starved_ms: None,
            metrics: Metrics::default(),
            host: String::new(),
            reused: None,
            output_hash: None,
            started_from: None,
            changed: None,
            recheck: None,
            message,
            stdout: String::new(),
            stderr: String::new(),
        }
    }

    /// The score, if the verdict is `ok`. A failed job's `score` of 0 could be mistaken for a good
    /// score.
    pub fn valid_score(&self) -> Option<Score> {
        (self.verdict == Verdict::Ok).then_some(self.score)
    }

    /// Whether a file of the judge had changed, so that the score may not be from the run's judge.
    pub(crate) fn has_changed_judge(&self, rules: &Rules) -> bool {
        self.changed.as_ref().is_some_and(|file| {
            let fingerprints = [&rules.judge_files, &rules.judge_imports, &rules.interactor_files];
            fingerprints.iter().any(|files| files.contains_key(file))
        })
    }

    /// Whether the file at `path` is the job's output, or the job had no output. Old records have no
    /// hash, but the damage from a power cut is still detected: a missing file, an empty file, or zeros.
    pub(crate) fn has_output_at(&self, path: &Path) -> bool {
        match self.output_hash {
            Some(hash) => ContentHash::of_file(path).is_ok_and(|found| found == hash),
            None if self.verdict == Verdict::Ok => {
                fs::read(path).is_ok_and(|bytes| bytes.last().is_some_and(|&byte| byte != 0))
            }
            None => true,
        }
    }

    /// Whether a resume keeps this record. A job whose judge failed is run again.
    pub fn is_final(&self) -> bool {
        self.verdict != Verdict::JudgeError
    }
}

/// The values that a job reported on stderr in `[DATA]` lines, in order of first appearance.
pub type Metrics = Fields<MetricValue>;

/// `Text` is untrusted: escape it wherever it is shown.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum MetricValue {
    Number(Number),
    Text(Box<str>),
}

impl MetricValue {
    pub(super) fn parse(text: String) -> Self {
        util::text::number(&text).map_or_else(|| Self::Text(text.into()), Self::Number)
    }

    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { number.as_f64() } else { None }
    }
}

impl fmt::Display for MetricValue {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(formatter),
            Self::Text(text) => text.fmt(formatter),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_metric_is_an_exact_number_or_else_a_text() {
        let values =
            ["18446744073709551615", "1e-3", "nan"].map(|it| super::MetricValue::parse(it.into()));
        assert_eq!(
            serde_json::to_string(&values).unwrap(),
            r#"[18446744073709551615,0.001,"nan"]"#
        );
    }
}
