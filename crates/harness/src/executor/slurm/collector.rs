//! Monitoring a run's Slurm arrays, and collecting their results.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use os::interrupt::{self, Cancellation};

use super::batch::Batch;
use super::client::{self, Array, NoSlurm, States};
use super::options::SlurmMode;
use super::script;
use crate::Event;
use crate::executor::{Executor, Outcome, WorkQueue};
use crate::job::Job;
use crate::store::{BoundEffort, JournalEntries, JournalReader, Run, Workload, unfinished_jobs};

/// squeue(1) asks that programs call it sparingly, so the pause between calls grows with the time
/// waited, within these limits.
const MIN_PAUSE: Duration = Duration::from_secs(1);
const MAX_PAUSE: Duration = Duration::from_secs(30);
/// The pause is the time waited so far, divided by this number.
const PAUSE_DIVISOR: u32 = 10;
/// How long NFS may hide the results of a task that has completed; see `acdirmax` in nfs(5).
const MAX_NFS_LAG: Duration = Duration::from_secs(65);
/// How many times an array's state is queried before cancelling, if Slurm does not answer.
const CANCEL_QUERY_ATTEMPTS: usize = 3;
/// At most this many lost tasks are described. The others are only counted.
const MAX_DESCRIBED: usize = 20;

/// Starts no job, and gives back the records of the arrays that an earlier process submitted.
pub(crate) struct SlurmCollector {
    pub(crate) mode: SlurmMode,
    /// Whether the run's remaining jobs will go to the cluster too.
    pub(crate) will_submit: bool,
}

impl Executor for SlurmCollector {
    fn execute(&self, queue: &WorkQueue<'_>) -> Result<Outcome> {
        let mut collector = Collector::new(queue)?;
        collector.find_arrays(self.will_submit && self.mode != SlurmMode::Script)?;
        if matches!(self.mode, SlurmMode::Detach | SlurmMode::Script) && collector.poll()? {
            return Ok(Outcome::Detached { script: None });
        }
        collector.wait().map(|()| Outcome::Finished)
    }
}

/// Reads the journals of all the tasks of a run.
pub(super) struct Collector<'queue> {
    queue: &'queue WorkQueue<'queue>,
    /// The run, with all the records collected so far.
    run: Run,
    batches: Vec<Batch>,
    readers: Vec<JournalReader>,
}

impl<'queue> Collector<'queue> {
    pub(super) fn new(queue: &'queue WorkQueue<'queue>) -> Result<Self> {
        let (batches, mut run) = (Batch::all(queue.run.folder())?, queue.run.clone());
        queue.results().clone().add_to(&mut run);
        let folders = batches
            .iter()
            .flat_map(|batch| (0..batch.shard_count()).map(|task| batch.task_folder(task)));
        let readers = folders.map(JournalReader::new).collect();
        Ok(Self { queue, run, batches, readers })
    }

    pub(super) fn has_records(&self, jobs: &[Job]) -> bool {
        jobs.iter().all(|&job| self.run.record(job).is_some())
    }

    /// Looks for arrays that were submitted but not recorded: manually, or by a process that was killed
    /// before `sbatch` replied. With `must_know`, it retries until Slurm answers.
    fn find_arrays(&self, must_know: bool) -> Result<()> {
        let began = Instant::now();
        for batch in &self.batches {
            while let Some(name) = batch.unclaimed_name() {
                match client::find(name) {
                    Ok(Some(array)) => batch.write_array(&array)?,
                    Err(error) if !error.is::<NoSlurm>() => {
                        interrupt::check()?;
                        let status = format!(
                            "cannot tell whether Slurm job {name} is in the queue: {error:#}"
                        );
                        self.queue.emit(Event::ExecutorStatus(&status));
                        if must_know {
                            pause(began);
                            continue;
                        }
                    }
                    Ok(None) | Err(_) => {}
                }
                break;
            }
        }
        Ok(())
    }

    /// Gives the tasks' new results to the queue.
    fn gather(&mut self) -> Result<()> {
        let mut new_entries = JournalEntries::default();
        for reader in &mut self.readers {
            reader.read_into(&mut new_entries)?;
        }
        let new_entries = self.run.only_new(new_entries);
        new_entries
            .records()
            .try_for_each(|(job, record)| self.queue.add_record(job, record.clone()))?;
        new_entries.bound_records().try_for_each(|bound| self.queue.add_bound(bound.clone()))?;
        self.run.absorb(new_entries);
        Ok(self.queue.writer.sync()?)
    }

    /// Gathers the results so far without waiting. If an array may still be in Slurm's queue, this
    /// reports its state and returns true.
    pub(super) fn poll(&mut self) -> Result<bool> {
        let mut status = None;
        for batch in &self.batches {
            let Some(array) = batch.array()? else { continue };
            match self.states(&array)? {
                Ok(states) if states.alive == 0 => {}
                reply => status = Some(describe(&array, &reply)),
            }
        }
        self.gather()?;
        Ok(status.inspect(|it| self.queue.emit(Event::ExecutorNotice(it))).is_some())
    }

    /// Waits until no array is in Slurm's queue, gathers the results and reports the lost tasks.
    ///
    /// Ctrl-C cancels the arrays. Losing the terminal does not, because a dropped connection does not
    /// mean that the user wants to stop.
    pub(super) fn wait(&mut self) -> Result<()> {
        let result = (0..self.batches.len()).try_for_each(|batch| self.wait_for(batch));
        if interrupt::was_deliberate() {
            let arrays = self.batches.iter().filter_map(|batch| batch.array().ok().flatten());
            for array in arrays {
                if let Err(error) = self.cancel(&array) {
                    let warning =
                        format!("Slurm array {} may still be running: {error:#}", array.id);
                    self.queue.emit(Event::ExecutorWarning(&warning));
                }
            }
        }
        self.gather()?;
        result
    }

    /// Cancels `array` only after checking that its id still belongs to this run.
    fn cancel(&self, array: &Array) -> Result<()> {
        let query = || client::states(array, &script::job_label(&self.run.name()));
        if (1..CANCEL_QUERY_ATTEMPTS).fold(query(), |reply, _| reply.or_else(|_| query()))?.alive
            > 0
        {
            client::cancel(array)?;
            self.queue.emit(Event::ExecutorNotice(&format!("cancelled Slurm array {}", array.id)));
        }
        Ok(())
    }

    /// The inner error is temporary, and says why the states are unknown. The outer error is permanent.
    fn states(&self, array: &Array) -> Result<Result<States>> {
        let reply = client::states(array, &script::job_label(&self.run.name()));
        interrupt::check()?;
        match reply {
            Err(error) if error.is::<NoSlurm>() => {
                Err(error).with_context(|| format!("cannot monitor Slurm array {}", array.id))
            }
            reply => Ok(reply),
        }
    }

    fn wait_for(&mut self, batch: usize) -> Result<()> {
        let Some(array) = self.batches[batch].array()? else { return Ok(()) };
        let began = Instant::now();
        let mut ended = None;
        loop {
            let reply = self.states(&array)?;
            self.gather()?;
            let batch = &self.batches[batch];
            let state = match &reply {
                Ok(states) if states.alive == 0 => {
                    let left = self.unfinished_tasks(batch)?;
                    let is_hidden =
                        left.iter().any(|&(task, _)| states.of(task) == Some("COMPLETED"));
                    if !is_hidden || ended.get_or_insert_with(Instant::now).elapsed() > MAX_NFS_LAG
                    {
                        report_losses(self.queue, batch, &array, states, &left);
                        return Ok(batch.mark_collected()?);
                    }
                    format!(
                        "Slurm array {} has ended; \
                         waiting for its results to appear on the shared file system",
                        array.id
                    )
                }
                // Once all the results are collected, the array's state does not matter.
                Err(_)
                    if unfinished_jobs(&self.run) == 0
                        && self.unfinished_tasks(batch)?.is_empty() =>
                {
                    return Ok(batch.mark_collected()?);
                }
                _ => describe(&array, &reply),
            };
            let status = format!("{state}; {} jobs done", self.run.records().len());
            self.queue.emit(Event::ExecutorStatus(&status));
            pause(began);
        }
    }

    /// The tasks that have missing results, each with its remaining work.
    fn unfinished_tasks(&self, batch: &Batch) -> Result<Vec<(usize, Workload)>> {
        let mut tasks = Vec::new();
        for task in 0..batch.shard_count() {
            let assignment = batch.assignment(task)?;
            let effort = BoundEffort::new(self.queue.problem, assignment.bound_budget);
            let mut left = assignment.share.without_finished(&self.run, effort);
            // A job with the verdict `judge-error` was not lost by the task.
            left.jobs.retain(|&job| self.run.record(job).is_none());
            tasks.extend((!left.is_empty()).then_some((task, left)));
        }
        Ok(tasks)
    }
}

fn pause(began: Instant) {
    Cancellation::default().sleep((began.elapsed() / PAUSE_DIVISOR).clamp(MIN_PAUSE, MAX_PAUSE));
}

fn report_losses(
    queue: &WorkQueue<'_>,
    batch: &Batch,
    array: &Array,
    states: &States,
    lost: &[(usize, Workload)],
) {
    for (task, left) in lost.iter().take(MAX_DESCRIBED) {
        let outcome = match states.of(*task) {
            Some("CANCELLED") => "was cancelled".to_owned(),
            Some(state) => format!("ended in state {state}"),
            None => "was lost or cancelled".to_owned(),
        };
        let line =
            batch.last_log_line(*task).map(|line| format!("; the last line of its log is: {line}"));
        queue.emit(Event::ExecutorNotice(&format!(
            "Slurm task {}_{task} {outcome} with {left} unfinished{}",
            array.id,
            line.unwrap_or_default()
        )));
    }
    if lost.len() > MAX_DESCRIBED {
        queue.emit(Event::ExecutorNotice(&format!(
            "{} more tasks did not finish",
            lost.len() - MAX_DESCRIBED
        )));
    }
}

fn describe(array: &Array, reply: &Result<States>) -> String {
    let states = match reply {
        Ok(states) => states,
        Err(error) => {
            return format!("Slurm array {}: state unknown for now ({error:#})", array.id);
        }
    };
    let running = states.count("RUNNING") + states.count("COMPLETING");
    let wait_reasons = Vec::from_iter(states.wait_reasons.iter().map(String::as_str)).join(", ");
    let why =
        if wait_reasons.is_empty() { wait_reasons } else { format!(" (reason: {wait_reasons})") };
    format!("Slurm array {}: {running} running, {} waiting{why}", array.id, states.alive - running)
}
