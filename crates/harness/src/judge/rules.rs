//! What a run must remember of its problem, so that it can be read, resumed and checked anywhere.

use std::collections::BTreeMap;

use os::StopSignal;
use serde::{Deserialize, Serialize};
use util::hash::ContentHash;

use super::placeholders::{self, OUTPUT_FOLDER};
use super::program::Program;
use super::score::{Goal, Score};
use super::standard::StandardJudge;
use super::tokens::Tolerance;

/// What messages call an interactor.
pub(crate) const INTERACTOR: &str = "the interactor";

/// A problem as data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rules {
    /// Together with the goal, identifies the problem.
    pub name: String,
    pub goal: Goal,
    pub points: PointsRule,
    pub attributes: Vec<AttributeSpec>,
    /// For each of an input's first numbers, the key of its attribute, or `None` to skip the number.
    pub leading_numbers: Vec<Option<String>>,
    /// The pattern of the files that are tests, where the problem lets the user choose.
    pub test_files: Option<String>,
    /// The file that a solver reads, or else stdin.
    pub input_file: Option<String>,
    /// The file that a solver writes, or else stdout.
    pub output_file: Option<String>,
    /// Whether a solver's command can hold `{test}`, `{input}` and `{output}`.
    pub has_test_placeholders: bool,
    pub judging: Judging,
    pub reading: ScoreReading,
    /// The fingerprint of the scorer or tester: each file's hash by its path.
    pub judge_files: BTreeMap<String, ContentHash>,
    /// The rest of its fingerprint: the files that it imports, and the variables that it reads. They are
    /// not part of [`Self::judge_id`], under which released versions have stored best scores.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub judge_imports: BTreeMap<String, ContentHash>,
    /// The time limit of a scorer or tester, if the user has chosen one.
    pub judge_ms: Option<u64>,
    pub visualizer: Option<Program>,
    /// The fingerprint of the interactor, with the files that it imports.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub interactor_files: BTreeMap<String, ContentHash>,
    /// A folder or a pattern for the answer files, if they are not in the default place.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub answers: Option<String>,
    /// Makes a test from a seed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub generator: Option<Program>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stop_signal: Option<StopSignal>,
}

/// Where a job's score comes from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Judging {
    /// The problem's own code.
    Checker,
    /// A command that runs after the solver.
    Scorer(Program),
    /// A command that runs the solver itself.
    Tester(Program),
    /// The solver reports its own score.
    Solver,
    /// A scorer, an interactor or both, under the protocol of testlib or Kattis.
    Standard(Box<StandardJudge>),
    /// The harness compares the output with the answer.
    Tokens(Tolerance),
}

/// How to read a score in what a command printed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ScoreReading {
    /// A regular expression that replaces the default pattern.
    pub pattern: Option<String>,
    /// The scores that mean that the output is invalid.
    pub invalid_scores: Vec<Score>,
    /// Whether the judge rejects an output by printing no score.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_missing_invalid: bool,
}

/// How scores become points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum PointsRule {
    /// 100 * score / top score (the inverse ratio if lower scores are better)
    #[default]
    Ratio,
    /// Like `ratio`, but 1 is added to both scores and the ratio is squared
    Squared,
    /// The percentage of the strategies that did no better on the test
    Rank,
    /// The sum of the scores, without scaling
    Sum,
}

/// A number that describes each test.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AttributeSpec {
    /// The name that users read and type.
    pub name: String,
    /// The name in JSON and CSV.
    pub key: String,
    pub prominence: Prominence,
}

/// Where an attribute is shown by default. Any attribute can be used to filter and to group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Prominence {
    /// A column of the table of tests, and the default grouping.
    Category,
    /// A column of the table of tests, and an axis of a plot.
    Size,
    Nowhere,
}

impl Rules {
    /// The name of the test in a job's folder.
    pub fn input_name(&self) -> &str {
        self.input_file.as_deref().unwrap_or("input.txt")
    }

    /// The name of the output in a job's folder.
    pub fn output_name(&self) -> &str {
        self.output_file.as_deref().unwrap_or("output.txt")
    }

    /// Whether the judge writes the output into `{output-folder}`.
    pub(crate) fn has_output_folder(&self) -> bool {
        self.protocol().program.is_some_and(|it| placeholders::uses(&it.command, OUTPUT_FOLDER))
    }

    /// Whether the name is the user's choice, and not the judge's command.
    pub(crate) fn is_named(&self) -> bool {
        self.protocol().last_program().is_none_or(|program| program.command.join(" ") != self.name)
    }

    /// Equal for two runs only if their scores measure the same thing.
    pub fn problem_id(&self) -> ContentHash {
        hash_of(&(&self.name, self.goal, !self.protocol().is_custom))
    }

    /// Equal for two runs of a problem only if an output would get the same score in both.
    pub fn judge_id(&self) -> ContentHash {
        // Only the hashes count, so that moving the project changes nothing.
        let command = self.protocol().program.map(|program| &program.command);
        let mut files = Vec::from_iter(self.judge_files.values());
        files.sort();
        let id = hash_of(&(self.protocol().starts_solver, command, files, &self.reading));
        let (standard, tolerance) = (self.protocol().standard, self.protocol().tolerance);
        standard.map_or(id, |standard| hash_of(&(id, standard, tolerance, self.interactor_id())))
    }

    /// Whether `recheck` can give the outputs of a run with these rules the scores of the judge of `now`.
    pub fn can_be_rescored_under(&self, now: &Self) -> bool {
        self.protocol().can_rescore
            && now.protocol().can_rescore
            && self.lacks_evidence_for(now).is_none()
    }

    /// Why the stored files of a run with these rules are not enough for the judge of `now`, if they are not.
    pub(crate) fn lacks_evidence_for(&self, now: &Self) -> Option<&'static str> {
        if self.interactor_id() != now.interactor_id() {
            Some("the interactor has changed, and it runs only with the solver")
        } else if now.protocol().uses_answers() && !self.protocol().uses_answers() {
            Some("the judge now reads the tests' answers, which the run has not stored")
        } else {
            None
        }
    }

    /// Equal for two runs only if a solver would have the same dialogue with the interactor in both.
    fn interactor_id(&self) -> Option<ContentHash> {
        let mut files = Vec::from_iter(self.interactor_files.values());
        files.sort();
        Some(hash_of(&(&self.protocol().interactor?.command, files)))
    }

    /// The programs of the judge and the generator, each with its name in messages. They share one build.
    pub(crate) fn programs(&self) -> impl Iterator<Item = (&'static str, &Program)> {
        let generator = self.generator.iter().map(|program| ("the generator", program));
        self.judge_programs().map(|(role, program, _)| (role, program)).chain(generator)
    }

    /// The programs of the judge, each with its name in messages and its fingerprint.
    pub(crate) fn judge_programs(
        &self,
    ) -> impl Iterator<Item = (&'static str, &Program, &BTreeMap<String, ContentHash>)> {
        let (role, program) = (self.protocol().role, self.protocol().program);
        let interactor =
            self.protocol().interactor.map(|program| (INTERACTOR, program, &self.interactor_files));
        interactor.into_iter().chain(program.map(|program| (role, program, &self.judge_files)))
    }

    /// Why scores under `self` and under `now` cannot be mixed, if they cannot.
    pub fn change_to(&self, now: &Self) -> Option<String> {
        if self.goal != now.goal {
            return Some(format!("the goal changed from {} to {}", self.goal, now.goal));
        }
        if self.problem_id() != now.problem_id() {
            return Some(format!("the problem changed from `{}` to `{}`", self.name, now.name));
        }
        self.judge_change_to(now)
    }

    /// Like [`Self::change_to`], but only for the judge.
    pub(crate) fn judge_change_to(&self, now: &Self) -> Option<String> {
        let differs =
            |(path, hash): &(&String, &ContentHash)| now.judge_files.get(*path) != Some(hash);
        let how = match self.judge_files.iter().find(differs) {
            _ if self.judge_id() == now.judge_id() => {
                let is_edited = |(key, hash): &(&String, &ContentHash)| {
                    now.judge_imports.get(*key).is_some_and(|current| current != *hash)
                };
                let (key, _) = self.judge_imports.iter().find(is_edited)?;
                format!("{key}, which it uses, differs")
            }
            _ if self.reading != now.reading => {
                "`score-pattern`, `invalid-scores` or `missing-score` differs".to_owned()
            }
            _ if self.interactor_id() != now.interactor_id() => "the interactor differs".to_owned(),
            Some((path, _)) if self.judging == now.judging => format!("{path} differs"),
            _ => "its command differs".to_owned(),
        };
        Some(format!("the judge changed: {how}"))
    }
}

/// Best scores are stored under these hashes, so the hashed data must never change.
fn hash_of(facts: &impl Serialize) -> ContentHash {
    ContentHash::of_json(facts).expect("texts and numbers serialise")
}
