//! What a run says on stderr while it works.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::store::{Job, Record, Run, Verdict};
use crate::escape;

/// After this many failures of one strategy, more would only bury the first.
const FAILURES_SHOWN: usize = 3;
const TAIL_LINES_SHOWN: usize = 10;

/// Prints a line on stderr. A closed terminal must not cost the run its results, so failure is
/// ignored.
pub(crate) fn say(message: &str) {
    let _ = io::stderr().write_all((escape::lines(message) + "\n").as_bytes());
}

/// A bar that clears itself when dropped, and draws nothing off a terminal or under `NO_COLOR`.
pub(crate) fn bar(stage: &'static str, length: usize) -> ProgressBar {
    let is_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    if is_plain || !io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let template = "{prefix:.bold} {bar:24.cyan/blue} {pos}/{len} {elapsed} {wide_msg}";
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(length as u64)
        .with_style(style)
        .with_prefix(stage)
        .with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(250));
    bar
}

/// The bar of a run's jobs, with running totals, and its failures as they happen.
pub(crate) struct Progress {
    bar: ProgressBar,
    totals: Mutex<Vec<Total>>,
}

struct Total {
    name: String,
    score: u128,
    failures: usize,
    failures_shown: usize,
}

impl Progress {
    /// Begins from the records that `run` has, with `to_come` more expected.
    pub(crate) fn new(run: &Run, to_come: usize) -> Self {
        let blank = |name: &str| Total {
            name: escape::line(name).into_owned(),
            score: 0,
            failures: 0,
            failures_shown: 0,
        };
        let mut totals: Vec<Total> =
            run.manifest().strategies.iter().map(|entrant| blank(&entrant.name)).collect();
        run.records().for_each(|(job, record)| totals[job.strategy].add(record));
        let bar = bar("jobs", run.records().len() + to_come);
        bar.set_position(run.records().len() as u64);
        Self { bar, totals: Mutex::new(totals) }
    }

    pub(crate) fn add(&self, job: Job, record: &Record) {
        let mut totals = self.totals.lock().unwrap_or_else(PoisonError::into_inner);
        let total = &mut totals[job.strategy];
        total.add(record);
        if record.verdict != Verdict::Ok {
            total.failures_shown += 1;
            if total.failures_shown <= FAILURES_SHOWN {
                self.say(&describe_failure(record));
            } else if total.failures_shown == FAILURES_SHOWN + 1 {
                self.say(&format!(
                    "{} fails again; party.log, --json and `report` list every failure",
                    total.name
                ));
            }
        }
        if !self.bar.is_hidden() {
            let failures: usize = totals.iter().map(|total| total.failures).sum();
            let scores: String =
                totals.iter().map(|total| format!(" | {} {}", total.name, total.score)).collect();
            self.bar.set_message(format!("{failures} failed{scores}"));
            self.bar.inc(1);
        }
    }

    /// Shows how the work stands: at the head of the bar, or as a line where there is no bar.
    pub(crate) fn status(&self, status: &str) {
        if self.bar.is_hidden() { say(status) } else { self.bar.set_prefix(status.to_owned()) }
    }

    /// Prints a line above the bar.
    fn say(&self, message: &str) {
        self.bar.suspend(|| say(message));
    }
}

impl Total {
    fn add(&mut self, record: &Record) {
        self.score += u128::from(record.score);
        self.failures += usize::from(record.verdict != Verdict::Ok);
    }
}

fn describe_failure(record: &Record) -> String {
    let Record { strategy, test, verdict, message, .. } = record;
    let mut text =
        escape::line(&format!("{strategy} on {test}: {verdict}: {message}")).into_owned();
    for (stream, tail) in [("stdout", &record.stdout), ("stderr", &record.stderr)] {
        let lines: Vec<&str> = tail.trim_end().lines().collect();
        for line in &lines[lines.len().saturating_sub(TAIL_LINES_SHOWN)..] {
            text += &format!("\n  {stream} | {line}");
        }
    }
    text
}
