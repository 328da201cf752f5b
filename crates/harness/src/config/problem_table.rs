//! The keys of the config's `[problem]` table, as they are written.

use std::path::PathBuf;

use os::SignalName;
use serde::Deserialize;
use toml::Spanned;

use super::limits::seconds;
use crate::judge::{Goal, PointsRule, Seeds, Standard};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct ProblemTable {
    pub(super) name: Option<String>,
    pub(super) dir: Option<Spanned<PathBuf>>,
    pub(super) seeds: Option<Spanned<Seeds>>,
    pub(super) files: Option<Spanned<String>>,
    pub(super) attributes: Option<Spanned<String>>,
    pub(super) input_file: Option<Spanned<String>>,
    pub(super) output_file: Option<Spanned<String>>,
    pub(super) answers: Option<String>,
    pub(super) generator: Option<Spanned<String>>,
    pub(super) score: Option<Spanned<String>>,
    pub(super) tester: Option<Spanned<String>>,
    pub(super) score_from: Option<Spanned<ScoreFrom>>,
    pub(super) protocol: Option<Spanned<Standard>>,
    pub(super) interactor: Option<Spanned<String>>,
    pub(super) validator_flags: Option<Spanned<String>>,
    pub(super) build: Option<Spanned<String>>,
    pub(super) stop_signal: Option<Spanned<SignalName>>,
    pub(super) grace: Option<Spanned<f64>>,
    #[serde(deserialize_with = "seconds")]
    pub(super) judge_limit: Option<u64>,
    pub(super) score_pattern: Option<Spanned<String>>,
    pub(super) invalid_scores: Vec<Spanned<toml::Value>>,
    pub(super) missing_score: MissingScore,
    pub(super) goal: Goal,
    pub(super) points: PointsRule,
    pub(super) visualizer: Option<Spanned<String>>,
}

/// The verdict if the judge ends normally and prints no score.
#[derive(Default, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
pub(super) enum MissingScore {
    #[default]
    JudgeError,
    Invalid,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum ScoreFrom {
    Solver,
}
