//! What a run says on stderr while it works: on a terminal, a row for each job over the running means;
//! elsewhere, only the first failures.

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

/// After this many failures of one solver, what more of them printed would only bury the first.
const FAILURES_DESCRIBED: usize = 3;
/// Up to this many jobs each get a row, however quick they are.
const MOST_JOBS_IN_FULL: usize = 300;
/// Of more jobs, this many get one at once, and then one after each pause. Failures and new bests have
/// such an allowance of their own.
const BURST: u32 = 30;
const PAUSE: Duration = Duration::from_millis(100);
/// How many solvers' means fit in the bar.
const MEANS_SHOWN: usize = 6;
const DECIMALS: usize = 3;
const SCORE_WIDTH: usize = 12;
/// A longer name pushes its own row aside, and not all the others.
const WIDEST_NAME: usize = 32;

pub(super) struct LiveView {
    pub(super) bar: ProgressBar,
    /// Escaped.
    solvers: Vec<String>,
    tests: Vec<ContentHash>,
    /// Of the columns for the job's number, the test and the solver.
    widths: [usize; 3],
    has_repeats: bool,
    /// Absent off a terminal.
    standings: Option<Standings>,
    done: usize,
    failed: usize,
    new_bests: usize,
    /// Those that this view has seen, by solver.
    failures_seen: Vec<usize>,
    /// For ordinary rows, and for those that stand out. Absent if every job gets its row.
    allowances: Option<[Allowance; 2]>,
    rows: usize,
    without_row: usize,
}

/// The moment up to which the pauses for the rows so far reach.
#[derive(Clone, Copy)]
struct Allowance(Instant);

impl Allowance {
    fn grants(&mut self, now: Instant) -> bool {
        let is_granted = self.0 < now + PAUSE * BURST;
        if is_granted {
            self.0 = self.0.max(now) + PAUSE;
        }
        is_granted
    }
}

impl LiveView {
    /// Begins from the jobs that `run` has done, with `to_come` more expected.
    pub(super) fn new(run: &Run, bests: Bests, to_come: usize) -> Self {
        let manifest = run.manifest();
        let done = || run.records().filter(|(_, record)| record.is_final());
        let (has_repeats, total) = (manifest.repeats > 1, done().count() + to_come);
        let solvers =
            Vec::from_iter(manifest.solvers.iter().map(|it| escape::line(&it.name).into()));
        let widest = |names: &mut dyn Iterator<Item = &String>, heading: &str| {
            names.map(|name| name.width()).fold(heading.len(), usize::max).min(WIDEST_NAME)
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
            allowances: (to_come > MOST_JOBS_IN_FULL).then(|| [Allowance(Instant::now()); 2]),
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
            Verdict::JudgeError => Placing { points: 0.0, beaten: None },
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
            let points = or_absent(total.mean_points(), |mean| figures::share(mean, DECIMALS));
            message += &format!(" | {name} {points}");
            if self.solvers.len() == 1 {
                message +=
                    &format!(", mean score {}", or_absent(total.mean_score(), figures::rounded));
            }
        }
        self.bar.set_message(message);
        self.bar.set_position(self.done as u64);
    }

    /// The cells are the job's number, test, solver, score, points, running mean, time and remark.
    fn line(&self, [number, test, solver, score, points, mean, time, remark]: [&str; 8]) -> String {
        let [number_width, test_width, solver_width] = self.widths;
        let padded = |text: &str, width: usize| {
            text.to_owned() + &" ".repeat(width.saturating_sub(text.width()))
        };
        let (test, solver) = (padded(test, test_width), padded(solver, solver_width));
        let line = format!(
            "{number:>number_width$}  {test}  {solver}  {score:>SCORE_WIDTH$}  {points:>7}  {mean:>7}  {time:>6}  {remark}"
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
            None => (None, record.starved_ms.map_or("", |_| "starved").to_owned()),
        };
        let line = self.line([
            &self.done.to_string(),
            &test,
            &self.solvers[job.solver],
            &record.valid_score().map_or_else(|| record.verdict.to_string(), figures::sum),
            &figures::share(placing.points, DECIMALS),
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
            self.bar.suspend(|| console::say_as_it_is(&lines.join("\n")));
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
            let grants = |allowances: &mut [Allowance; 2]| allowances[kind].grants(Instant::now());
            if is_described || self.allowances.as_mut().is_none_or(grants) {
                let headings = ["job", "test", "strategy", "score", "points", "mean", "CPU s", ""];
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
                "{solver} fails again; the log, --json and `report` list every failure"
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
            let (jobs, bests) = (counted(without_row, "job"), counted(new_bests, "new best"));
            self.print(&[format!("{jobs} went by too fast for a row; {bests} in all")]);
        }
    }
}

/// Such as `+1.25 %`, or the difference itself where a share of the old score means nothing.
fn gain(score: Score, beaten: Score) -> String {
    let share = (score - beaten).approximate() / beaten.approximate() * 100.0;
    if beaten > Score::ZERO && share.abs() >= 0.005 {
        format!("{share:+.2} %")
    } else {
        format!("{}{}", if score > beaten { "+" } else { "" }, figures::sum(score - beaten))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quick_jobs_get_a_burst_of_rows_and_then_a_trickle_while_slow_ones_get_all() {
        let start = Instant::now();
        let rows = |jobs: u32, gap: Duration| {
            let mut allowance = Allowance(start);
            (0..jobs).filter(|&job| allowance.grants(start + gap * job)).count()
        };
        assert_eq!(rows(10_000, PAUSE / 100), BURST as usize + 100);
        assert_eq!(rows(1000, PAUSE), 1000);
    }

    #[test]
    fn a_gain_never_reads_as_none() {
        let gain =
            |score: &str, beaten: &str| gain(score.parse().unwrap(), beaten.parse().unwrap());
        let gains = [gain("81", "80"), gain("1000000001", "1e9"), gain("-3", "-1"), gain("5", "0")];
        assert_eq!(gains, ["+1.25 %", "+1", "-2", "+5"]);
    }
}
