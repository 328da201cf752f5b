//! `party-bench recheck`: a run's stored outputs through its judge again.

use std::fmt::Write;

use anyhow::Result;
use harness::job::Record;
use harness::judge::Verdict;
use harness::run::{Recheck, finish};
use harness::store::{Run, RunWriter};
use util::escape;
use util::plural::counted;

use super::{Context, Status, output, results};
use crate::cli::console;

/// Score a run's stored outputs again, and list those that differ from their records
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench recheck
  party-bench recheck baseline --update")]
pub(super) struct RecheckArgs {
    /// A run's name or folder [default: the latest]
    run: Option<String>,
    /// Correct the run's records and its copy of party.log
    #[arg(long)]
    update: bool,
    /// Print a JSON object for each job, with its score as it is now
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: RecheckArgs, context: &Context<'_>) -> Result<Status> {
    os::catch_interruptions()?;
    let stored = context.open_run(args.run.as_deref())?;
    let writer = args.update.then(|| RunWriter::open(stored.folder())).transpose()?;
    let recheck = Recheck::of(&stored, context)?;
    if let Some(change) = &recheck.change {
        let advice = if args.update { "" } else { "; --update keeps the new scores" };
        console::say(&format!("{change}{advice}"));
    }
    let now = recheck.applied_to(&stored);
    if let Some(writer) = writer {
        recheck.store(&writer)?;
        output::save(&now.log_path(), &report::log(&now))?;
        finish(&now, context);
    }
    let differences = recheck.differences(&stored);
    if args.json {
        results::print_records(&now)?;
    } else {
        output::print(describe(&stored, &differences, recheck.outputs)?)?;
    }
    let status = results::status(&now);
    Ok(if differences.is_empty() { status } else { Status::Failure })
}

fn describe(stored: &Run, differences: &[[&Record; 2]], outputs: usize) -> Result<String> {
    let result = |record: &Record| match record.verdict {
        Verdict::Ok => format!("ok with {}", record.score),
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
        0 => "all as recorded".to_owned(),
        count => format!("{count} not as recorded"),
    };
    writeln!(
        text,
        "{}: checked {} again, {differing}",
        escape::line(&stored.name()),
        counted(outputs, "output")
    )?;
    let failures = stored.records().filter(|(_, record)| record.verdict != Verdict::Ok).count();
    if failures > 0 {
        writeln!(text, "the run had {} that failed", counted(failures, "job"))?;
    }
    Ok(text)
}
