//! Following a run's arrays, and bringing their results home.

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

/// squeue(1) asks that programs call it sparingly, so the pause grows with the wait, between these
/// two.
const SHORTEST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// The pause is this part of the time waited so far.
const PAUSE_DIVISOR: u32 = 10;
/// How long NFS may hide the results of a task that has completed; see `acdirmax` in nfs(5).
const LONGEST_LAG: Duration = Duration::from_secs(65);
/// How often Slurm is asked about an array that is to be cancelled, while it gives no answer.
const LAST_QUESTIONS: usize = 3;
/// More lost tasks than this are counted, not described.
const MOST_DESCRIBED: usize = 20;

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
        if matches!(self.mode, SlurmMode::Detach | SlurmMode::Script) && collector.glance()? {
            return Ok(Outcome::Detached { script: None });
        }
        collector.wait().map(|()| Outcome::Finished)
    }
}

/// Reads the journals of all the tasks of a run.
pub(super) struct Collector<'queue> {
    queue: &'queue WorkQueue<'queue>,
    /// With all the records so far.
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

    /// Looks for scripts that were submitted without the run's knowledge: by hand, or by a process
    /// that was killed before `sbatch` replied. While Slurm does not answer, it asks again if
    /// `must_know`.
    fn find_arrays(&self, must_know: bool) -> Result<()> {
        let began = Instant::now();
        for batch in &self.batches {
            while let Some(name) = batch.unclaimed_name() {
                match client::find(name) {
                    Ok(Some(array)) => batch.write_array(&array)?,
                    Err(error) if !error.is::<NoSlurm>() => {
                        interrupt::check()?;
                        let status =
                            format!("cannot tell whether {name} is in the queue: {error:#}");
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
        let mut news = JournalEntries::default();
        for reader in &mut self.readers {
            reader.read_into(&mut news)?;
        }
        let news = self.run.only_new(news);
        news.records().try_for_each(|(job, record)| self.queue.add_record(job, record.clone()))?;
        news.bound_records().try_for_each(|bound| self.queue.add_bound(bound.clone()))?;
        self.run.absorb(news);
        Ok(self.queue.writer.sync()?)
    }

    /// Gathers the results so far without waiting. If an array may still be in Slurm's queue, this
    /// reports its state and returns true.
    pub(super) fn glance(&mut self) -> Result<bool> {
        let mut standing = None;
        for batch in &self.batches {
            let Some(array) = batch.array()? else { continue };
            match self.states(&array)? {
                Ok(states) if states.alive == 0 => {}
                reply => standing = Some(describe(&array, &reply)),
            }
        }
        self.gather()?;
        Ok(standing.inspect(|it| self.queue.emit(Event::ExecutorNotice(it))).is_some())
    }

    /// Returns once no array is in the queue, with their results gathered and their lost tasks
    /// reported.
    ///
    /// Ctrl-C cancels them. The loss of the terminal does not, since a dropped connection is no
    /// change of mind.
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

    /// Cancels nothing that it has not just seen to be the run's own.
    fn cancel(&self, array: &Array) -> Result<()> {
        let ask = || client::states(array, &script::job_label(&self.run.name()));
        if (1..LAST_QUESTIONS).fold(ask(), |reply, _| reply.or_else(|_| ask()))?.alive > 0 {
            client::cancel(array)?;
            self.queue.emit(Event::ExecutorNotice(&format!("cancelled Slurm array {}", array.id)));
        }
        Ok(())
    }

    /// The inner error says why nothing is known for now. The outer one will not pass.
    fn states(&self, array: &Array) -> Result<Result<States>> {
        let reply = client::states(array, &script::job_label(&self.run.name()));
        interrupt::check()?;
        match reply {
            Err(error) if error.is::<NoSlurm>() => {
                Err(error).with_context(|| format!("cannot follow Slurm array {}", array.id))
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
            let news = match &reply {
                Ok(states) if states.alive == 0 => {
                    let left = self.left_in(batch)?;
                    let is_hidden =
                        left.iter().any(|&(task, _)| states.of(task) == Some("COMPLETED"));
                    if !is_hidden || ended.get_or_insert_with(Instant::now).elapsed() > LONGEST_LAG
                    {
                        report_losses(self.queue, batch, &array, states, &left);
                        return Ok(batch.settle()?);
                    }
                    format!(
                        "Slurm array {} has ended; waiting for its results to show here",
                        array.id
                    )
                }
                // With all its results in, it does not matter how the array stands.
                Err(_) if unfinished_jobs(&self.run) == 0 && self.left_in(batch)?.is_empty() => {
                    return Ok(batch.settle()?);
                }
                _ => describe(&array, &reply),
            };
            let status = format!("{news}; {} jobs done", self.run.records().len());
            self.queue.emit(Event::ExecutorStatus(&status));
            pause(began);
        }
    }

    /// The tasks whose results are not all in, each with what it has left.
    fn left_in(&self, batch: &Batch) -> Result<Vec<(usize, Workload)>> {
        let mut tasks = Vec::new();
        for task in 0..batch.shard_count() {
            let assignment = batch.assignment(task)?;
            let effort = BoundEffort::new(self.queue.problem, assignment.bound_budget);
            let mut left = assignment.share.without_finished(&self.run, effort);
            // A judge's error is not the task's.
            left.jobs.retain(|&job| self.run.record(job).is_none());
            tasks.extend((!left.is_empty()).then_some((task, left)));
        }
        Ok(tasks)
    }
}

fn pause(began: Instant) {
    Cancellation::default()
        .sleep((began.elapsed() / PAUSE_DIVISOR).clamp(SHORTEST_PAUSE, LONGEST_PAUSE));
}

fn report_losses(
    queue: &WorkQueue<'_>,
    batch: &Batch,
    array: &Array,
    states: &States,
    lost: &[(usize, Workload)],
) {
    for (task, left) in lost.iter().take(MOST_DESCRIBED) {
        let fate = match states.of(*task) {
            Some("CANCELLED") => "was cancelled".to_owned(),
            Some(state) => format!("ended as {state}"),
            None => "was lost or cancelled".to_owned(),
        };
        let words = batch.last_words(*task).map(|words| format!("; it said: {words}"));
        queue.emit(Event::ExecutorNotice(&format!(
            "Slurm task {}_{task} {fate} with {left} left{}",
            array.id,
            words.unwrap_or_default()
        )));
    }
    if lost.len() > MOST_DESCRIBED {
        queue.emit(Event::ExecutorNotice(&format!(
            "{} more tasks did not finish",
            lost.len() - MOST_DESCRIBED
        )));
    }
}

fn describe(array: &Array, reply: &Result<States>) -> String {
    let states = match reply {
        Ok(states) => states,
        Err(error) => return format!("Slurm array {}: unknown for now ({error:#})", array.id),
    };
    let running = states.count("RUNNING") + states.count("COMPLETING");
    let obstacles = Vec::from_iter(states.obstacles.iter().map(String::as_str)).join(", ");
    let why = if obstacles.is_empty() { obstacles } else { format!(" (reason: {obstacles})") };
    format!("Slurm array {}: {running} running, {} waiting{why}", array.id, states.alive - running)
}
