//! A problem without a known kit. The config has the tests, the solver and the judge as far as they can be
//! guessed, with a note on each guess.

use std::path::{Path, PathBuf};

use os::syntax::{program_name, with_slashes};

use super::draft::{ConfigDraft, ProgramDraft, TableDraft, as_program, joined, words};
use super::files::{is_among, pattern, read_code, words_in};
use super::languages::{self, is_source};
use super::printed_score::{PrintedScore, reason_to_minimize};
use super::solver::{self, SolverCandidate};
use super::test_files::TestFiles;
use super::usage::{Documents, Usage};

/// A program whose name ends with one of these words is probably a scorer.
const SCORER_WORDS: &str =
    "score scorer judge check checker eval evaluate evaluator verify verifier grader";
/// A program with one of these words in its name may be the judge, but may also check inputs or start
/// the solver.
const OTHER_JUDGE_WORDS: &str = "tester validator validate";

/// A program that seems to score an output.
struct Scorer {
    /// The command has its arguments.
    program: ProgramDraft,
    /// `None` for a program that is not in the project.
    path: Option<PathBuf>,
    /// The file that shows the arguments. Without one, they are the usual ones.
    usage_file: Option<String>,
}

/// `paths` are all the files in the current folder.
pub(super) fn draft(paths: &[PathBuf]) -> ConfigDraft {
    let mut draft = ConfigDraft::new("a custom problem", None);
    draft.next_step = "check its notes, then try `party-bench run`";
    let (tests, documents) = (TestFiles::find(paths), Documents::read(paths));
    TestFiles::set_keys(tests.as_ref(), &mut draft);
    draft.top.offer("seeds", "1-100", "instead of `dir`: each test is a seed, passed as {test}");
    draft.ask_for_time_limit();

    let scorer = find_scorer(paths, &documents);
    let scorer_path = scorer.as_ref().and_then(|scorer| scorer.path.as_ref());
    let others = Vec::from_iter(paths.iter().filter(|it| Some(*it) != scorer_path).cloned());
    let code = set_solver(&others, &documents, &mut draft.solver);
    let score = match &scorer {
        Some(_) => scorer_path.and_then(|path| PrintedScore::find(&read_code(path))),
        None => PrintedScore::find(&code),
    };
    match (&scorer, &score) {
        (Some(scorer), _) => set_scorer(scorer, &mut draft.problem),
        (None, Some(_)) => {
            draft
                .problem
                .note(
                    "found no judge, but the solver seems to print its own score; if you have a \
                     judge, set `score` instead of `score-from`",
                )
                .set("score-from", "solver")
                .offer("score", "./scorer {input} {output}", "instead of `score-from`: a judge");
        }
        (None, None) => ask_for_judge(paths, &mut draft),
    }
    let needs_answers = scorer.iter().flat_map(|it| &it.program.command).any(|it| it == "{answer}");
    if let Some(tests) = tests.filter(|_| needs_answers) {
        tests.set_answers(paths, &mut draft);
    }
    match score.as_ref().and_then(|score| Some((&score.label, score.score_pattern()?))) {
        Some((label, pattern)) => {
            let note = format!(
                "assuming that the score follows `{label}`; if not, change `score-pattern`"
            );
            draft.problem.note(note).set("score-pattern", pattern);
        }
        None => draft.offer_score_pattern(),
    }
    set_stop_signal(&code, &mut draft.problem);
    draft
        .problem
        .offer("invalid-scores", vec![0], "scores that mean that the output is invalid")
        .offer("input-file", "task.in", "the solver reads this file instead of stdin")
        .offer("output-file", "task.out", "the solver writes this file instead of stdout")
        .offer("points", "rank", "how scores become points: ratio, squared, rank or sum")
        .offer("visualizer", "./draw {input} {output}", "the command that `party-bench view` runs");
    draft.offer_attributes();
    match reason_to_minimize(score.as_ref(), documents.readme(), &code) {
        Some(reason) => {
            let note = format!(
                "assuming that a lower score is better, because {reason}; if higher is better, set \
                 goal = \"max\""
            );
            draft.problem.note(note).set("goal", "min");
        }
        None => draft.ask_for_goal(),
    }
    draft
}

/// Returns the solver's source code.
fn set_solver(paths: &[PathBuf], documents: &Documents, table: &mut TableDraft) -> String {
    let Some(SolverCandidate { source, library, mut program, .. }) = solver::choose(paths, table)
    else {
        solver::set_commands(None, table);
        return String::new();
    };
    let code = String::from_iter([&source].into_iter().chain(&library).map(|it| read_code(it)));
    let executable = program.command.last().map(Path::new).and_then(Path::file_stem);
    let is_solver = |path: &Path| [executable, source.file_stem()].contains(&path.file_stem());
    let usage = (documents.calls(is_solver).into_iter().next())
        .or_else(|| Usage::from_help(&source, &code))
        .or_else(|| Usage::from_code(&source, &code));
    if let Some(Usage { arguments, file, time_option, .. }) =
        usage.filter(|it| !it.arguments.is_empty())
    {
        // What a solver writes is its output, even if it is called an answer.
        let arguments =
            Vec::from_iter(arguments.iter().map(|it| it.replace("{answer}", "{output}")));
        table.note(format!(
            "guessed the solver's arguments `{}` from {file}; if they are wrong, change `command`",
            joined(&arguments)
        ));
        if let Some(option) = time_option {
            table.note(format!(
                "assuming that `{option}` takes seconds; keep it below `time-limit`"
            ));
        }
        program.command.extend(arguments);
    }
    solver::set_commands(Some(&program), table);
    code
}

/// Prefers a program that a README or a script calls with a test and an output.
fn find_scorer(paths: &[PathBuf], documents: &Documents) -> Option<Scorer> {
    let takes_output = |usage: &Usage| usage.arguments.iter().any(|it| it == "{output}");
    let programs = || paths.iter().filter(|path| may_be_judge(path));
    let call = documents.calls(has_judge_name).into_iter().find(takes_output);
    let path = match &call {
        Some(call) => programs()
            .filter(|path| path.file_stem() == Path::new(&call.program).file_stem())
            .min_by_key(|path| !is_source(path)),
        None => {
            let scorers = programs().filter(|path| has_scorer_name(path));
            Some(scorers.min_by_key(|path| (path.iter().count(), !is_source(path)))?)
        }
    };
    let usage = call.or_else(|| Usage::from_help(path?, &read_code(path?)).filter(takes_output));
    let mut program = path.and_then(|path| languages::program(path)).unwrap_or_else(|| {
        let named = usage.as_ref().map(|usage| usage.program.clone());
        let command = Vec::from_iter(path.map(|path| as_program(path)).or(named));
        ProgramDraft { build: Vec::new(), command }
    });
    let (arguments, usage_file) = usage.map(|usage| (usage.arguments, usage.file)).unzip();
    program.command.extend(arguments.unwrap_or_else(|| words("{input} {output}")));
    Some(Scorer { program, path: path.cloned(), usage_file })
}

fn set_scorer(Scorer { program, usage_file, .. }: &Scorer, problem: &mut TableDraft) {
    let origin = usage_file.as_deref().unwrap_or("the name of its file");
    problem
        .note(format!(
            "guessed the judge `{}` from {origin}; check its arguments in `score`",
            joined(&program.command)
        ))
        .note_missing_tool(program)
        .command("build", &program.build)
        .command("score", &program.command);
}

fn ask_for_judge(paths: &[PathBuf], draft: &mut ConfigDraft) {
    draft.next_step = "set its judge in the line `score = ...`, and check its notes before \
                       `party-bench run`";
    let judge = paths.iter().find(|path| may_be_judge(path));
    let hint = judge.map(|path| format!(", which may be {}", with_slashes(path)));
    draft
        .problem
        .note(format!(
            "cannot detect how an output is scored; set `score` to the command of your scorer{}",
            hint.unwrap_or_default()
        ))
        .set("score", "./scorer {input} {output}")
        .offer("tester", "./tester {command}", "instead of `score`: a judge that starts the solver")
        .offer("score-from", "solver", "instead of `score`: trust the score that the solver prints")
        .offer("build", "g++ -O2 -o scorer scorer.cpp", "builds the scorer or the tester");
}

/// Windows has no such signal.
fn set_stop_signal(solver_code: &str, problem: &mut TableDraft) {
    if !cfg!(windows) && pattern(r"\bSIGTERM\b").is_match(solver_code) {
        problem
            .note(
                "the solver seems to handle SIGTERM, so it gets that signal at the time limit, and \
                 then `grace` seconds to write its output",
            )
            .set("stop-signal", "TERM")
            .set("grace", 1);
    }
}

fn may_be_judge(path: &Path) -> bool {
    has_judge_name(path) && (is_source(path) || os::is_executable(path))
}

fn has_judge_name(path: &Path) -> bool {
    let is_known =
        |word: String| is_among(&word, SCORER_WORDS) || is_among(&word, OTHER_JUDGE_WORDS);
    has_scorer_name(path) || words_in(program_name(path).unwrap_or_default()).any(is_known)
}

fn has_scorer_name(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    SCORER_WORDS.split(' ').any(|word| stem.ends_with(word))
}
