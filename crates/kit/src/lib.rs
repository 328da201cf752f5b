//! Drafting a config from what lies in the current folder: a contest's kit, and a solver.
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
    /// tools/ with the scorer `vis`
    Atcoder,
    /// tools/ with a `tester`
    AtcoderInteractive,
    /// tester.jar, and seeds for tests
    Topcoder,
    /// The built-in problem
    Party,
    /// A commented problem to fill in
    Other,
}

/// The config for `preset`, or without one for the kit that is here. `None` stands for `party`.
///
/// It may run the kit's generator, since a config is of no use without tests. `say` gets a line about
/// each step that the user would not expect.
pub fn draft(preset: Option<Preset>, say: fn(&str)) -> Result<Option<ConfigDraft>> {
    if Path::new(pahcer::FILE_NAME).exists() {
        match preset {
            None => return pahcer::draft(say).map(Some),
            Some(Preset::Party) => {}
            Some(_) => say(&format!("{} is not read under --preset", pahcer::FILE_NAME)),
        }
    }
    let (atcoder, jar) = (AtCoderKit::find(say), topcoder::find_jar());
    let found = atcoder.preset().or(jar.as_ref().map(|_| Preset::Topcoder));
    let mut draft = match preset.or(found) {
        None | Some(Preset::Party) => return Ok(None),
        Some(Preset::Atcoder) => atcoder.draft(false),
        Some(Preset::AtcoderInteractive) => atcoder.draft(true),
        Some(Preset::Topcoder) => topcoder::draft(jar.as_deref()),
        Some(Preset::Other) => blank(),
    };
    solver::declare(&mut draft.solver);
    Ok(Some(draft))
}

fn blank() -> ConfigDraft {
    let mut draft = ConfigDraft::new("a problem of your own", None);
    draft.top.doubt("cannot tell where the tests are; correct `dir`").set("dir", "tests");
    draft.top.offer("seeds", "1-100", "in place of `dir`: tests that are only a number, {test}");
    draft.offer_time_limit();
    draft
        .problem
        .offer("files", "*.txt", "which files are tests")
        .doubt("cannot tell how an output is scored; correct `score`")
        .set("score", "./scorer {input} {output}")
        .offer("tester", "./tester {command}", "in its place: it runs the solver itself")
        .offer("score-from", "solver", "in its place: trust what the solver prints")
        .offer("build", "g++ -O2 -o scorer scorer.cpp", "for the scorer or the tester")
        .offer("score-pattern", r"Cost: (\d+)", "if it prints no `Score = N` or bare number")
        .offer("invalid-scores", vec![0], "what it prints for a broken output")
        .offer("input-file", "task.in", "in place of stdin")
        .offer("output-file", "task.out", "in place of stdout")
        .offer("points", "rank", "or ratio, squared, sum")
        .offer("visualizer", "./draw {input} {output}", "for `party-bench view`");
    draft.offer_attributes();
    draft.ask_for_goal();
    draft
}
