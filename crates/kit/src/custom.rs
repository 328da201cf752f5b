//! A problem without a known kit. The config has the tests that were found, and the user adds the judge.

use std::path::{Path, PathBuf};

use os::syntax::{program_name, with_slashes};
use util::plural::counted;

use super::draft::ConfigDraft;
use super::files::words_in;
use super::languages::is_source;
use super::test_files::TestFiles;

/// A program with one of these words in its name may be the judge.
const JUDGE_WORDS: &str =
    "score scorer judge check checker tester eval evaluate evaluator validator";

/// `paths` are all the files in the current folder.
pub(super) fn draft(paths: &[PathBuf]) -> ConfigDraft {
    let mut draft = ConfigDraft::new("a custom problem", None);
    draft.next_step = "set its judge (`score`, `tester` or `score-from`) and check its notes \
                       before `party-bench run`";
    set_tests(TestFiles::find(paths), &mut draft);
    draft.top.offer("seeds", "1-100", "instead of `dir`: each test is a seed, passed as {test}");
    draft.ask_for_time_limit();
    // A judge is never set from its name alone, because its arguments are unknown.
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
    draft.offer_score_pattern();
    draft
        .problem
        .offer("invalid-scores", vec![0], "scores that mean that the output is invalid")
        .offer("input-file", "task.in", "the solver reads this file instead of stdin")
        .offer("output-file", "task.out", "the solver writes this file instead of stdout")
        .offer("points", "rank", "how scores become points: ratio, squared, rank or sum")
        .offer("visualizer", "./draw {input} {output}", "the command that `party-bench view` runs");
    draft.offer_attributes();
    draft.ask_for_goal();
    draft
}

fn set_tests(tests: Option<TestFiles>, draft: &mut ConfigDraft) {
    let meaning = "which files in `dir` are tests";
    let Some(TestFiles { folder, pattern, count, is_entire_folder }) = tests else {
        let note = "cannot detect where the tests are; set `dir` to their folder";
        draft.top.note(note).set("dir", "tests");
        draft.problem.offer("files", "*.txt", meaning);
        return;
    };
    let found = format!("{} in {folder}/{pattern}", counted(count, "test"));
    draft.top.note(format!("found {found}; if that is wrong, change `dir` and `files`"));
    draft.top.set("dir", folder);
    if is_entire_folder {
        draft.problem.offer("files", pattern, meaning);
    } else {
        // Without a slash, the pattern would also match in subfolders.
        draft.problem.set("files", format!("./{pattern}"));
    }
}

fn may_be_judge(path: &Path) -> bool {
    let mut words = words_in(program_name(path).unwrap_or_default());
    words.any(|word| JUDGE_WORDS.split(' ').any(|known| known == word))
        && (is_source(path) || os::is_executable(path))
}
