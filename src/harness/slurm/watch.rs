//! Following a run's arrays, and bringing their results home.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::batch::{Array, Batch};
use super::client::{self, States};
use super::script;
use crate::harness::process::os;
use crate::harness::progress::{Progress, say};
use crate::harness::share;
use crate::harness::stop::{self, Stop};
use crate::harness::store::{Entries, Follower, Job, Ledger, Record, Run};

/// squeue(1) asks that programs call it sparingly, so the pause grows with the wait, between these
/// two.
const SHORTEST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// The pause is this part of the time waited so far.
const PAUSE_DIVISOR: u32 = 10;
/// How long the controller may be out of reach, as it is while it restarts.
const OUTAGE: Duration = Duration::from_secs(120);
/// More lost tasks than this are counted, not described.
const MOST_DESCRIBED: usize = 20;

/// A held run, and the journals of all its tasks.
pub(crate) struct Watch<'ledger> {
    run: Run,
    ledger: &'ledger Ledger,
    batches: Vec<Batch>,
    followers: Vec<Follower>,
}

impl<'ledger> Watch<'ledger> {
    pub(crate) fn new(run: Run, ledger: &'ledger Ledger) -> Result<Self> {
        let batches = Batch::all(run.folder())?;
        // A script that was submitted by hand is not known to the run until a task starts.
        if let Some(last) = batches.last()
            && last.array()?.is_none()
            && let Some(array) = client::find(&script::job_name(&run.name()))
        {
            last.write_array(&array)?;
        }
        let folders = batches
            .iter()
            .flat_map(|batch| (0..batch.shard_count()).map(|task| batch.task_folder(task)));
        let followers = folders.map(Follower::new).collect();
        Ok(Self { run, ledger, batches, followers })
    }

    pub(crate) fn into_run(self) -> Run {
        self.run
    }

    /// Copies the tasks' new results into the run, and shows each new record to `observe`.
    fn gather(&mut self, mut observe: impl FnMut(Job, &Record)) -> Result<()> {
        if self.followers.is_empty() {
            return Ok(());
        }
        let mut news = Entries::default();
        for follower in &mut self.followers {
            follower.read_into(&mut news)?;
        }
        let news = self.run.only_new(news);
        for (job, record) in news.records() {
            self.ledger.add_record(record)?;
            observe(job, record);
        }
        news.bound_records().try_for_each(|bound| self.ledger.add_bound(bound))?;
        self.run.absorb(news);
        Ok(())
    }

    /// Gathers the results so far, and says how an array stands if one is still in the queue.
    pub(crate) fn glance(&mut self) -> Result<Option<String>> {
        self.gather(|_, _| ())?;
        for batch in &self.batches {
            if let Some(array) = batch.array()? {
                let states = client::states(&array)?;
                if states.alive > 0 {
                    return Ok(Some(describe(&array, &states)));
                }
            }
        }
        Ok(None)
    }

    /// Returns once no array is in the queue, with their results gathered and their lost tasks
    /// reported.
    ///
    /// Ctrl-C cancels them. The loss of the terminal does not, since a dropped connection is no
    /// change of mind.
    pub(crate) fn wait(&mut self) -> Result<()> {
        let result = (0..self.batches.len()).try_for_each(|batch| self.wait_for(batch));
        if os::is_cancelled() {
            for array in self.batches.iter().filter_map(|batch| batch.array().ok().flatten()) {
                match client::cancel(&array) {
                    Ok(()) => say(&format!("cancelled Slurm array {}", array.id)),
                    Err(error) => say(&format!(
                        "warning: Slurm array {} may still be running: {error}",
                        array.id
                    )),
                }
            }
        }
        self.gather(|_, _| ())?;
        result
    }

    fn wait_for(&mut self, batch: usize) -> Result<()> {
        let Some(array) = self.batches[batch].array()? else { return Ok(()) };
        let progress = Progress::new(&self.run, share::unfinished_jobs(&self.run));
        let began = Instant::now();
        let (mut answered, mut last_news) = (None, String::new());
        loop {
            let reply = client::states(&array);
            stop::check()?;
            self.gather(|job, record| progress.add(job, record))?;
            match reply {
                Ok(states) if states.alive == 0 => {
                    drop(progress);
                    self.report_losses(&self.batches[batch], &array, &states)?;
                    return Ok(self.batches[batch].forget_array()?);
                }
                Ok(states) => {
                    answered = Some(Instant::now());
                    let news = format!(
                        "{}; {} jobs done",
                        describe(&array, &states),
                        self.run.records().len()
                    );
                    if news != last_news {
                        progress.status(&news);
                        last_news = news;
                    }
                }
                Err(_) if answered.is_some_and(|moment: Instant| moment.elapsed() < OUTAGE) => {}
                Err(error) => {
                    return Err(error)
                        .with_context(|| format!("cannot follow Slurm array {}", array.id));
                }
            }
            Stop::default()
                .sleep((began.elapsed() / PAUSE_DIVISOR).clamp(SHORTEST_PAUSE, LONGEST_PAUSE));
        }
    }

    fn report_losses(&self, batch: &Batch, array: &Array, states: &States) -> Result<()> {
        let mut lost = 0;
        for task in 0..batch.shard_count() {
            let assignment = batch.assignment(task)?;
            let left = assignment.share.without_finished(&self.run, assignment.bound_budget);
            lost += usize::from(!left.is_empty());
            if !left.is_empty() && lost <= MOST_DESCRIBED {
                let fate = match states.of(task) {
                    Some("CANCELLED") => "was cancelled".to_owned(),
                    Some(state) => format!("ended as {state}"),
                    None => "was lost or cancelled".to_owned(),
                };
                let words = batch
                    .last_words(task)
                    .map(|words| format!("; it said: {words}"))
                    .unwrap_or_default();
                say(&format!("Slurm task {}_{task} {fate} with {left} left{words}", array.id));
            }
        }
        if lost > MOST_DESCRIBED {
            say(&format!("{} more tasks did not finish", lost - MOST_DESCRIBED));
        }
        Ok(())
    }
}

fn describe(array: &Array, states: &States) -> String {
    let running = states.count("RUNNING") + states.count("COMPLETING");
    format!("Slurm array {}: {running} running, {} waiting", array.id, states.alive - running)
}
