//! Importing the config of pahcer, another runner for marathon contests.

mod range;
mod shell;
mod step;

use std::path::Path;

use anyhow::{Result, ensure};
use serde::Deserialize;
use step::{PADDED_SEED, PahcerStep, SEED};
use util::toml_file;

use super::atcoder::AtCoderKit;
use super::draft::{ConfigDraft, ProgramDraft, TableDraft, joined, shell_sequence};
use super::topcoder;

pub(super) const FILE_NAME: &str = "pahcer_config.toml";

#[derive(Deserialize)]
struct PahcerFile {
    problem: PahcerProblem,
    test: PahcerTests,
}

#[derive(Deserialize)]
struct PahcerProblem {
    problem_name: Option<String>,
    objective: Option<PahcerObjective>,
    score_regex: Option<String>,
}

#[derive(Deserialize)]
enum PahcerObjective {
    #[serde(alias = "max", alias = "MAX")]
    Max,
    #[serde(alias = "min", alias = "MIN")]
    Min,
}

#[derive(Deserialize)]
struct PahcerTests {
    start_seed: u32,
    /// Exclusive: the first seed that is not used.
    end_seed: u32,
    /// 0 means one thread for each core.
    #[serde(default)]
    threads: u32,
    out_dir: Option<String>,
    #[serde(default)]
    compile_steps: Vec<PahcerStep>,
    test_steps: Vec<PahcerStep>,
}

/// The paths of a job's files as the steps write them, with a placeholder for the seed.
struct JobPaths {
    input: Option<String>,
    output: Option<String>,
}

pub(super) fn draft(say: fn(&str)) -> Result<ConfigDraft> {
    let PahcerFile { problem, test } = toml_file::read(Path::new(FILE_NAME))?;
    let steps = &test.test_steps;
    let advice = "correct it, or use --preset to ignore the file";
    ensure!(!steps.is_empty(), "{FILE_NAME} has no test_steps; {advice}");
    ensure!(
        test.start_seed < test.end_seed,
        "start_seed must be less than end_seed in {FILE_NAME}; {advice}"
    );

    // The timed step runs the solver. Unless that step is a tester, the last step after it gives the
    // score.
    let timed = steps.iter().position(|step| step.measure_time).unwrap_or(0);
    let (tester, solver) = steps[timed].split_tester()?;
    let last = steps.len() - 1;
    let scorer = (tester.is_none() && last > timed).then_some(&steps[last]);
    let paths = JobPaths::of(&steps[timed], scorer);

    let mut draft = ConfigDraft::new("the problem in pahcer_config.toml", problem.problem_name);
    let kit = paths.kit(say);
    test.set_top_keys(&paths, &kit, &mut draft);

    let table = &mut draft.problem;
    let judge = match scorer {
        Some(step) => Some(("score", scorer_program(step, &paths)?)),
        None => tester.map(|tester| ("tester", tester)),
    };
    // pahcer treats a score of 0 as invalid. Only Topcoder's tester has the flag `-exec`.
    let is_topcoder = judge.iter().any(|(_, judge)| judge.command.iter().any(|it| it == "-exec"));
    let invalid_scores = if is_topcoder { vec![0, topcoder::ERROR_SCORE] } else { vec![0] };
    if let Some((key, ProgramDraft { build, command })) = judge {
        let command = paths.convert_placeholders(&command, table);
        table.command("build", &build).command(key, &command);
        if paths.input.is_some() {
            kit.set_generator_if_built(&build, table);
        }
        kit.set_visualizer(&build, table);
    } else {
        table
            .note(
                "no test step scores the output, so the solver's own score is used without a check",
            )
            .set("score-from", "solver");
    }
    if let Some(pattern) = problem.score_regex {
        table.set("score-pattern", pattern);
    }
    table.set("invalid-scores", invalid_scores);
    draft.offer_attributes();
    match problem.objective {
        Some(PahcerObjective::Max) => _ = draft.problem.set("goal", "max"),
        Some(PahcerObjective::Min) => _ = draft.problem.set("goal", "min"),
        None => draft.ask_for_goal(),
    }

    let table = &mut draft.solver;
    for (index, step) in steps.iter().enumerate() {
        if index != timed && !(index == last && scorer.is_some()) {
            table.note(format!("pahcer's test step `{}` was not imported", joined(&step.words())));
        }
    }
    let command = paths.convert_placeholders(&solver.command, table);
    table.command("build", &test.build(solver.build)).command("command", &command);
    Ok(draft)
}

impl PahcerTests {
    /// Sets the tests, and the other keys above the first table.
    fn set_top_keys(&self, paths: &JobPaths, kit: &AtCoderKit, draft: &mut ConfigDraft) {
        let seeds = self.start_seed..self.end_seed;
        if let Some(input) = &paths.input {
            let (dir, files) = range::files(input, seeds);
            if dir == kit.tests_folder() {
                kit.provide_tests(self.end_seed as usize, &mut draft.top);
            }
            draft.top.set("dir", dir);
            draft.problem.set("files", files);
        } else {
            draft.top.set("seeds", format!("{}-{}", seeds.start, seeds.end - 1));
        }
        if self.threads > 0 {
            draft.top.set("jobs", self.threads);
        }
        draft.ask_for_time_limit();
        if let Some(folder) = &self.out_dir {
            draft.top.note(format!(
                "pahcer's results in {folder} were not imported; new results go to runs/"
            ));
        }
    }

    /// One command for all the compile steps, and then `last`.
    fn build(&self, last: Vec<String>) -> Vec<String> {
        match &self.compile_steps[..] {
            [] => last,
            [only] if last.is_empty() && only.is_in_config_folder() => only.words(),
            steps => {
                let last = (!last.is_empty()).then(|| shell::script("", &last));
                let scripts = Vec::from_iter(steps.iter().map(PahcerStep::script).chain(last));
                shell_sequence(&scripts)
            }
        }
    }
}

impl JobPaths {
    /// A solver that does not use stdin and stdout names its input before its output.
    fn of(solver: &PahcerStep, scorer: Option<&PahcerStep>) -> Self {
        let mut named = solver.seeded_paths();
        let input = solver.stdin().or_else(|| named.next());
        let is_scored = |path: &String| {
            scorer.is_some_and(|it| it.seeded_paths().chain(it.stdin()).any(|own| own == *path))
        };
        let output = named
            .filter(|path| Some(path) != input.as_ref())
            .find(is_scored)
            .or_else(|| solver.stdout());
        Self { input, output }
    }

    /// The kit whose folder `in` holds the tests, or else the most likely kit.
    fn kit(&self, say: fn(&str)) -> AtCoderKit {
        let tests = self.input.as_ref().and_then(|input| Path::new(input).parent());
        match tests.filter(|tests| tests.ends_with("in")).and_then(Path::parent) {
            Some(folder) if folder != Path::new("") => {
                AtCoderKit::in_folder(folder.to_owned(), say)
            }
            _ => AtCoderKit::find(say),
        }
    }

    /// `command` with pahcer's placeholders replaced by ours.
    fn convert_placeholders(&self, command: &[String], table: &mut TableDraft) -> Vec<String> {
        let convert = |word: &String| match Some(step::normalise(word)) {
            path if path == self.input => "{input}".to_owned(),
            path if path == self.output => "{output}".to_owned(),
            _ => {
                let converted = word.replace(SEED, "{test}").replace(PADDED_SEED, "{test}");
                if word.contains(PADDED_SEED) || (word.contains(SEED) && self.input.is_some()) {
                    table.note(format!(
                        "check `{converted}`, which replaces pahcer's `{word}`: \
                         {{test}} is the test's file name, or its seed without leading zeros"
                    ));
                }
                converted
            }
        };
        command.iter().map(convert).collect()
    }
}

/// A scorer gets the output on stdin, so a shell is needed to give it another file there.
fn scorer_program(step: &PahcerStep, paths: &JobPaths) -> Result<ProgramDraft> {
    let mut program = step.program()?;
    if let Some(stdin) = step.stdin().filter(|stdin| Some(stdin) != paths.output.as_ref()) {
        program.command = shell::with_stdin(&program.command, stdin);
    }
    Ok(program)
}
