//! `party-bench init`: a commented config to start from.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, ensure};

use super::{Status, output};
use crate::console::say;
use crate::harness::config::{FILE_NAME, TEMPLATE};

/// `runs/` and `party-tests/` hide themselves from git; a single file cannot.
const IGNORE_RULE: &str = "/party.log";

/// Write a commented party-bench.toml, and have git ignore party.log
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  party-bench init")]
pub(super) struct Args {
    /// Replace an existing party-bench.toml
    #[arg(long)]
    force: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let path = Path::new(FILE_NAME);
    ensure!(args.force || !path.exists(), "{FILE_NAME} exists already; --force replaces it");
    output::save(path, TEMPLATE)?;
    say(&format!("wrote {FILE_NAME}; declare your program in it, then try `party-bench run`"));
    if std::env::current_dir()?.ancestors().any(|folder| folder.join(".git").exists()) {
        ignore_log().context("cannot write .gitignore")?;
    }
    Ok(Status::Success)
}

fn ignore_log() -> io::Result<()> {
    let mut file = File::options().read(true).append(true).create(true).open(".gitignore")?;
    let mut rules = Vec::new();
    io::copy(&mut file, &mut rules)?;
    let rules = String::from_utf8_lossy(&rules);
    if !rules.lines().any(|rule| [IGNORE_RULE, &IGNORE_RULE[1..]].contains(&rule.trim_end())) {
        let line_end = if rules.is_empty() || rules.ends_with('\n') { "" } else { "\n" };
        writeln!(file, "{line_end}{IGNORE_RULE}")?;
        say(&format!("added {IGNORE_RULE} to .gitignore"));
    }
    Ok(())
}
