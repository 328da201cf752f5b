//! The config's `[problem]` table.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;
use util::suggest;
use util::toml_file::ValueError;

use super::limits::seconds;
use super::programs;
use crate::judge::placeholders::{self, COMMAND, INPUT, OUTPUT, SEED, TEST};
use crate::judge::{
    AttributeSpec, Goal, Judging, PointsRule, Program, Prominence, Rules, Score, ScoreReading,
    Seeds,
};

/// In `attributes`, stands for a number to skip.
const SKIPPED: &str = "_";
/// The other fields of a test in JSON and CSV, which an attribute's name must not collide with.
const RESERVED_NAMES: [&str; 17] = [
    "copy_of",
    "test",
    "hash",
    "generator",
    "reference",
    "bound",
    "proved",
    "results",
    "strategy",
    "verdict",
    "score",
    "points",
    "best",
    "optimal",
    "gap_percent",
    "cpu_ms",
    "peak_kb",
];

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct ProblemTable {
    name: Option<String>,
    pub(super) dir: Option<Spanned<PathBuf>>,
    pub(super) seeds: Option<Spanned<Seeds>>,
    files: Option<Spanned<String>>,
    attributes: Option<Spanned<String>>,
    input_file: Option<Spanned<String>>,
    output_file: Option<Spanned<String>>,
    score: Option<Spanned<String>>,
    tester: Option<Spanned<String>>,
    score_from: Option<Spanned<ScoreFrom>>,
    build: Option<Spanned<String>>,
    #[serde(deserialize_with = "seconds")]
    judge_limit: Option<u64>,
    score_pattern: Option<Spanned<String>>,
    invalid_scores: Vec<Spanned<toml::Value>>,
    missing_score: MissingScore,
    goal: Goal,
    points: PointsRule,
    visualizer: Option<Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum ScoreFrom {
    Solver,
}

/// The verdict if the judge ends normally and prints no score.
#[derive(Default, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum MissingScore {
    #[default]
    JudgeError,
    Invalid,
}

impl ProblemTable {
    /// `config` is the config's path, and `folder` is where its relative paths start.
    pub(super) fn rules(
        table: &Spanned<Self>,
        config: &Path,
        folder: &Path,
        has_seeds: bool,
    ) -> Result<Rules, ValueError> {
        let (judging, table) = (Self::judging(table, folder, has_seeds)?, table.get_ref());
        let visualizer = |text| command("the visualizer", text, None, folder, &[]);
        let leading_numbers = table.leading_numbers(has_seeds)?;
        let attribute = |name: &String| AttributeSpec {
            name: name.clone(),
            key: name.clone(),
            prominence: Prominence::Size,
        };
        let mut rules = Rules {
            name: String::new(),
            goal: table.goal,
            points: table.points,
            attributes: leading_numbers.iter().flatten().map(attribute).collect(),
            leading_numbers,
            test_files: table.files.as_ref().map(test_files).transpose()?,
            input_file: table.input_file.as_ref().map(file_name).transpose()?,
            output_file: table.output_file.as_ref().map(file_name).transpose()?,
            has_test_placeholders: true,
            reading: ScoreReading {
                pattern: table.score_pattern.as_ref().map(score_pattern).transpose()?,
                invalid_scores: table.invalid_scores.iter().map(score).collect::<Result<_, _>>()?,
                is_missing_invalid: table.missing_score == MissingScore::Invalid,
            },
            judge_files: BTreeMap::new(),
            judge_imports: BTreeMap::new(),
            judge_ms: table.judge_limit,
            visualizer: table.visualizer.as_ref().map(visualizer).transpose()?,
            judging,
        };
        let default_name = || match rules.protocol().program {
            Some(program) => program.command.join(" "),
            None => config.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        };
        rules.name = table.name.clone().unwrap_or_else(default_name);
        match table.output_file.as_ref().or(table.input_file.as_ref()) {
            Some(file) if rules.input_name() == rules.output_name() => Err(ValueError::at(
                file,
                "the input file and the output file have the same name; \
                 change `input-file` or `output-file`",
            )),
            _ => Ok(rules),
        }
    }

    fn judging(
        table: &Spanned<Self>,
        folder: &Path,
        has_seeds: bool,
    ) -> Result<Judging, ValueError> {
        let Self { score, tester, score_from, build, .. } = table.get_ref();
        let command = |name, text, extra| command(name, text, build.as_ref(), folder, extra);
        let both = |one: &str, other: &str| {
            format!("[problem] has two judges, `{one}` and `{other}`; remove one of the two")
        };
        match (score, tester, score_from) {
            (Some(score), None, None) => Ok(Judging::Scorer(command("the scorer", score, &[])?)),
            (None, Some(tester), None) => {
                let program = command("the tester", tester, &[COMMAND])?;
                let uses = |wanted| placeholders::uses(&program.command, wanted);
                if !uses(COMMAND) {
                    Err(ValueError::at(
                        tester,
                        "the tester's command has no {command}; add {command} where the \
                         tester expects the command that starts the solver",
                    ))
                } else if has_seeds && uses(SEED) && !uses(TEST) {
                    Err(ValueError::at(
                        tester,
                        "{seed} is the job's repeat number; \
                         to give the tester the number from `seeds`, write {test}",
                    ))
                } else {
                    Ok(Judging::Tester(program))
                }
            }
            (None, None, Some(_)) => match build {
                Some(build) => Err(ValueError::at(
                    build,
                    "there is no scorer or tester to build; \
                     move `build` to a [programs.NAME] table",
                )),
                None => Ok(Judging::Solver),
            },
            (None, None, None) => Err(ValueError::at(
                table,
                "[problem] needs a judge; add `score = \"COMMAND\"`, \
                 `tester = \"COMMAND\"` or `score-from = \"solver\"`",
            )),
            (Some(_), Some(tester), _) => Err(ValueError::at(tester, both("score", "tester"))),
            (Some(_), None, Some(from)) => Err(ValueError::at(from, both("score", "score-from"))),
            (None, Some(_), Some(from)) => Err(ValueError::at(from, both("tester", "score-from"))),
        }
    }

    /// Without `attributes`, a test from `seeds` has the single attribute `seed`.
    fn leading_numbers(&self, has_seeds: bool) -> Result<Vec<Option<String>>, ValueError> {
        let Some(text) = &self.attributes else {
            return Ok(Vec::from_iter(has_seeds.then(|| Some("seed".to_owned()))));
        };
        let is_separator = |character: char| character.is_whitespace() || character == ',';
        let names =
            Vec::from_iter(text.get_ref().split(is_separator).filter(|name| !name.is_empty()));
        for (index, &name) in names.iter().enumerate().filter(|&(_, &name)| name != SKIPPED) {
            let why = if !name
                .chars()
                .all(|character| character.is_alphanumeric() || character == '_')
            {
                "use only letters, digits and `_`"
            } else if names[..index].contains(&name) {
                "it is listed twice; write `_` to skip a number"
            } else if RESERVED_NAMES.contains(&name) {
                "the JSON and CSV results already have a field with that name; choose another name"
            } else {
                continue;
            };
            return Err(ValueError::at(
                text,
                format!("`{name}` cannot be the name of an attribute: {why}"),
            ));
        }
        Ok(names.into_iter().map(|name| (name != SKIPPED).then(|| name.to_owned())).collect())
    }
}

/// Parses a command of the `[problem]` table. It may use a job's placeholders and those in `extra`.
fn command(
    name: &str,
    text: &Spanned<String>,
    build: Option<&Spanned<String>>,
    folder: &Path,
    extra: &[&str],
) -> Result<Program, ValueError> {
    let program = programs::program(name, text, build, folder)?;
    let known = [&[INPUT, OUTPUT, TEST, SEED], extra].concat();
    let unknown = placeholders::required(&program.command).find(|name| !known.contains(name));
    if let Some(unknown) = unknown {
        let hint = suggest::hint(unknown, known);
        return Err(ValueError::at(
            text,
            format!("unknown placeholder {{{unknown}}} in the command of {name}; {hint}"),
        ));
    }
    Ok(program)
}

fn test_files(pattern: &Spanned<String>) -> Result<String, ValueError> {
    match globset::Glob::new(pattern.get_ref()) {
        Ok(_) => Ok(pattern.get_ref().clone()),
        Err(error) => Err(ValueError::at(
            pattern,
            format!("{}; expected a pattern such as *.txt", error.kind()),
        )),
    }
}

fn file_name(name: &Spanned<String>) -> Result<String, ValueError> {
    let text = name.get_ref().strip_prefix("./").unwrap_or(name.get_ref());
    if Path::new(text).file_name().is_some_and(|file_name| file_name == text) {
        Ok(text.to_owned())
    } else {
        Err(ValueError::at(name, "expected a file name without a folder, such as `tsp.in`"))
    }
}

fn score_pattern(pattern: &Spanned<String>) -> Result<String, ValueError> {
    regex::Regex::new(pattern.get_ref()).map(|_| pattern.get_ref().clone()).map_err(|error| {
        let error = error.to_string();
        let cause = error.lines().next_back().unwrap_or_default().trim_start_matches("error: ");
        let example = r"'Cost: (\d+)'";
        ValueError::at(
            pattern,
            format!(
                "`score-pattern` is not a valid regular expression: {cause}; \
                 a valid example is {example}"
            ),
        )
    })
}

/// A string is accepted too, for a number that is too large for TOML.
fn score(value: &Spanned<toml::Value>) -> Result<Score, ValueError> {
    let score = match value.get_ref() {
        toml::Value::Integer(integer) => Some(Score::from(i128::from(*integer))),
        toml::Value::Float(real) if real.is_finite() => Some(Score::real(*real)),
        toml::Value::String(text) => text.parse().ok(),
        _ => None,
    };
    score.ok_or_else(|| ValueError::at(value, "expected numbers, as in `invalid-scores = [0, -1]`"))
}
