//! What a run leaves behind: `party.log`, the best scores, and its results on stdout.

use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result};
use serde::Serialize;

use crate::cli::{Status, output};
use crate::harness::best::Bests;
use crate::harness::process::os;
use crate::harness::store::{Job, Record, Run, Store, Verdict};
use crate::problem::Score;
use crate::{escape, report};

pub(in crate::cli) const LOG: &str = "party.log";

/// Fails now, not after the last job, if the log could not be written.
pub(in crate::cli) fn check_log() -> Result<()> {
    let log = Path::new(LOG);
    let replaceable = |folder: &Path| tempfile::tempfile_in(folder).map(drop);
    match os::check_writable(log) {
        Err(error) if error.kind() == ErrorKind::NotFound => replaceable(Path::new(".")),
        Ok(()) if log.is_file() => {
            log.canonicalize().and_then(|file| replaceable(file.parent().unwrap_or(&file)))
        }
        other => other,
    }
    .with_context(|| format!("cannot write {LOG}"))
}

/// Publishes a run whose work has ended, and gives the status that its results earn.
pub(in crate::cli) fn publish(run: &Run, json: bool) -> Result<Status> {
    std::thread::scope(|scope| {
        scope.spawn(|| update_bests(run));
        write_and_print(run, json)
    })?;
    let kept = run.folder().display().to_string();
    output::note(format_args!("wrote {LOG}; the run is kept in {}", escape::line(&kept)));
    Ok(status(run))
}

/// Like [`publish`] for a run that was stopped, whose user is waiting to leave.
pub(super) fn publish_unfinished(run: &Run, json: bool) -> Result<()> {
    write_and_print(run, json)?;
    status(run);
    output::note(format_args!("wrote {LOG} for the jobs that finished"));
    Ok(())
}

fn write_and_print(run: &Run, json: bool) -> Result<()> {
    let log = report::log(run);
    output::save(&run.log_path(), &log)?;
    output::save(Path::new(LOG), &log)?;
    output::print(if json { json_lines(run, run.records())? } else { report::summary(run) })
}

/// The run itself is safe by now, so a failure here is only a warning.
pub(in crate::cli) fn update_bests(run: &Run) {
    if let Err(error) = Bests::of(&Store::here()).update(run) {
        output::warn(format_args!("the best scores are not updated: {error}"));
    }
}

/// Also says, on stderr where no option hides it, which scores exceed their bounds.
pub(in crate::cli) fn status(run: &Run) -> Status {
    let exceeded = report::exceeded_bounds(run);
    for message in &exceeded {
        output::note(format_args!("ERROR: {}", escape::line(message)));
    }
    let is_well =
        exceeded.is_empty() && run.records().all(|(_, record)| record.verdict == Verdict::Ok);
    if is_well { Status::Success } else { Status::Failure }
}

/// A line of JSON for each record.
pub(in crate::cli) fn json_lines<'run>(
    run: &Run,
    records: impl Iterator<Item = (Job, &'run Record)>,
) -> Result<String> {
    #[derive(Serialize)]
    struct Line<'run> {
        #[serde(flatten)]
        record: &'run Record,
        #[serde(skip_serializing_if = "Option::is_none")]
        bound: Option<Score>,
        #[serde(skip_serializing_if = "Option::is_none")]
        output: Option<String>,
        run: String,
    }
    let line = |(job, record): (Job, _)| {
        let output = Some(run.output_path(job))
            .filter(|path| path.exists())
            .map(|path| path.display().to_string());
        Ok(serde_json::to_string(&Line {
            record,
            bound: run.bound(job.test),
            output,
            run: run.name(),
        })? + "\n")
    };
    records.map(line).collect()
}
