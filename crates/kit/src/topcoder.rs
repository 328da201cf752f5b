//! Topcoder's kit: a Java program that makes a test from a seed and runs the solver on it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use os::syntax::with_slashes;
use regex::Regex;

use super::draft::{ConfigDraft, can_start, words};
use super::files;

const JAR: &str = "tester.jar";
/// Deep enough for a kit that was unpacked into a folder, inside a folder for tools.
const MAX_DEPTH: usize = 3;
/// The usual limit. It is wall-clock time without the time that the tester uses, as `wall-limit` is.
///
/// The tester has no limit unless it gets `-tl`. That flag is not used, because the tester reports a
/// timeout with the same score as an invalid output.
const WALL_SECONDS: i64 = 10;
/// What the tester prints for an invalid output, unless its source overrides that.
pub(super) const ERROR_SCORE: i64 = -1;

/// The path of the tester that is the fewest folders deep.
pub(super) fn find_jar() -> Option<PathBuf> {
    let jars = files::entries(MAX_DEPTH).filter(|path| files::lower_case_name(path) == JAR);
    jars.min_by_key(|jar| jar.iter().count())
}

/// `paths` are all the files in the current folder.
pub(super) fn draft(jar: Option<&Path>, paths: &[PathBuf]) -> ConfigDraft {
    let mut draft = ConfigDraft::new("a Topcoder kit", None);
    draft
        .top
        .set("seeds", "1-100")
        .note(format!("assuming a time limit of {WALL_SECONDS} s; if the contest has another, change `wall-limit`"))
        .set("wall-limit", WALL_SECONDS);
    if jar.is_none() {
        draft.problem.note(format!("found no {JAR}; put the contest's {JAR} in this folder"));
    } else if let Err(error) = can_start("java") {
        draft.problem.note(format!("{error}; install Java, which the tester needs"));
    }
    let sources = jar.map(|jar| tester_sources(jar, paths)).unwrap_or_default();
    let error_score = returned_by("getErrorScore", &sources).and_then(|it| it.parse().ok());
    let jar = vec![with_slashes(jar.unwrap_or(JAR.as_ref()))];
    let tester = [words("java -jar"), jar, words("-exec {command} -seed {test} -novis")].concat();
    draft
        .problem
        .command("tester", &tester)
        .set("invalid-scores", vec![error_score.unwrap_or(ERROR_SCORE)]);
    match returned_by("isMaximize", &sources) {
        Some("true") => _ = draft.problem.set("goal", "max"),
        Some("false") => _ = draft.problem.set("goal", "min"),
        _ => draft.ask_for_goal(),
    }
    draft
}

/// The text of each `NameTester.java` in the folder of `jar` or below it, except Topcoder's base class.
fn tester_sources(jar: &Path, paths: &[PathBuf]) -> String {
    let is_tester = |path: &&PathBuf| {
        let name = files::lower_case_name(path);
        name.ends_with("tester.java") && name != "marathontester.java"
    };
    let in_kit = paths.iter().filter(|path| jar.parent().is_some_and(|kit| path.starts_with(kit)));
    in_kit.filter(is_tester).map(|path| files::read_text(path)).collect()
}

/// The value that `method` returns, if it is a constant and all `sources` agree on it.
fn returned_by<'text>(method: &str, sources: &'text str) -> Option<&'text str> {
    let pattern =
        Regex::new(&format!(r"\b{method}\s*\(\s*\)\s*\{{\s*return\s+([-\w]+)\s*;")).ok()?;
    let values = pattern.captures_iter(sources).filter_map(|found| Some(found.get(1)?.as_str()));
    let values = BTreeSet::from_iter(values);
    values.first().copied().filter(|_| values.len() == 1)
}
