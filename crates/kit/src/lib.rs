//! Drafting a config from the files in the current folder: a contest's kit and a solver.
//!
//! This crate is internal to party-bench, and its API can change in any release.

mod atcoder;
mod c_project;
mod cargo;
mod custom;
mod draft;
mod files;
mod kattis;
mod languages;
mod name_pattern;
mod pahcer;
mod party;
mod printed_score;
mod settings;
mod solver;
mod test_files;
mod testlib;
mod topcoder;
mod usage;

use std::path::{Path, PathBuf};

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
    /// Any other problem: a commented config for you to complete
    Other,
}

/// The config for `preset`, or by default for the files in the current folder. Returns `None` for `party`.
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
    // A kit that is further down may be from an earlier contest.
    let found = match (atcoder.preset(), &jar) {
        (Some(preset), Some(jar)) if atcoder.depth() <= jar.iter().count() => Some(preset),
        (_, Some(_)) => Some(Preset::Topcoder),
        (preset, None) => preset,
    };
    let paths = Vec::from_iter(files::entries(usize::MAX).filter(|path| path.is_file()));
    let mut draft = match preset.or(found) {
        Some(Preset::Party) => return Ok(None),
        Some(Preset::Atcoder) => atcoder.draft(false),
        Some(Preset::AtcoderInteractive) => atcoder.draft(true),
        Some(Preset::Topcoder) => topcoder::draft(jar.as_deref(), &paths),
        Some(Preset::Other) => return Ok(Some(custom::draft(&paths))),
        None => return draft_without_preset(&paths, say),
    };
    solver::fill_table(&paths, &mut draft.solver);
    Ok(Some(draft))
}

/// The config for a folder that has no kit from AtCoder or Topcoder. Returns `None` for `party`.
fn draft_without_preset(paths: &[PathBuf], say: fn(&str)) -> Result<Option<ConfigDraft>> {
    if let Some(package) = kattis::find_package() {
        return kattis::draft(&package, paths).map(Some);
    }
    if party::is_meant(paths) {
        return Ok(None);
    }
    Ok(testlib::draft(paths).or_else(|| {
        say("found no known kit and no file of `party`, so this seems to be another problem; \
             for `party`, use `party-bench init --force --preset party`");
        Some(custom::draft(paths))
    }))
}
