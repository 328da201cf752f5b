//! Repeating a job until no suspension or rebuild disturbs it, and making its record.

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, bail};
use os::{Exit, Finished, Runner, Usage};
use util::hash::ContentHash;

use super::attempt::{Attempt, AttemptResult, KeptOutput};
use super::conditions::{Conditions, LoadedTest};
use super::record::{Job, MetricValue, Record};
use super::verdict;
use crate::judge::{Judgement, Verdict};
use crate::program::{PinnedProgram, Pinning, Review};
use crate::solvers::Solver;

/// A job that is suspended this many times is assumed to suspend itself, and is not run again.
const MAX_SUSPENSIONS: usize = 3;
/// How much of each stream a failed job's record keeps.
const TAIL_BYTES: usize = 2048;
/// A job was starved if it waited for a core for at least this long, and for at least its wall-clock
/// time divided by [`STARVATION_DIVISOR`].
const MIN_STARVATION: Duration = Duration::from_millis(50);
const STARVATION_DIVISOR: u32 = 5;

/// All that a run keeps of a job.
pub(crate) struct JobResult<'run> {
    pub record: Record,
    pub output: Option<KeptOutput<'run>>,
    /// The start and the end of the solver's stderr.
    pub stderr: String,
}

/// Runs the jobs of one run, from any number of threads.
pub(crate) struct JobRunner<'run> {
    conditions: Conditions<'run>,
    solvers: Vec<(&'run Solver, PinnedProgram<'run>)>,
    /// The scorer or the tester.
    judge: Option<PinnedProgram<'run>>,
    interactor: Option<PinnedProgram<'run>>,
    host: String,
    /// The system's count of out-of-memory kills when the work began.
    oom_kill_count: Option<u64>,
}

impl<'run> JobRunner<'run> {
    /// `copies` is the folder with the run's copies of the programs. Fails if a program cannot start.
    pub(crate) fn new(
        conditions: Conditions<'run>,
        solvers: &'run [Solver],
        copies: &Path,
    ) -> Result<Self> {
        let mut pinning =
            Pinning::new(conditions.rules, copies, conditions.workspace.path(), conditions.events)?;
        let solvers = solvers.iter().map(|solver| Ok((solver, pinning.solver(solver)?)));
        let solvers = solvers.collect::<Result<_>>()?;
        Ok(Self {
            solvers,
            judge: pinning.judge()?,
            interactor: pinning.interactor()?,
            conditions,
            host: os::host_name(),
            oom_kill_count: os::oom_kill_count(),
        })
    }

    /// Returns `None` if the work is cancelled. A failure that the machine caused, and not the program,
    /// is an error.
    pub(crate) fn run(
        &self,
        runner: &mut Runner,
        job: Job,
        test: &LoadedTest<'_>,
    ) -> Result<Option<JobResult<'_>>> {
        let ((solver, pinned), cancellation) =
            (&self.solvers[job.solver], self.conditions.cancellation);
        let mut suspensions = 0;
        loop {
            let programs = [self.interactor.as_ref(), self.judge.as_ref()];
            let (launcher, [interactor, judge]) =
                (pinned.launcher(), programs.map(|program| program.map(PinnedProgram::launcher)));
            let for_test = launcher.for_test(solver, test.description, self.conditions.rules)?;
            let attempt = Attempt {
                conditions: &self.conditions,
                test,
                repeat: job.repeat,
                solver: for_test.as_ref().unwrap_or(&launcher),
                steps: self.conditions.rules.job_steps(solver.program(), self.conditions.limits),
                uses_best: solver.uses_best(),
                judge: judge.as_deref(),
                interactor: interactor.as_deref(),
            };
            let Some(AttemptResult { judgement, solver: finished, output }) =
                attempt.run(runner)?
            else {
                return Ok(None);
            };
            if cancellation.has_failed()
                || (cancellation.is_requested() && judgement.verdict != Verdict::Ok)
            {
                return Ok(None);
            }
            let judges = programs.into_iter().flatten().zip(interactor.iter().chain(&judge));
            let (mut changed, mut must_rerun) = (None, false);
            for (pinned, used) in judges.chain([(pinned, &launcher)]) {
                match pinned.review(used)? {
                    Review::MustRerun => must_rerun = true,
                    Review::Valid { changed: file } => changed = changed.or(file),
                }
            }
            if must_rerun {
                continue;
            }
            match &finished {
                Some(Finished { exit: exit @ Exit::NotStarted(_), .. }) => {
                    bail!("`{}` {exit}", solver.name)
                }
                Some(Finished { was_suspended: true, .. }) if suspensions + 1 < MAX_SUSPENSIONS => {
                    suspensions += 1;
                    continue;
                }
                Some(finished)
                    if verdict::was_killed_for_memory(&judgement, finished, || {
                        os::oom_kill_count() > self.oom_kill_count
                    }) =>
                {
                    bail!(
                        "the machine ran out of memory and killed `{}`, which was within its \
                         memory limit; try a lower --jobs or --memory-limit",
                        solver.name
                    )
                }
                _ => {}
            }
            let output_hash = output.as_ref().map(|output| ContentHash::of(output.bytes()));
            let record = self.record(job, &test.description.name, judgement, finished.as_ref());
            let (stderr, metrics) = finished.map(|it| (it.stderr, it.metrics)).unwrap_or_default();
            let started_from = solver.uses_best().then(|| ContentHash::of(&test.best_output));
            let mut record = Record { output_hash, started_from, changed, ..record };
            for (name, value) in metrics {
                record.metrics.set(&name, MetricValue::parse(value));
            }
            return Ok(Some(JobResult { record, output, stderr }));
        }
    }

    /// The result of a job whose test cannot be read. No solver is started.
    pub(crate) fn bad_input(&self, job: Job, test: &str, why: &str) -> JobResult<'_> {
        let record = self.record(job, test, Judgement::failure(Verdict::BadInput, why), None);
        JobResult { record, output: None, stderr: String::new() }
    }

    fn record(
        &self,
        job: Job,
        test: &str,
        judgement: Judgement,
        solver: Option<&Finished>,
    ) -> Record {
        let usage = solver.map(|solver| solver.usage).unwrap_or_default();
        let failed = solver.filter(|_| judgement.verdict != Verdict::Ok);
        let [stdout, stderr] =
            failed.map(|it| [tail(&it.stdout), tail(&it.stderr)]).unwrap_or_default();
        Record {
            cpu_ms: usage.cpu.as_millis() as u64,
            wall_ms: usage.wall.as_millis() as u64,
            peak_kb: usage.peak_kb,
            starved_ms: starved_ms(&usage),
            host: self.host.clone(),
            stdout,
            stderr,
            ..Record::new(test, &self.solvers[job.solver].0.name, job.repeat, judgement)
        }
    }
}

fn starved_ms(usage: &Usage) -> Option<u64> {
    let was_starved = usage.starved >= MIN_STARVATION.max(usage.wall / STARVATION_DIVISOR);
    was_starved.then_some(usage.starved.as_millis() as u64)
}

fn tail(text: &str) -> String {
    let start = (text.len().saturating_sub(TAIL_BYTES)..).find(|&at| text.is_char_boundary(at));
    text[start.unwrap_or_default()..].to_owned()
}
