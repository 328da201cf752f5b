//! Drafting a config from the files in the current folder: a contest's kit and a solver.
//!
//! This crate is internal to party-bench, and its API can change in any release.

mod atcoder;
mod cargo;
mod draft;
mod languages;
mod pahcer;
mod solver;
mod topcoder;

use std::path::Path;

use anyhow::Result;
use atcoder::AtCoderKit;
pub use draft::ConfigDraft;

/// A kind of contest.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Preset {
    /// An AtCoder kit in tools/, with the scorer `vis`
    Atcoder,
    /// An AtCoder kit in tools/, with a `tester` for an interactive problem
    AtcoderInteractive,
    /// A Topcoder kit with tester.jar, where each test is a seed
    Topcoder,
    /// The built-in problem `party`
    Party,
    /// Any other problem: a commented template for you to fill in
    Other,
}

/// The config for `preset`, or by default for the kit in the current folder. Returns `None` for `party`.
///
/// This may run the kit's generator, because a config is useless without tests. `say` gets one line
/// about each step that the user would not expect.
pub fn draft(preset: Option<Preset>, say: fn(&str)) -> Result<Option<ConfigDraft>> {
    if Path::new(pahcer::FILE_NAME).exists() {
        match preset {
            None => return pahcer::draft(say).map(Some),
            Some(Preset::Party) => {}
            Some(_) => say(&format!("ignoring {}, because --preset is given", pahcer::FILE_NAME)),
        }
    }
    let (atcoder, jar) = (AtCoderKit::find(say), topcoder::find_jar());
    let found = atcoder.preset().or(jar.as_ref().map(|_| Preset::Topcoder));
    let mut draft = match preset.or(found) {
        None | Some(Preset::Party) => return Ok(None),
        Some(Preset::Atcoder) => atcoder.draft(false),
        Some(Preset::AtcoderInteractive) => atcoder.draft(true),
        Some(Preset::Topcoder) => topcoder::draft(jar.as_deref()),
        Some(Preset::Other) => template(),
    };
    solver::fill_table(&mut draft.solver);
    Ok(Some(draft))
}

fn template() -> ConfigDraft {
    let mut draft = ConfigDraft::new("a custom problem", None);
    draft
        .top
        .note("cannot detect where the tests are; set `dir` to their folder")
        .set("dir", "tests");
    draft.top.offer("seeds", "1-100", "instead of `dir`: each test is a seed, passed as {test}");
    draft.offer_time_limit();
    draft
        .problem
        .offer("files", "*.txt", "which files in `dir` are tests")
        .note("cannot detect how an output is scored; set `score` to your scorer's command")
        .set("score", "./scorer {input} {output}")
        .offer("tester", "./tester {command}", "instead of `score`: a judge that starts the solver")
        .offer("score-from", "solver", "instead of `score`: trust the score that the solver prints")
        .offer("build", "g++ -O2 -o scorer scorer.cpp", "builds the scorer or the tester")
        .offer("score-pattern", r"Cost: (\d+)", "needed unless the score is `Score = N` or just N")
        .offer("invalid-scores", vec![0], "scores that mean that the output is invalid")
        .offer("input-file", "task.in", "the solver reads this file instead of stdin")
        .offer("output-file", "task.out", "the solver writes this file instead of stdout")
        .offer("points", "rank", "how scores become points: ratio, squared, rank or sum")
        .offer("visualizer", "./draw {input} {output}", "the command that `party-bench view` runs");
    draft.offer_attributes();
    draft.ask_for_goal();
    draft
}
