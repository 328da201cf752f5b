//! Running jobs: a private folder, a child process, the checker, a record.

mod folder;
mod judge;

use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::entrants::Starter;
use super::process::{Ending, Outcome, Runner, os};
use super::progress::Progress;
use super::stop::Stop;
use super::store::{Job, Ledger, Record, Run, Verdict};
use super::workers::Workers;
use crate::problem::Instance;
use folder::{JobFolder, Output};
pub(crate) use judge::Judgement;

/// A scheduler or a shutdown signals a job and its harness at nearly the same time. A job that was
/// killed waits this long for the harness's turn, so that it is left to be resumed and not recorded
/// as a crash.
const SIGNAL_GRACE: Duration = Duration::from_millis(250);

/// Runs `jobs` in the given order, and journals each as it ends.
pub(crate) fn run_all(run: &Run, ledger: &Ledger, jobs: &[Job], workers: &Workers) -> Result<()> {
    let starters = run.manifest().strategies.iter().map(Starter::new).collect::<Result<_>>()?;
    let stage = Stage { run, ledger, starters, host: os::host_name() };
    let progress = Progress::new(run, jobs.len());
    folder::remove(&ledger.work_folder());
    let result = workers.drain(jobs, workers.count(), |worker: &mut Worker, &job, stop| {
        if let Some(record) = stage.run_one(worker, job, stop)? {
            ledger.add_record(&record)?;
            progress.add(job, &record);
        }
        Ok(())
    });
    folder::remove(&ledger.work_folder());
    result
}

/// What the workers share.
struct Stage<'run> {
    run: &'run Run,
    ledger: &'run Ledger,
    starters: Vec<Starter>,
    host: String,
}

/// What a worker keeps from job to job.
#[derive(Default)]
struct Worker {
    runner: Runner,
    /// The jobs of one test are neighbours in the queue.
    last_test: Option<(usize, (Instance, Vec<u8>))>,
}

impl Stage<'_> {
    /// Gives no record if the job was stopped. A fault of the machine's and not the program's is an
    /// error.
    fn run_one(&self, worker: &mut Worker, job: Job, stop: &Stop) -> Result<Option<Record>> {
        let manifest = self.run.manifest();
        if let Some(problem) = &manifest.tests[job.test].problem {
            return Ok(Some(self.record(
                job,
                Judgement::failure(Verdict::BadInput, problem),
                None,
            )));
        }
        let kept = worker.last_test.take().filter(|&(test, _)| test == job.test);
        let loaded =
            kept.map_or_else(|| self.run.read_input(job.test).map(|input| (job.test, input)), Ok)?;
        let (_, (instance, text)) = worker.last_test.insert(loaded);

        let starter = &self.starters[job.strategy];
        let folder = JobFolder::new(&self.ledger.work_folder(), text, starter.links())?;
        let order = starter.order(manifest, job, folder.path());
        let outcome = worker
            .runner
            .run(&order, stop)
            .context("cannot start a process; try a lower --jobs")?;
        let Some(outcome) = outcome else { return Ok(None) };
        if let Ending::NotStarted(_) = outcome.ending {
            bail!("`{}` {}", manifest.strategies[job.strategy].name, outcome.ending);
        }
        if os::is_sent_from_outside(&outcome.ending) {
            stop.sleep(SIGNAL_GRACE);
        }
        let output = folder.output(&manifest.limits, starter.uses_stdio());
        let judgement = judge::judge(&outcome, &output, instance, &manifest.limits);
        if !matches!(output, Output::TooLarge) {
            // The others must hear of a full disk before this folder's removal hides it.
            folder.check_room(judgement.verdict != Verdict::Ok).inspect_err(|_| stop.request())?;
        }
        if stop.is_requested() && (judgement.verdict != Verdict::Ok || stop.has_failed()) {
            return Ok(None);
        }
        match (judgement.verdict, output) {
            (Verdict::Ok | Verdict::Invalid, Output::Schedule { is_movable: true, .. }) => {
                self.run.move_output(job, &folder.output_path())?
            }
            (Verdict::Ok | Verdict::Invalid, Output::Schedule { text, .. }) => {
                self.run.write_output(job, &text)?
            }
            _ => self.run.drop_output(job),
        }
        Ok(Some(self.record(job, judgement, Some(outcome))))
    }

    fn record(
        &self,
        job: Job,
        Judgement { verdict, score, message }: Judgement,
        outcome: Option<Outcome>,
    ) -> Record {
        let usage = outcome.as_ref().map(|outcome| outcome.usage).unwrap_or_default();
        let failed = outcome.filter(|_| verdict != Verdict::Ok);
        let (stdout, stderr) =
            failed.map(|outcome| (outcome.stdout, outcome.stderr)).unwrap_or_default();
        Record {
            test: self.run.manifest().tests[job.test].name.clone(),
            strategy: self.run.manifest().strategies[job.strategy].name.clone(),
            repeat: job.repeat,
            verdict,
            score,
            cpu_ms: usage.cpu.as_millis() as u64,
            wall_ms: usage.wall.as_millis() as u64,
            peak_kb: usage.peak_kb,
            host: self.host.clone(),
            message,
            stdout,
            stderr,
        }
    }
}
