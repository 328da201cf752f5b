//! A run's progress on stderr. A terminal gets a row for each job, above a bar with the means so far.
//! Any other stream gets only the first failures.

use std::time::{Duration, Instant};

use harness::job::{Job, Record};
use harness::judge::{Score, Verdict};
use harness::store::{Bests, Run};
use indicatif::ProgressBar;
use report::figures::{self, or_absent};
use report::{Colour, Placing, Standings, failures};
use unicode_width::UnicodeWidthStr;
use util::escape;
use util::hash::ContentHash;
use util::plural::counted;

use crate::cli::console;

/// Only this many failures of each strategy are described, so that the first stays easy to find.
const FAILURES_DESCRIBED: usize = 3;
/// In a run of at most this many jobs, every job gets a row, however fast the jobs are.
const MAX_JOBS_WITHOUT_RATE_LIMIT: usize = 300;
/// A larger run prints up to this many rows at once, and then one row in each `ROW_INTERVAL`. Failures
/// and new best scores share a separate limit of the same size.
const BURST: u32 = 30;
const ROW_INTERVAL: Duration = Duration::from_millis(100);
/// How many strategies' means fit in the bar.
const MEANS_SHOWN: usize = 6;
const DECIMALS: usize = 3;
const SCORE_WIDTH: usize = 12;
/// A longer name shifts only its own row, instead of widening the column for all rows.
const MAX_NAME_WIDTH: usize = 32;

pub(super) struct LiveView {
    pub(super) bar: ProgressBar,
    /// The strategies' names, escaped.
    solvers: Vec<String>,
    tests: Vec<ContentHash>,
    /// The widths of the columns for the job's number, the test and the strategy.
    widths: [usize; 3],
    has_repeats: bool,
    /// `None` if stderr is not a terminal.
    standings: Option<Standings>,
    done: usize,
    failed: usize,
    new_bests: usize,
    /// For each strategy, the number of failures since this view was created.
    failures_seen: Vec<usize>,
    /// One limit for ordinary rows, and one for failures and new bests. `None` if every job gets a row.
    rate_limits: Option<[RateLimit; 2]>,
    rows: usize,
    without_row: usize,
}

/// A leaky bucket. It holds the time at which the intervals of all the rows so far will have passed.
#[derive(Clone, Copy)]
struct RateLimit(Instant);

impl RateLimit {
    fn allows(&mut self, now: Instant) -> bool {
        let is_allowed = self.0 < now + ROW_INTERVAL * BURST;
        if is_allowed {
            self.0 = self.0.max(now) + ROW_INTERVAL;
        }
        is_allowed
    }
}

impl LiveView {
    /// Starts with the jobs that `run` has finished, and expects `remaining_jobs` more jobs.
    pub(super) fn new(run: &Run, bests: Bests, remaining_jobs: usize) -> Self {
        let manifest = run.manifest();
        let done = || run.records().filter(|(_, record)| record.is_final());
        let (has_repeats, total) = (manifest.repeats > 1, done().count() + remaining_jobs);
        let solvers =
            Vec::from_iter(manifest.solvers.iter().map(|it| escape::line(&it.name).into()));
        let widest = |names: &mut dyn Iterator<Item = &String>, heading: &str| {
            names.map(|name| name.width()).fold(heading.len(), usize::max).min(MAX_NAME_WIDTH)
        };
        let repeat_width = if has_repeats { format!(" #{}", manifest.repeats).len() } else { 0 };
        let mut view = Self {
            bar: console::bar("jobs", total),
            widths: [
                total.to_string().len().max("job".len()),
                widest(&mut manifest.tests.iter().map(|test| &test.name), "test") + repeat_width,
                widest(&mut solvers.iter(), "strategy"),
            ],
            tests: manifest.tests.iter().map(|test| test.hash).collect(),
            has_repeats,
            standings: console::is_terminal().then(|| Standings::new(run, bests)),
            done: 0,
            failed: 0,
            new_bests: 0,
            failures_seen: vec![0; solvers.len()],
            rate_limits: (remaining_jobs > MAX_JOBS_WITHOUT_RATE_LIMIT)
                .then(|| [RateLimit(Instant::now()); 2]),
            rows: 0,
            without_row: 0,
            solvers,
        };
        for (job, record) in done() {
            view.count(job, record);
        }
        view.update_bar();
        view
    }

    fn count(&mut self, job: Job, record: &Record) -> Option<Placing> {
        self.done += 1;
        self.failed += usize::from(record.verdict != Verdict::Ok);
        let standings = self.standings.as_mut()?;
        let placing = match record.verdict {
            Verdict::JudgeError => Placing { points: None, beaten: None },
            _ => standings.add(self.tests[job.test], job.solver, record.valid_score()),
        };
        self.new_bests += usize::from(placing.beaten.is_some());
        Some(placing)
    }

    fn update_bar(&self) {
        let Some(standings) = self.standings.as_ref().filter(|_| !self.bar.is_hidden()) else {
            return;
        };
        let mut parts = vec![format!("{} failed", self.failed)];
        parts.extend((self.new_bests > 0).then(|| counted(self.new_bests, "new best")));
        let mut message = parts.join(", ");
        for (name, total) in self.solvers.iter().zip(&standings.totals).take(MEANS_SHOWN) {
            let points = total.mean_points().map(|mean| figures::share(mean, DECIMALS) + " points");
            let score = total.mean_score().filter(|_| self.solvers.len() == 1);
            let score = score.map(|mean| format!("mean score {}", figures::rounded(mean)));
            let means = Vec::from_iter(points.into_iter().chain(score));
            message += &format!(" | {name} {}", means.join(", "));
        }
        self.bar.set_message(message);
        self.bar.set_position(self.done as u64);
    }

    /// The cells are the job's number, test, strategy, score, points, mean points, time and remark.
    fn line(&self, [number, test, solver, score, points, mean, time, remark]: [&str; 8]) -> String {
        let [number_width, test_width, solver_width] = self.widths;
        let padded = |text: &str, width: usize| {
            text.to_owned() + &" ".repeat(width.saturating_sub(text.width()))
        };
        let (test, solver) = (padded(test, test_width), padded(solver, solver_width));
        let line = format!(
            "{number:>number_width$}  {test}  {solver}  {score:>SCORE_WIDTH$}  {points:>7}  {mean:>11}  {time:>6}  {remark}"
        );
        line.trim_end().to_owned()
    }

    fn row(&self, job: Job, record: &Record, placing: &Placing) -> String {
        let mut test = escape::line(&record.test).into_owned();
        test.extend(self.has_repeats.then(|| format!(" #{}", record.repeat)));
        let mean = self.standings.as_ref().and_then(|it| it.totals[job.solver].mean_points());
        let (colour, remark) = match placing.beaten {
            _ if record.verdict != Verdict::Ok => (Some(Colour::Bad), "FAILED".to_owned()),
            Some(beaten) => {
                (Some(Colour::Good), format!("new best, {}", gain(record.score, beaten)))
            }
            None if record.reused.is_some() => (Some(Colour::Faint), "reused".to_owned()),
            None => {
                (None, record.starved_ms.map_or("", |_| "starved (waited for a core)").to_owned())
            }
        };
        let line = self.line([
            &self.done.to_string(),
            &test,
            &self.solvers[job.solver],
            &record.valid_score().map_or_else(|| record.verdict.to_string(), figures::sum),
            &or_absent(placing.points, |points| figures::share(points, DECIMALS)),
            &or_absent(mean, |mean| figures::share(mean, DECIMALS)),
            &figures::seconds(record.cpu_ms as f64),
            &remark,
        ]);
        colour.map_or_else(|| line.clone(), |colour| self.paint(colour, &line))
    }

    fn paint(&self, colour: Colour, text: &str) -> String {
        if self.bar.is_hidden() { text.to_owned() } else { colour.paint(text) }
    }

    /// Prints lines that are escaped already, above the bar.
    fn print(&self, lines: &[String]) {
        if !lines.is_empty() {
            self.bar.suspend(|| console::say_raw(&lines.join("\n")));
        }
    }

    pub(super) fn add(&mut self, job: Job, record: &Record) {
        let mut lines = Vec::new();
        let has_failed = record.verdict != Verdict::Ok;
        self.failures_seen[job.solver] += usize::from(has_failed);
        let nth_failure = if has_failed { self.failures_seen[job.solver] } else { 0 };
        let is_described = (1..=FAILURES_DESCRIBED).contains(&nth_failure);
        if let Some(placing) = self.count(job, record) {
            let kind = usize::from(has_failed || placing.beaten.is_some());
            let allows =
                |rate_limits: &mut [RateLimit; 2]| rate_limits[kind].allows(Instant::now());
            if is_described || self.rate_limits.as_mut().is_none_or(allows) {
                let headings =
                    ["job", "test", "strategy", "score", "points", "mean points", "CPU s", ""];
                lines.extend(
                    (self.rows == 0).then(|| self.paint(Colour::Bold, &self.line(headings))),
                );
                lines.push(self.row(job, record, &placing));
                let message = record.message.lines().filter(|_| is_described);
                lines.extend(message.map(|line| format!("    {}", escape::line(line))));
                self.rows += 1;
            } else {
                self.without_row += 1;
            }
            self.update_bar();
        } else if is_described {
            let job = format!("{} on {}", record.solver, record.test);
            lines.push(
                escape::line(&failures::describe(&job, record.verdict, &record.message)).into(),
            );
        } else if nth_failure == FAILURES_DESCRIBED + 1 {
            let solver = &self.solvers[job.solver];
            lines.push(format!(
                "{solver} failed again; its further failures are not shown here, but party.log lists them"
            ));
        }
        if is_described {
            let tails = [
                failures::tail("stdout", &record.stdout),
                failures::tail("stderr", &record.stderr),
            ];
            lines.extend(tails.concat().iter().map(|line| escape::line(line).into_owned()));
        }
        self.print(&lines);
    }
}

impl Drop for LiveView {
    fn drop(&mut self) {
        let Self { without_row, new_bests, .. } = *self;
        if without_row > 0 {
            let (jobs, bests) = (counted(without_row, "job"), counted(new_bests, "new best score"));
            self.print(&[format!("{jobs} finished too fast to be listed here; {bests} in total")]);
        }
    }
}

/// Formats a gain as a percentage, such as `+1.25 %`. If the old score is not positive, or the
/// percentage would round to zero, the result is the plain difference.
fn gain(score: Score, beaten: Score) -> String {
    let percent = (score - beaten).approximate() / beaten.approximate() * 100.0;
    if beaten > Score::ZERO && percent.abs() >= 0.005 {
        format!("{percent:+.2} %")
    } else {
        format!("{}{}", if score > beaten { "+" } else { "" }, figures::sum(score - beaten))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_rate_limited_for_fast_jobs_but_not_for_slow_jobs() {
        let start = Instant::now();
        let rows = |jobs: u32, gap: Duration| {
            let mut rate_limit = RateLimit(start);
            (0..jobs).filter(|&job| rate_limit.allows(start + gap * job)).count()
        };
        assert_eq!(rows(10_000, ROW_INTERVAL / 100), BURST as usize + 100);
        assert_eq!(rows(1000, ROW_INTERVAL), 1000);
    }

    #[test]
    fn a_gain_is_never_shown_as_zero() {
        let gain =
            |score: &str, beaten: &str| gain(score.parse().unwrap(), beaten.parse().unwrap());
        let gains = [gain("81", "80"), gain("1000000001", "1e9"), gain("-3", "-1"), gain("5", "0")];
        assert_eq!(gains, ["+1.25 %", "+1", "-2", "+5"]);
    }
}
