//! `party-bench init`: a config for the kit in this folder, or a commented one for `party`.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, ensure};
use harness::config::{FILE_NAME, TEMPLATE};
use harness::store::LOG_NAME;
use kit::Preset;

use super::{Status, output};
use crate::cli::console::say;

/// Write a party-bench.toml for the contest's kit in this folder, or else for `party`
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench init
  party-bench init --preset topcoder

It recognises tools/, tester.jar and pahcer_config.toml. If tools/in has no tests, it builds and
runs the kit's generator. Inside a git repository it has git ignore party.log.")]
pub(super) struct InitArgs {
    /// The kind of contest [default: that of the kit in this folder]
    #[arg(long, value_name = "KIND")]
    preset: Option<Preset>,
    /// Replace an existing party-bench.toml
    #[arg(long)]
    force: bool,
}

pub(super) fn run(args: InitArgs) -> anyhow::Result<Status> {
    let path = Path::new(FILE_NAME);
    ensure!(args.force || !path.exists(), "{FILE_NAME} exists already; --force replaces it");
    if let Some(draft) = kit::draft(args.preset, say)? {
        output::save(path, &draft.to_string())?;
        draft.doubts().for_each(|doubt| say(&format!("note: {doubt}")));
        say(&format!("wrote {FILE_NAME} for {}; try `party-bench run`", draft.subject));
    } else {
        output::save(path, TEMPLATE)?;
        say(&format!("wrote {FILE_NAME}; declare your program in it, then try `party-bench run`"));
    }
    if std::env::current_dir()?.ancestors().any(|folder| folder.join(".git").exists()) {
        ignore_log().context("cannot write .gitignore")?;
    }
    Ok(Status::Success)
}

/// `runs/` and `party-tests/` hide themselves from git; a single file cannot.
fn ignore_log() -> io::Result<()> {
    let wanted = format!("/{LOG_NAME}");
    let mut file = File::options().read(true).append(true).create(true).open(".gitignore")?;
    let mut rules = Vec::new();
    io::copy(&mut file, &mut rules)?;
    let rules = String::from_utf8_lossy(&rules);
    if !rules.lines().any(|rule| [&wanted, LOG_NAME].contains(&rule.trim_end())) {
        let line_end = if rules.is_empty() || rules.ends_with('\n') { "" } else { "\n" };
        writeln!(file, "{line_end}{wanted}")?;
        say(&format!("added {wanted} to .gitignore"));
    }
    Ok(())
}
