//! `party-bench recheck`: scores a run's stored outputs again.

use std::fmt::Write;

use anyhow::Result;
use harness::job::Record;
use harness::judge::Verdict;
use harness::run::{Recheck, finish};
use harness::store::{Run, RunWriter};
use report::{Summary, TuningResult};
use util::escape;
use util::plural::counted;

use super::{Context, Status, output, results};
use crate::cli::console;

/// Score the stored outputs of a run again
///
/// Use this command after you change the scorer. It runs no solver. It lists each job whose score
/// or verdict differs from the stored result. Scores that came from a tester or from the solver
/// itself cannot be computed again; they need a new run.
///
/// The exit status is 1 if a result differs, or if the run has a failed job.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench recheck
  party-bench recheck baseline --update")]
pub(super) struct RecheckArgs {
    /// Run to score again, by name or folder [default: the latest]
    ///
    /// The run must still have its outputs, which `party-bench clean` removes.
    #[arg(verbatim_doc_comment)]
    run: Option<String>,
    /// Store the new scores in the run
    ///
    /// This corrects the run's results and its own copy of party.log. A tuning that is still
    /// searching is updated only if its scores stay the same. Without this flag, the run is not
    /// changed.
    #[arg(long, verbatim_doc_comment)]
    update: bool,
    /// Print one line of JSON for each job, with its new score
    ///
    /// All jobs are printed. By default, only the jobs whose results differ are listed, as text.
    #[arg(long, verbatim_doc_comment)]
    json: bool,
}

pub(super) fn run(args: RecheckArgs, context: &Context<'_>) -> Result<Status> {
    os::catch_interruptions()?;
    let mut stored = context.open_run(args.run.as_deref())?;
    let writer = args.update.then(|| RunWriter::open(stored.folder())).transpose()?;
    if writer.is_some() {
        // Another process may have added records before the run was locked.
        stored = Run::open(stored.folder())?;
    }
    let recheck = Recheck::of(&stored, context)?;
    if let Some(change) = &recheck.change {
        let advice = if args.update { "" } else { "; add --update to store the new scores" };
        console::say(&format!("{change}{advice}"));
    }
    let now = recheck.applied_to(&stored);
    if let Some(writer) = writer {
        let updated = recheck.store(&stored, &writer, context)?;
        finish(&updated, context);
        let log = match TuningResult::of(&updated) {
            Some(tuning) => {
                report::tuning_summary(&tuning).text() + &report::tuning_code(&tuning, None)
            }
            None => report::log(&Summary::new(&updated, &context.store)),
        };
        output::save(&updated.log_path(), &log)?;
    }
    let differences = recheck.differences(&stored);
    if args.json {
        results::print_records(&now, None)?;
    } else {
        output::print(describe(&stored, &differences, recheck.outputs)?)?;
    }
    let status = results::status(&now);
    Ok(if differences.is_empty() { status } else { Status::Failure })
}

fn describe(stored: &Run, differences: &[[&Record; 2]], outputs: usize) -> Result<String> {
    let result = |record: &Record| match record.verdict {
        Verdict::Ok => format!("ok with score {}", record.score),
        verdict => format!("{verdict} ({})", record.message),
    };
    let mut text = String::new();
    for [then, now] in differences {
        let repeat = if stored.manifest().repeats > 1 {
            format!(", repeat {}", now.repeat)
        } else {
            String::new()
        };
        let line = format!(
            "{} on {}{repeat}: recorded as {}, now {}",
            now.solver,
            now.test,
            result(then),
            result(now)
        );
        writeln!(text, "{}", escape::line(&line))?;
    }
    let differing = match differences.len() {
        0 => "all results are as recorded".to_owned(),
        count => format!("{} changed", counted(count, "result")),
    };
    writeln!(
        text,
        "{}: checked {} again; {differing}",
        escape::line(&stored.name()),
        counted(outputs, "output")
    )?;
    let failures = stored.records().filter(|(_, record)| record.verdict != Verdict::Ok).count();
    if failures > 0 {
        writeln!(text, "the run had {}", counted(failures, "failed job"))?;
    }
    Ok(text)
}
