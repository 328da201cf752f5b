//! How a run is shown when its work has ended: the log, stdout and the exit status.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use harness::job::{Job, Record};
use harness::judge::{Score, Verdict};
use harness::store::{LOG_NAME, Run, Store};
use report::{Analysis, Baseline, JobStanding, Scope, Summary};
use serde::Serialize;
use util::escape;

use super::{Status, output};
use crate::cli::console::{self, say};

/// Checks that the log can be written, so that a run fails at its start and not after its last job.
pub(super) fn check_log() -> Result<()> {
    let log = Path::new(LOG_NAME);
    let replaceable = |folder: &Path| tempfile::tempfile_in(folder).map(drop);
    match os::check_writable(log) {
        Err(error) if error.kind() == ErrorKind::NotFound => replaceable(Path::new(".")),
        Ok(()) if log.is_file() => {
            log.canonicalize().and_then(|file| replaceable(file.parent().unwrap_or(&file)))
        }
        other => other,
    }
    .with_context(|| format!("cannot write {LOG_NAME}"))
}

/// Writes the log and prints the results of a run that has ended, with its comparison against any
/// `baseline`. Returns the exit status.
pub(super) fn publish(
    run: &Run,
    baseline: Option<&str>,
    json: bool,
    store: &Store,
) -> Result<Status> {
    write_and_print(run, baseline, json, store)?;
    let gap = baseline.and_then(|name| {
        let mut runs = vec![run.clone()];
        Baseline::find(name, &mut runs, store).ok()?.advice_on_gap(&runs)
    });
    gap.inspect(|advice| say(&escape::line(advice)));
    let folder = run.folder().display().to_string();
    say(&format!("wrote {LOG_NAME}; the run is stored in {}", escape::line(&folder)));
    Ok(status(run))
}

/// Like [`publish`] for a run that was stopped.
pub(super) fn publish_unfinished(run: &Run, json: bool, store: &Store) -> Result<()> {
    write_and_print(run, None, json, store)?;
    status(run);
    say(&format!("wrote {LOG_NAME} for the jobs that finished"));
    Ok(())
}

/// Prints the comparison of `run` with its baseline, on stderr if `json` is set.
pub(super) fn show_against(run: &Run, baseline: &str, json: bool, store: &Store) -> Result<()> {
    let text = against(run, baseline, store, |analysis| report::against_baseline(analysis).text())?;
    if json {
        say(text.trim_end());
        return Ok(());
    }
    output::print(format_args!("\n{text}"))
}

/// The text that `describe` makes of the comparison of `run` with its baseline.
fn against(
    run: &Run,
    baseline: &str,
    store: &Store,
    describe: impl Fn(&Analysis) -> String,
) -> Result<String> {
    let mut runs = vec![run.clone()];
    let scope =
        Scope { baseline: Some(Baseline::find(baseline, &mut runs, store)?), ..Scope::default() };
    Ok(describe(&Analysis::new(&runs, &scope, &[])?))
}

/// Writes the log both to the run's folder and to the current folder.
pub(super) fn save_log(run: &Run, log: &str) -> Result<()> {
    output::save(&run.log_path(), log)?;
    output::save(Path::new(LOG_NAME), log)
}

fn write_and_print(run: &Run, baseline: Option<&str>, json: bool, store: &Store) -> Result<()> {
    let summary = Summary::new(run, store);
    save_log(run, &report::log(&summary))?;
    if json {
        print_records(run, Some(&summary))?;
        return baseline.map_or(Ok(()), |name| show_against(run, name, json, store));
    }
    let compared =
        baseline.map(|name| against(run, name, store, |it| report::summary(&summary, Some(it))));
    match compared {
        Some(Ok(text)) => output::print(text),
        // The baseline may have been deleted during the run.
        other => output::print(report::summary(&summary, None)).and(other.transpose().map(drop)),
    }
}

/// Returns the exit status. Also prints each score over its bound, on stderr so that no flag hides it.
pub(super) fn status(run: &Run) -> Status {
    let exceeded = report::exceeded_bounds(run);
    for message in &exceeded {
        say(&format!("ERROR: {}", escape::line(message)));
    }
    let is_ok =
        exceeded.is_empty() && run.records().all(|(_, record)| record.verdict == Verdict::Ok);
    if is_ok { Status::Success } else { Status::Failure }
}

/// Prints a line of JSON for each record, and prints the warnings about the run on stderr.
pub(super) fn print_records(run: &Run, summary: Option<&Summary>) -> Result<()> {
    report::warnings(run).iter().for_each(console::warn);
    print_jobs(run, summary, run.records().map(|(job, _)| (job, None)))
}

/// Prints a line of JSON for each of `jobs` that has a record, with the job's command if it is given.
pub(super) fn print_jobs(
    run: &Run,
    summary: Option<&Summary>,
    jobs: impl Iterator<Item = (Job, Option<String>)>,
) -> Result<()> {
    #[derive(Serialize)]
    struct JobLine<'run> {
        #[serde(flatten)]
        record: &'run Record,
        #[serde(skip_serializing_if = "Option::is_none")]
        bound: Option<Score>,
        #[serde(skip_serializing_if = "Option::is_none")]
        output: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        stderr_file: Option<String>,
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        unchecked: bool,
        run: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        command: Option<String>,
        #[serde(flatten)]
        standing: Option<JobStanding<'run>>,
    }
    let stored = |path: PathBuf| path.exists().then(|| path.display().to_string());
    output::print_with(|stdout| {
        for (job, command) in jobs {
            let Some(record) = run.record(job) else { continue };
            let line = JobLine {
                record,
                bound: run.bound(job.test),
                output: stored(run.output_path(job)),
                stderr_file: stored(run.stderr_path(job)),
                unchecked: run.manifest().rules.protocol().is_unchecked,
                run: run.name(),
                command,
                standing: summary.map(|summary| summary.standing(job)),
            };
            serde_json::to_writer(&mut *stdout, &line)?;
            writeln!(stdout)?;
        }
        Ok(())
    })
}
