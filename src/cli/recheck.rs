//! `party-bench recheck`: a run's stored outputs through the checker again.

use std::fmt::Write;

use anyhow::Result;

use super::run::results;
use super::{Status, output};
use crate::harness::process::os;
use crate::harness::recheck::{Rechecked, recheck};
use crate::harness::store::{Ledger, Record, Run, Store, Verdict};
use crate::plural::counted;
use crate::{escape, report};

/// Score a run's stored outputs again, and list those that differ from their records
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  party-bench recheck
  party-bench recheck baseline --update")]
pub(super) struct Args {
    /// A run's name or folder [default: the latest]
    run: Option<String>,
    /// Correct the run's records and its copy of party.log
    #[arg(long)]
    update: bool,
    /// Print a JSON object for each job, with its score as it is now
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> Result<Status> {
    os::catch_interruptions()?;
    let store = Store::here();
    let stored = store.open_or_latest(args.run.as_deref())?;
    let ledger = args.update.then(|| Ledger::open(stored.folder())).transpose()?;
    let Rechecked { outputs, changes } = recheck(&stored)?;
    let mut now = stored.clone();
    now.absorb(changes.clone());
    if let Some(ledger) = ledger {
        changes.records().try_for_each(|(_, record)| ledger.add_record(record))?;
        output::save(&now.log_path(), &report::log(&now))?;
        results::update_bests(&now);
    }
    output::print(if args.json {
        results::json_lines(&now, now.records())?
    } else {
        describe(&stored, &changes, outputs)?
    })?;
    let status = results::status(&now);
    Ok(if changes.records().len() == 0 { status } else { Status::Failure })
}

fn describe(stored: &Run, changes: &Run, outputs: usize) -> Result<String> {
    let result = |record: &Record| match record.verdict {
        Verdict::Ok => format!("ok with {}", record.score),
        verdict => format!("{verdict} ({})", record.message),
    };
    let mut text = String::new();
    for (then, now) in changes.records().filter_map(|(job, now)| Some((stored.record(job)?, now))) {
        let repeat = if stored.manifest().repeats > 1 {
            format!(", repeat {}", now.repeat)
        } else {
            String::new()
        };
        let line = format!(
            "{} on {}{repeat}: recorded as {}, now {}",
            now.strategy,
            now.test,
            result(then),
            result(now)
        );
        writeln!(text, "{}", escape::line(&line))?;
    }
    let differing = match changes.records().len() {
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
