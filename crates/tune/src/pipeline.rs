//! Runs the rounds of a search in the background, so that a round can start before the last has ended.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{Builder, Scope};
use std::time::Instant;

use anyhow::{Error, Result, anyhow};
use harness::executor::Scheduler;
use harness::job::{Job, Record};
use harness::run::ActiveRun;
use harness::store::{Run, RunKind, Trial, Tuning, outputs, unfinished_jobs};

pub(crate) struct Pipeline<'scope, 'run> {
    scope: &'scope Scope<'scope, 'run>,
    active: &'run ActiveRun<'run>,
    /// No job starts after this time, or after a round has failed.
    deadline: Option<Instant>,
    is_stopped: Arc<AtomicBool>,
    sender: Sender<(usize, Message)>,
    receiver: Receiver<(usize, Message)>,
    /// The rounds that have not ended, by their number in this pipeline.
    running: BTreeMap<usize, Load>,
    rounds: usize,
    /// The latest round that has ended with any results, with its number. It still has its outputs.
    ended: Option<(usize, Run)>,
    failure: Option<Error>,
}

/// Numbers of jobs.
#[derive(Clone, Copy, Default)]
pub(crate) struct Load {
    pub(crate) waiting: usize,
    /// Waiting or running.
    pub(crate) unfinished: usize,
    /// Whether any job of the round has finished.
    has_results: bool,
}

enum Message {
    JobTaken,
    JobFinished(Option<Trial>),
    RoundEnded(Box<Run>, Result<()>),
}

struct RoundScheduler {
    number: usize,
    tuning: Option<Tuning>,
    deadline: Option<Instant>,
    is_stopped: Arc<AtomicBool>,
    sender: Sender<(usize, Message)>,
}

impl<'scope, 'run> Pipeline<'scope, 'run> {
    pub(crate) fn new(
        scope: &'scope Scope<'scope, 'run>,
        active: &'run ActiveRun<'run>,
        deadline: Option<Instant>,
    ) -> Self {
        let ((sender, receiver), (is_stopped, running, rounds, ended, failure)) =
            (channel(), Default::default());
        Self {
            scope,
            active,
            deadline,
            is_stopped,
            sender,
            receiver,
            running,
            rounds,
            ended,
            failure,
        }
    }

    /// Starts the missing jobs of `round`, whose manifest is stored.
    pub(crate) fn start(&mut self, mut round: Run) -> Result<()> {
        let (active, number, jobs) = (self.active, self.rounds, unfinished_jobs(&round));
        let scheduler = RoundScheduler {
            number,
            tuning: match &round.manifest().kind {
                RunKind::Tuning(tuning) => Some(tuning.clone()),
                RunKind::Grid | RunKind::Race(_) => None,
            },
            deadline: self.deadline,
            is_stopped: Arc::clone(&self.is_stopped),
            sender: self.sender.clone(),
        };
        Builder::new().spawn_scoped(self.scope, move || {
            let work = std::panic::AssertUnwindSafe(|| {
                let result = active.run_missing(&mut round, &scheduler).map(drop);
                result.inspect(|()| active.plan.context.try_keep_bests(&round))
            });
            // Without this message, the tuner would wait for ever.
            let result = std::panic::catch_unwind(work);
            let result = result.unwrap_or_else(|_| Err(anyhow!("a round of the tuning panicked")));
            scheduler.send(Message::RoundEnded(Box::new(round), result));
        })?;
        self.running.insert(number, Load { waiting: jobs, unfinished: jobs, has_results: false });
        self.rounds += 1;
        Ok(())
    }

    /// The jobs of all the running rounds.
    pub(crate) fn load(&self) -> Load {
        self.running.values().fold(Load::default(), |sum, load| Load {
            waiting: sum.waiting + load.waiting,
            unfinished: sum.unfinished + load.unfinished,
            ..sum
        })
    }

    /// Gives each finished job to `take`, until all the rounds have ended or `take` returns true. `take`
    /// is also called without a job when the load changes. After an error, no round is running.
    pub(crate) fn wait(&mut self, mut take: impl FnMut(Option<Trial>, Load) -> bool) -> Result<()> {
        let mut is_ready = take(None, self.load());
        while !self.running.is_empty() {
            let message = match is_ready && self.failure.is_none() {
                true => self.receiver.try_recv().ok(),
                false => self.receiver.recv().ok(),
            };
            let Some((number, message)) = message else { break };
            let trial = self.handle(number, message);
            is_ready = take(trial, self.load());
        }
        self.failure.take().map_or(Ok(()), Err)
    }

    fn handle(&mut self, number: usize, message: Message) -> Option<Trial> {
        let load = self.running.get_mut(&number)?;
        match message {
            Message::JobTaken => load.waiting = load.waiting.saturating_sub(1),
            Message::JobFinished(trial) => {
                (load.unfinished, load.has_results) = (load.unfinished.saturating_sub(1), true);
                return trial;
            }
            Message::RoundEnded(round, result) => {
                let is_lost = load.unfinished > 0 && !load.has_results && !is_past(self.deadline);
                let lost = is_lost.then(|| {
                    anyhow!("the tuning stopped, because no job of its latest round finished")
                });
                self.running.remove(&number);
                if let Some(error) = result.err().or(lost) {
                    self.is_stopped.store(true, Ordering::Relaxed);
                    self.failure.get_or_insert(error);
                }
                self.retire(number, *round);
            }
        }
        None
    }

    /// Deletes the outputs of all ended rounds but the latest. Only best scores need them.
    fn retire(&mut self, number: usize, round: Run) {
        let is_latest = self.ended.as_ref().is_none_or(|(other, _)| *other < number);
        let older = match is_latest && round.records().len() > 0 {
            true => self.ended.replace((number, round)).map(|(_, older)| older),
            false => Some(round),
        };
        older.inspect(outputs::drop_round_outputs);
    }

    /// Starts no more jobs, and waits for the running jobs. Returns the latest round that has results.
    pub(crate) fn stop(&mut self, mut take: impl FnMut(Trial)) -> Option<Run> {
        self.is_stopped.store(true, Ordering::Relaxed);
        let _ = self.wait(|trial, _| {
            trial.map(&mut take);
            false
        });
        self.take_ended()
    }

    /// The latest round that has ended with any results. Its outputs are now the caller's to delete.
    pub(crate) fn take_ended(&mut self) -> Option<Run> {
        self.ended.take().map(|(_, round)| round)
    }
}

fn is_past(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() >= deadline)
}

impl RoundScheduler {
    fn send(&self, message: Message) {
        // The receiver is gone only if the tuner has panicked.
        let _ = self.sender.send((self.number, message));
    }
}

impl Scheduler for RoundScheduler {
    fn admits(&self, _: Job) -> bool {
        self.send(Message::JobTaken);
        !self.is_stopped.load(Ordering::Relaxed) && !is_past(self.deadline)
    }

    fn observe(&self, job: Job, record: &Record) {
        let trial =
            self.tuning.as_ref().and_then(|it| it.trial(job.test, &Arc::new(record.clone())));
        self.send(Message::JobFinished(trial));
    }
}
