//! Showing a stored job of a custom problem with the problem's own visualizer.

use std::fs;
use std::process::Command;

use anyhow::{Context as _, Result};
use harness::job::Job;
use harness::program::{BaseFolder, JobValues, Launcher};
use harness::run::rules_in_config;
use harness::store::Run;

use crate::cli::console::say;
use crate::cli::{Context, Status};

/// A folder in the store. Its files stay after the command, because a window may still be using them.
const FOLDER: &str = ".view";

/// The visualizer runs in the config's folder, so it writes its files where the user expects them.
pub(super) fn show(run: &Run, job: Job, context: &Context<'_>) -> Result<Status> {
    let manifest = run.manifest();
    let current_rules = rules_in_config(run)?;
    let rules = &manifest.rules;
    let visualizer = current_rules.as_ref().unwrap_or(rules).visualizer.as_ref().context(
        "this custom problem has no visualizer; add `visualizer = \"COMMAND {input} {output}\"` to \
         [problem] in the config",
    )?;
    let launcher = Launcher::new(visualizer, rules).context("cannot run the visualizer")?;

    let folder = &std::path::absolute(context.store.root().join(FOLDER))?;
    let (input, output) = (run.read_input(job.test)?, run.output_path(job));
    fs::create_dir_all(folder)
        .and_then(|()| fs::write(folder.join(rules.input_name()), input))
        .and_then(|()| fs::write(folder.join(rules.output_name()), fs::read(output)?))
        .with_context(|| format!("cannot write {}", folder.display()))?;

    let (test, limits) = (&*manifest.tests[job.test].name, manifest.limits);
    let spec = launcher.command(JobValues {
        rules,
        limits,
        test,
        repeat: job.repeat,
        folder,
        solver: None,
    });
    let base = BaseFolder::new(&visualizer.folder)?;
    let mut command = Command::new(spec.executable);
    command.args(&spec.words[1..]).envs(spec.environment).current_dir(base.folder());
    let status = command.status().context("cannot run the visualizer")?;
    if !status.success() {
        say(&format!("the visualizer failed: {status}"));
    }
    Ok(if status.success() { Status::Success } else { Status::Failure })
}
