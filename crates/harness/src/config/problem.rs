//! Turning the config's `[problem]` table into rules.

use std::collections::BTreeMap;
use std::path::Path;

use os::StopSignal;
use toml::Spanned;
use util::toml_file::ValueError;

use super::judge::command;
use super::limits::milliseconds;
use super::problem_table::{MissingScore, ProblemTable};
use crate::judge::placeholders::{self, OUTPUT_FOLDER, SEED};
use crate::judge::{
    AttributeSpec, KATTIS_SCORE_FILES, Program, Prominence, Rules, Score, ScoreReading, Standard,
};
use crate::suite::is_answer_pattern;

const DEFAULT_GRACE_MS: u64 = 1000;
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

impl ProblemTable {
    /// `config` is the config's path, and `folder` is where its relative paths start.
    pub(super) fn rules(
        table: &Spanned<Self>,
        config: &Path,
        folder: &Path,
        has_seeds: bool,
    ) -> Result<Rules, ValueError> {
        let (place, table) = (Spanned::new(table.span(), ()), table.get_ref());
        let judging = table.judging(&place, folder, has_seeds)?;
        let visualizer = |text| command("the visualizer", text, None, folder, &[OUTPUT_FOLDER]);
        let leading_numbers = table.leading_numbers(has_seeds && table.generator.is_none())?;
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
            interactor_files: BTreeMap::new(),
            answers: table.answers(folder),
            generator: table.generator(folder)?,
            stop_signal: table.stop_signal()?,
            judging,
        };
        let default_name = || match rules.protocol().last_program() {
            Some(program) => program.command.join(" "),
            None => config.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        };
        rules.name = table.name.clone().unwrap_or_else(default_name);
        let is_score_file = |file: &&Spanned<String>| {
            rules.protocol().standard == Some(Standard::Kattis)
                && KATTIS_SCORE_FILES
                    .iter()
                    .any(|name| file.get_ref().trim_start_matches("./") == *name)
        };
        if let Some(file) = table.input_file.iter().chain(&table.output_file).find(is_score_file) {
            return Err(ValueError::at(
                file,
                "a Kattis validator writes its score to this file; choose another name",
            ));
        }
        match table.output_file.as_ref().or(table.input_file.as_ref()) {
            Some(file) if rules.input_name() == rules.output_name() => Err(ValueError::at(
                file,
                "the input file and the output file have the same name; \
                 change `input-file` or `output-file`",
            )),
            _ => Ok(rules),
        }
    }

    /// The seed is the test's name, so `{seed}` means the same as `{test}` here.
    fn generator(&self, folder: &Path) -> Result<Option<Program>, ValueError> {
        let Some(text) = &self.generator else { return Ok(None) };
        let mut program = command("the generator", text, self.build.as_ref(), folder, &[])?;
        for word in &mut program.command {
            *word = placeholders::fill(word, |name| (name == SEED).then_some("{test}"));
        }
        Ok(Some(program))
    }

    /// A pattern without a folder stays relative to each test. Anything else starts from `folder`.
    fn answers(&self, folder: &Path) -> Option<String> {
        let place = self.answers.as_ref()?;
        Some(if is_answer_pattern(place) && !os::syntax::has_folder(place) {
            place.clone()
        } else {
            folder.join(place).display().to_string()
        })
    }

    fn stop_signal(&self) -> Result<Option<StopSignal>, ValueError> {
        let grace_ms = |grace: &Spanned<f64>| {
            milliseconds(*grace.get_ref()).map_err(|why| ValueError::at(grace, why.to_string()))
        };
        match (&self.stop_signal, &self.grace) {
            (None, None) => Ok(None),
            (None, Some(grace)) => Err(ValueError::at(
                grace,
                "`grace` is the time after a signal; add `stop-signal = \"TERM\"`",
            )),
            (Some(name), _) if cfg!(windows) => Err(ValueError::at(
                name,
                "Windows has no signals; remove `stop-signal`, or run party-bench in WSL",
            )),
            (Some(name), grace) => Ok(Some(StopSignal {
                name: *name.get_ref(),
                grace_ms: grace.as_ref().map_or(Ok(DEFAULT_GRACE_MS), grace_ms)?,
            })),
        }
    }

    /// Without `attributes`, a test that is only a seed has the single attribute `seed`.
    fn leading_numbers(&self, is_seed: bool) -> Result<Vec<Option<String>>, ValueError> {
        let Some(text) = &self.attributes else {
            return Ok(Vec::from_iter(is_seed.then(|| Some("seed".to_owned()))));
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
