//! Topcoder's kit: a Java program that makes a test from a seed and runs the solver on it.

use os::syntax::with_slashes;
use walkdir::WalkDir;

use super::draft::{ConfigDraft, words};
use super::solver::is_searched;

const JAR: &str = "tester.jar";
/// Deep enough for a kit that was unpacked into a folder, inside a folder for tools.
const MAX_DEPTH: usize = 3;
/// The usual limit is 10 s of wall-clock time, which does not include the time that the tester uses.
const WALL_SECONDS: i64 = 15;

/// The path of the tester that is the fewest folders deep.
pub(super) fn find_jar() -> Option<String> {
    let entries = WalkDir::new(".").max_depth(MAX_DEPTH).sort_by_file_name().into_iter();
    let jars = entries.filter_entry(is_searched).flatten().filter(|it| it.file_name() == JAR);
    let nearest = jars.min_by_key(walkdir::DirEntry::depth)?;
    nearest.path().strip_prefix(".").ok().map(with_slashes)
}

pub(super) fn draft(jar: Option<&str>) -> ConfigDraft {
    let mut draft = ConfigDraft::new("a Topcoder kit", None);
    draft
        .top
        .set("seeds", "1-100")
        .note("cannot detect the time limit; `wall-limit` assumes 10 s, plus time for the tester")
        .set("wall-limit", WALL_SECONDS);
    if jar.is_none() {
        draft.problem.note(format!("found no {JAR}; put the contest's {JAR} in this folder"));
    }
    let jar = vec![jar.unwrap_or(JAR).to_owned()];
    let tester = [words("java -jar"), jar, words("-exec {command} -seed {test} -novis")].concat();
    draft.problem.command("tester", &tester).set("invalid-scores", vec![-1]);
    draft.ask_for_goal();
    draft
}
