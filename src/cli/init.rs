//! `party-bench init`: writes a config for the files in this folder.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, ensure};
use harness::config::{FILE_NAME, TEMPLATE};
use harness::store::LOG_NAME;
use kit::Preset;

use super::{Status, output};
use crate::cli::console::say;

/// Write the config party-bench.toml for the contest in this folder
///
/// This command looks for your solver and for the contest's kit (the tools that the contest gives
/// you). It recognises AtCoder's tools folder, Topcoder's tester.jar, a testlib checker or
/// interactor, a Kattis problem package and pahcer_config.toml. Many kits do not say what the time
/// limit is or whether higher scores are better, so check both in the config.
///
/// If it finds a solver or tests but no kit, it drafts a config for a custom problem, with a note
/// on each guess. In an empty folder, or one with files of `party`, it writes a config for `party`.
///
/// If an AtCoder kit has no tests, the command builds and runs the kit's generator. It runs
/// Topcoder's tester once, to learn the parameters of a test. Inside a git repository, it also adds
/// party.log to .gitignore.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench init
  party-bench init --preset topcoder")]
pub(super) struct InitArgs {
    /// Kind of contest, such as atcoder or topcoder [default: detected]
    ///
    /// By default, the kind is detected from the files in this folder. With this flag, you can
    /// write the config before you have the kit, and pahcer_config.toml is ignored.
    #[arg(long, value_name = "KIND", verbatim_doc_comment)]
    preset: Option<Preset>,
    /// Replace an existing party-bench.toml
    ///
    /// Without this flag, the command stops with an error if the file exists.
    #[arg(long, verbatim_doc_comment)]
    force: bool,
}

pub(super) fn run(args: InitArgs) -> anyhow::Result<Status> {
    let path = Path::new(FILE_NAME);
    ensure!(args.force || !path.exists(), "{FILE_NAME} already exists; use --force to replace it");
    if let Some(draft) = kit::draft(args.preset, say)? {
        output::save(path, &draft.to_string())?;
        draft.notes().for_each(|note| say(&format!("note: {note}")));
        say(&format!("wrote {FILE_NAME} for {}; {}", draft.subject, draft.next_step));
    } else {
        output::save(path, TEMPLATE)?;
        if args.preset.is_none() {
            say("found no known kit; for a problem other than `party`, use \
                 `party-bench init --force --preset other`");
        }
        say(&format!(
            "wrote {FILE_NAME} for the built-in problem `party`; add your program to it, \
             then try `party-bench run`"
        ));
    }
    if std::env::current_dir()?.ancestors().any(|folder| folder.join(".git").exists()) {
        ignore_log().context("cannot write .gitignore")?;
    }
    Ok(Status::Success)
}

/// `runs/` and `party-tests/` contain their own `.gitignore`, but the log needs a rule in this folder.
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
