//! Topcoder's kit: a Java program that makes a test from a seed and runs the solver on it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use os::syntax::with_slashes;

use super::draft::{ConfigDraft, TableDraft, can_start, executable, joined, words};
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
/// How long `init` waits for the tester to print the parameters of a test.
const DEBUG_LIMIT: Duration = Duration::from_secs(10);
/// The tester prints these in the same form as the parameters of a test.
const NOT_PARAMETERS: &str = "seed score runtime";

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
    let java = [words("java -jar"), vec![with_slashes(jar.unwrap_or(JAR.as_ref()))]].concat();
    let mut tester = [java.clone(), words("-exec {command} -seed {test} -novis")].concat();
    let can_draw = jar.is_some_and(has_visualizer);
    tester.extend(if can_draw { words("-saveSolOutput {output-folder}") } else { Vec::new() });
    draft
        .problem
        .command("tester", &tester)
        .set("invalid-scores", vec![error_score.unwrap_or(ERROR_SCORE)]);
    if can_draw {
        let arguments = words("-seed {test} -loadSolOutput {output-folder}");
        draft.problem.command("visualizer", &[java.clone(), arguments].concat());
    }
    match returned_by("isMaximize", &sources) {
        Some("true") => _ = draft.problem.set("goal", "max"),
        Some("false") => _ = draft.problem.set("goal", "min"),
        _ => draft.ask_for_goal(),
    }
    set_attributes(&[java, words("-seed {test} -novis -debug")].concat(), &mut draft.problem);
    draft
}

/// Whether the jar has Topcoder's class for drawing. A jar does not compress the names of its files.
fn has_visualizer(jar: &Path) -> bool {
    String::from_utf8_lossy(&files::read_bytes(jar))
        .contains("com/topcoder/marathon/MarathonVis.class")
}

/// With `-debug` and no solver, the tester prints the parameters of a test. That text serves as the
/// generated test, only so that attributes can be read from it: the solver gets its input from the tester.
fn set_attributes(generator: &[String], problem: &mut TableDraft) {
    let first_test = Vec::from_iter(generator.iter().map(|word| word.replace("{test}", "1")));
    let names = output_of(&first_test).map(|text| attribute_names(&text)).unwrap_or_default();
    if names.is_empty() {
        problem
            .note(format!(
                "cannot get the parameters of a test from `{}`, so the tests have no attributes",
                joined(&first_test)
            ))
            .offer("generator", joined(generator), "prints the parameters of a test")
            .offer("attributes", "N M", "names for the first numbers that `generator` prints");
    } else {
        problem.command("generator", generator).set("attributes", names.join(" "));
    }
}

/// The stdout of `command`, if it succeeds within [`DEBUG_LIMIT`].
fn output_of(command: &[String]) -> Option<String> {
    let output = tempfile::NamedTempFile::new().ok()?;
    let mut process = Command::new(executable(&command[0]).ok()?);
    process.args(&command[1..]).stdin(Stdio::null()).stderr(Stdio::null());
    let mut child = process.stdout(output.reopen().ok()?).spawn().ok()?;
    let start = Instant::now();
    while child.try_wait().ok()?.is_none() && start.elapsed() < DEBUG_LIMIT {
        std::thread::sleep(Duration::from_millis(10));
    }
    _ = child.kill();
    child.wait().ok()?.success().then(|| files::read_text(output.path()))
}

/// A name for each number in the first block of lines such as `Grid size, N = 10`. Other numbers get
/// the name `_`.
fn attribute_names(debug_text: &str) -> Vec<String> {
    let parameter = files::pattern(r"(?:^|[\s,;])([A-Za-z]\w*)\s*[=:]\s*$");
    // These are the separators at which the harness splits a test into numbers.
    let between_separators = files::pattern(r"[^\s,;:=]+");
    let mut names = Vec::new();
    let is_named = |name: &String| name != "_";
    for line in debug_text.lines() {
        let start = names.len();
        for word in between_separators.find_iter(line) {
            if util::text::number(word.as_str()).is_some() {
                let name = parameter.captures(&line[..word.start()]).map(|it| it[1].to_owned());
                let is_new = |name: &String| {
                    !names.contains(name) && !files::is_among(&name.to_lowercase(), NOT_PARAMETERS)
                };
                names.push(name.filter(is_new).unwrap_or_else(|| "_".to_owned()));
            }
        }
        if names[..start].iter().any(is_named) && !names[start..].iter().any(is_named) {
            break;
        }
    }
    names.truncate(names.iter().rposition(is_named).map_or(0, |last| last + 1));
    names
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
    let pattern = files::pattern(&format!(r"\b{method}\s*\(\s*\)\s*\{{\s*return\s+([-\w]+)\s*;"));
    let values = pattern.captures_iter(sources).filter_map(|found| Some(found.get(1)?.as_str()));
    let values = BTreeSet::from_iter(values);
    values.first().copied().filter(|_| values.len() == 1)
}
