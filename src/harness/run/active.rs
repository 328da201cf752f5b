//! Seeing to the work that a run lacks, on this machine or on a cluster.

use anyhow::{Error, Result};

use super::execute::{Stage, Steering, display};
use super::invocation::SlurmMode::{Collect, Detach, Script};
use super::plan::RunPlan;
use super::request::Request;
use super::reuse::Reusable;
use crate::console::{self, say};
use crate::harness::judge::Problem;
use crate::harness::slurm::{Collector, Submission};
use crate::harness::store::{Bests, LockedRun, Run, RunWriter, Store, Tuning, Workload};

/// A run that this process holds and has prepared.
pub(crate) struct ActiveRun<'run> {
    pub(super) locked: &'run LockedRun,
    pub(super) plan: &'run RunPlan<'run>,
    pub(crate) store: &'run Store,
}

pub(crate) enum Ending {
    /// All that could be done is done. Lost tasks and a judge's errors leave work `missing`.
    Ended { missing: Workload },
    /// With the script, if it is for the user to submit.
    LeftToCluster { script: Option<String> },
    /// By an interruption or an error. Nothing that finished is lost.
    Stopped(Error),
}

impl ActiveRun<'_> {
    pub(crate) fn request(&self) -> &Request {
        &self.plan.request
    }

    /// With the ranges and the current values as they are today.
    pub(crate) fn tuning(&self) -> Option<&Tuning> {
        self.plan.tuning()
    }

    pub(crate) fn writer(&self) -> &RunWriter {
        &self.locked.writer
    }

    /// How many jobs run here at a time.
    pub(crate) fn worker_count(&self) -> usize {
        self.plan.workers.count()
    }

    pub(crate) fn keep_bests(&self, run: &Run) {
        keep_bests(run, self.store, &*self.plan.problem);
    }

    /// Waits for the arrays that `run` has, and then sees to what is still missing. On a cluster
    /// there is no `steering`.
    pub(crate) fn attend(&self, run: Run, steering: &dyn Steering) -> Result<Ending> {
        let Self { plan, store, .. } = *self;
        let (workers, frontend) = (&plan.workers, plan.frontend);
        let progress = |run: &Run, to_come| display(frontend, run, to_come);
        let (mode, effort, slurm) =
            (plan.slurm_mode, plan.bound_effort(), plan.request.slurm.as_ref());
        let (writer, problem) = (self.writer(), &*plan.problem);
        let method = problem.bounder().map_or(0, |bounder| bounder.method);

        let mut collector = Collector::new(run, writer, method)?;
        collector.find_arrays(slurm.is_some() && mode != Script)?;
        if let Detach | Script = mode
            && let Some(queue) = collector.glance()?
        {
            say(&queue);
            return Ok(Ending::LeftToCluster { script: None });
        }
        collector.wait(&progress)?;
        let mut run = collector.into_run();

        let mut missing = Workload::missing(&run, effort);
        if missing.is_empty() || mode == Collect {
            return Ok(Ending::Ended { missing });
        }
        let reusable = if plan.request.reuse {
            Reusable::find(&run, &missing.jobs, store)?
        } else {
            Reusable::default()
        };
        if run.manifest().tuning.is_none() {
            let done = run.records().filter(|(_, record)| record.is_final()).count();
            let done =
                if plan.is_resumed { format!(", {done} done before") } else { String::new() };
            let reused = plan.request.reuse.then(|| format!(", {} of them reused", reusable.len()));
            say(&format!(
                "run {}: {missing} to do{}{done}",
                run.name(),
                reused.unwrap_or_default()
            ));
        }

        if let Some(options) = slurm {
            if reusable.len() > 0 {
                for &job in &missing.jobs {
                    reusable
                        .take(&run, job)?
                        .map_or(Ok(()), |record| writer.add_record(&record))?;
                }
                writer.sync()?;
                run = Run::open(run.folder())?;
                missing = Workload::missing(&run, effort);
                if missing.is_empty() {
                    return Ok(Ending::Ended { missing });
                }
            }
            let submission =
                Submission::prepare(&run, missing, effort.map(|it| it.budget), options)?;
            if mode == Script {
                return Ok(Ending::LeftToCluster { script: Some(submission.script) });
            }
            submission.submit()?;
            let mut collector = Collector::new(run, writer, method)?;
            if mode == Detach
                && let Ok(queue) = collector.glance()
            {
                queue.iter().for_each(|queue| say(queue));
                return Ok(Ending::LeftToCluster { script: None });
            }
            collector.wait(&progress)?;
            run = collector.into_run();
        } else {
            steering.order(&mut missing.jobs);
            let reusable = &reusable;
            Stage { run: &run, writer, problem, frontend, store, workers, steering, reusable }
                .execute(&missing, effort)?;
            run = Run::open(run.folder())?;
        }
        Ok(Ending::Ended { missing: Workload::missing(&run, effort) })
    }
}

/// The run itself is safe by now, so a failure here is only a warning.
pub(super) fn keep_bests(run: &Run, store: &Store, problem: &dyn Problem) {
    if let Err(error) = Bests::of(store, &run.manifest().rules).update(run, problem) {
        console::warn(format_args!("the best scores are not updated: {error}"));
    }
}
