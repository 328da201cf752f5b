//! Showing stored jobs of a custom problem with the problem's own visualizer.

use std::path::Path;

use anyhow::Result;
use harness::job::Job;
use harness::run::Visualizer;
use harness::store::Run;
use os::interrupt;
use util::escape;

use crate::cli::console::say;
use crate::cli::{Context, Status, output};

/// An animation may write a file for each frame.
const MAX_NAMED_FILES: usize = 5;

/// The visualizer runs in the config's folder, so it writes its files where the user expects them.
pub(super) fn show(run: &Run, job: Job, context: &Context<'_>) -> Result<Status> {
    let (status, written) = Visualizer::new(run, job)?.show(&context.store)?;
    let here = std::env::current_dir().unwrap_or_default();
    for file in written.iter().take(MAX_NAMED_FILES) {
        say(&format!(
            "wrote {}",
            escape::line(&file.strip_prefix(&here).unwrap_or(file).to_string_lossy())
        ));
    }
    if written.len() > MAX_NAMED_FILES {
        say(&format!("wrote {} files in all", written.len()));
    }
    if !status.success() {
        say(&match status.code() {
            Some(code) => format!("the visualizer exited with status {code}"),
            None => format!("the visualizer was ended by {status}"),
        });
    } else if written.is_empty() {
        say("the visualizer has ended, and wrote no file in the config's folder");
    }
    Ok(if status.success() { Status::Success } else { Status::Failure })
}

/// Writes one page with the pictures of `jobs`, which are on one test.
pub(super) fn save(jobs: &[(Run, Job)], path: &Path, context: &Context<'_>) -> Result<Status> {
    os::catch_interruptions()?;
    let mut pictures = Vec::new();
    for (run, job) in jobs {
        let (solver, record) = (&run.manifest().solvers[job.solver].name, run.record(*job));
        let result = record
            .map(|it| it.valid_score().map_or(it.verdict.to_string(), |it| format!("score {it}")));
        let caption = format!("{solver} in run {}: {}", run.name(), result.unwrap_or_default());
        let picture = Visualizer::new(run, *job)?
            .picture(&context.store)
            .map_err(|error| format!("{error:#}"));
        interrupt::check()?;
        picture.as_ref().err().inspect(|error| say(&format!("{solver}: {error}")));
        pictures.push((caption, picture));
    }
    let test = &jobs[0].0.manifest().tests[jobs[0].1.test].name;
    output::save_page(path, &report::pictures_page(test, &pictures)?)?;
    Ok(if pictures.iter().all(|(_, picture)| picture.is_ok()) {
        Status::Success
    } else {
        Status::Failure
    })
}
