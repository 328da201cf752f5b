//! Following a run's arrays, and bringing their results home.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::batch::Batch;
use super::client::{self, Array, NoSlurm, States};
use super::script;
use crate::console::{self, say};
use crate::harness::job::{Job, Progress, Record};
use crate::harness::store::{
    BoundEffort, JournalEntries, JournalReader, Run, RunWriter, Workload, unfinished_jobs,
};
use crate::os::interrupt::{self, Cancellation};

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

/// Gives the display for so many more jobs of a run.
type ProgressFor<'call> = &'call dyn Fn(&Run, usize) -> Box<dyn Progress>;

/// A held run, and the journals of all its tasks.
pub(crate) struct Collector<'writer> {
    run: Run,
    writer: &'writer RunWriter,
    /// The version of the problem's method for bounds.
    bound_method: u32,
    batches: Vec<Batch>,
    readers: Vec<JournalReader>,
}

impl<'writer> Collector<'writer> {
    pub(crate) fn new(run: Run, writer: &'writer RunWriter, bound_method: u32) -> Result<Self> {
        let batches = Batch::all(run.folder())?;
        let folders = batches
            .iter()
            .flat_map(|batch| (0..batch.shard_count()).map(|task| batch.task_folder(task)));
        let readers = folders.map(JournalReader::new).collect();
        Ok(Self { run, writer, bound_method, batches, readers })
    }

    pub(crate) fn into_run(self) -> Run {
        self.run
    }

    /// Looks for scripts that were submitted without the run's knowledge: by hand, or by a process
    /// that was killed before `sbatch` replied. While Slurm does not answer, it asks again if
    /// `must_know`.
    pub(crate) fn find_arrays(&self, must_know: bool) -> Result<()> {
        let began = Instant::now();
        for batch in &self.batches {
            while let Some(name) = batch.unclaimed_name() {
                match client::find(name) {
                    Ok(Some(array)) => batch.write_array(&array)?,
                    Err(error) if !error.is::<NoSlurm>() => {
                        interrupt::check()?;
                        console::say_once(&format!(
                            "cannot tell whether {name} is in the queue: {error:#}"
                        ));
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

    /// Copies the tasks' new results into the run, and shows each new record to `observe`.
    fn gather(&mut self, mut observe: impl FnMut(Job, &Record)) -> Result<()> {
        if self.readers.is_empty() {
            return Ok(());
        }
        let mut news = JournalEntries::default();
        for reader in &mut self.readers {
            reader.read_into(&mut news)?;
        }
        let news = self.run.only_new(news);
        for (job, record) in news.records() {
            self.writer.add_record(record)?;
            observe(job, record);
        }
        news.bound_records().try_for_each(|bound| self.writer.add_bound(bound))?;
        self.run.absorb(news);
        Ok(self.writer.sync()?)
    }

    /// Says how an array stands if one is, or may be, still in the queue, and gathers the results so
    /// far.
    pub(crate) fn glance(&mut self) -> Result<Option<String>> {
        let mut standing = None;
        for batch in &self.batches {
            let Some(array) = batch.array()? else { continue };
            match self.states(&array)? {
                Ok(states) if states.alive == 0 => {}
                reply => standing = Some(describe(&array, &reply)),
            }
        }
        self.gather(|_, _| ()).map(|()| standing)
    }

    /// Returns once no array is in the queue, with their results gathered and their lost tasks
    /// reported.
    ///
    /// Ctrl-C cancels them. The loss of the terminal does not, since a dropped connection is no
    /// change of mind.
    pub(crate) fn wait(&mut self, display: ProgressFor<'_>) -> Result<()> {
        let result = (0..self.batches.len()).try_for_each(|batch| self.wait_for(batch, display));
        if interrupt::was_deliberate() {
            let arrays = self.batches.iter().filter_map(|batch| batch.array().ok().flatten());
            for array in arrays {
                if let Err(error) = self.cancel(&array) {
                    console::warn(format_args!(
                        "Slurm array {} may still be running: {error:#}",
                        array.id
                    ));
                }
            }
        }
        self.gather(|_, _| ())?;
        result
    }

    /// Cancels nothing that it has not just seen to be the run's own.
    fn cancel(&self, array: &Array) -> Result<()> {
        let ask = || client::states(array, &script::job_label(&self.run.name()));
        if (1..LAST_QUESTIONS).fold(ask(), |reply, _| reply.or_else(|_| ask()))?.alive > 0 {
            client::cancel(array)?;
            say(&format!("cancelled Slurm array {}", array.id));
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

    fn wait_for(&mut self, batch: usize, display: ProgressFor<'_>) -> Result<()> {
        let Some(array) = self.batches[batch].array()? else { return Ok(()) };
        let progress = display(&self.run, unfinished_jobs(&self.run));
        let began = Instant::now();
        let (mut ended, mut last_news) = (None, String::new());
        loop {
            let reply = self.states(&array)?;
            self.gather(|job, record| progress.add(job, record))?;
            let batch = &self.batches[batch];
            let news = match &reply {
                Ok(states) if states.alive == 0 => {
                    let left = self.left_in(batch)?;
                    let is_hidden =
                        left.iter().any(|&(task, _)| states.of(task) == Some("COMPLETED"));
                    if !is_hidden || ended.get_or_insert_with(Instant::now).elapsed() > LONGEST_LAG
                    {
                        drop(progress);
                        report_losses(batch, &array, states, &left);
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
            let news = format!("{news}; {} jobs done", self.run.records().len());
            if news != last_news {
                progress.status(&news);
                last_news = news;
            }
            pause(began);
        }
    }

    /// The tasks whose results are not all in, each with what it has left.
    fn left_in(&self, batch: &Batch) -> Result<Vec<(usize, Workload)>> {
        let mut tasks = Vec::new();
        for task in 0..batch.shard_count() {
            let assignment = batch.assignment(task)?;
            let effort = assignment
                .bound_budget
                .map(|budget| BoundEffort { method: self.bound_method, budget });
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

fn report_losses(batch: &Batch, array: &Array, states: &States, lost: &[(usize, Workload)]) {
    for (task, left) in lost.iter().take(MOST_DESCRIBED) {
        let fate = match states.of(*task) {
            Some("CANCELLED") => "was cancelled".to_owned(),
            Some(state) => format!("ended as {state}"),
            None => "was lost or cancelled".to_owned(),
        };
        let words = batch.last_words(*task).map(|words| format!("; it said: {words}"));
        say(&format!(
            "Slurm task {}_{task} {fate} with {left} left{}",
            array.id,
            words.unwrap_or_default()
        ));
    }
    if lost.len() > MOST_DESCRIBED {
        say(&format!("{} more tasks did not finish", lost.len() - MOST_DESCRIBED));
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
