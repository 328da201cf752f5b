//! What a run says on stderr while it works.

use std::sync::{Mutex, PoisonError};

use indicatif::ProgressBar;

use super::record::{Job, Record};
use crate::console::{self, say};
use crate::escape;
use crate::harness::judge::{Score, Verdict};
use crate::harness::solvers::Solver;

/// After this many failures of one solver, more would only bury the first.
const FAILURES_SHOWN: usize = 3;
const TAIL_LINES_SHOWN: usize = 10;

/// The bar of a run's jobs, with running totals, and its failures as they happen.
pub(crate) struct Progress {
    bar: ProgressBar,
    totals: Mutex<Vec<Total>>,
}

struct Total {
    name: String,
    score: Score,
    failures: usize,
    failures_shown: usize,
}

impl Progress {
    /// Begins from the records of the jobs that are `done`, with `to_come` more expected.
    pub(crate) fn new<'run>(
        solvers: &[Solver],
        done: impl Iterator<Item = (Job, &'run Record)>,
        to_come: usize,
    ) -> Self {
        let blank = |name: &str| Total {
            name: escape::line(name).into_owned(),
            score: Score::ZERO,
            failures: 0,
            failures_shown: 0,
        };
        let mut totals: Vec<Total> = solvers.iter().map(|solver| blank(&solver.name)).collect();
        let done = done.filter(|(_, record)| record.is_final());
        let done = done.map(|(job, record)| totals[job.solver].add(record)).count();
        let bar = console::bar("jobs", done + to_come);
        bar.set_position(done as u64);
        Self { bar, totals: Mutex::new(totals) }
    }

    /// Shows nothing of the jobs.
    pub(crate) fn silent() -> Self {
        Self { bar: ProgressBar::hidden(), totals: Mutex::default() }
    }

    pub(crate) fn add(&self, job: Job, record: &Record) {
        let mut totals = self.totals.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(total) = totals.get_mut(job.solver) else { return };
        total.add(record);
        if record.verdict != Verdict::Ok {
            total.failures_shown += 1;
            if total.failures_shown <= FAILURES_SHOWN {
                self.say(&describe_failure(record));
            } else if total.failures_shown == FAILURES_SHOWN + 1 {
                self.say(&format!(
                    "{} fails again; the log, --json and `report` list every failure",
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
        self.score = self.score + record.score;
        self.failures += usize::from(record.verdict != Verdict::Ok);
    }
}

fn describe_failure(record: &Record) -> String {
    let Record { solver, test, verdict, message, .. } = record;
    let mut text = escape::line(&format!("{solver} on {test}: {verdict}: {message}")).into_owned();
    for (stream, tail) in [("stdout", &record.stdout), ("stderr", &record.stderr)] {
        let lines: Vec<&str> = tail.trim_end().lines().collect();
        for line in &lines[lines.len().saturating_sub(TAIL_LINES_SHOWN)..] {
            text += &format!("\n  {stream} | {line}");
        }
    }
    text
}
