//! `party-bench run`: the main job.

mod args;
pub(super) mod results;

use anyhow::Result;
use args::Cluster;
pub(super) use args::{Args, Common, seconds};

use super::{Status, output};
use crate::escape;
use crate::harness::execute::execute;
use crate::harness::process::os;
use crate::harness::request::Request;
use crate::harness::setup::Setup;
use crate::harness::share::Share;
use crate::harness::slurm::{Submission, Watch};
use crate::harness::stop;
use crate::harness::store::{Claim, Run, Store, StoreError};
use crate::harness::suite::SuiteError;
use crate::harness::workers::Workers;
use crate::strategies::Registry;

pub(super) fn run(args: Args, registry: &Registry) -> Result<Status> {
    let is_resumed = args.resume || args.cluster.collect;
    let driver = Driver { common: &args.common, cluster: &args.cluster, is_resumed };
    Ok(driver.drive(args.request()?, registry)?.0)
}

/// A new run on this machine, which is returned unless it was interrupted before it began.
pub(super) fn run_here(
    request: Request,
    common: &Common,
    registry: &Registry,
) -> Result<(Status, Option<Run>)> {
    Driver { common, cluster: &Cluster::default(), is_resumed: false }.drive(request, registry)
}

/// The flags that concern this call alone, and are not stored with the run.
struct Driver<'args> {
    common: &'args Common,
    cluster: &'args Cluster,
    is_resumed: bool,
}

/// Where the work stands when this process stops attending to it.
#[derive(PartialEq, Eq)]
enum Work {
    Ended,
    LeftToCluster,
}

impl Driver<'_> {
    fn drive(&self, request: Request, registry: &Registry) -> Result<(Status, Option<Run>)> {
        os::catch_interruptions()?;
        results::check_log()?;
        let (claim, request, setup) = self.claim(request, registry)?;
        let workers =
            Workers::new(self.common.jobs.or(setup.jobs).filter(|_| request.slurm.is_none()))?;
        let work = match setup.apply(&claim, &workers) {
            Ok(run) => self.work(run, &claim, &request, &workers),
            Err(error) if stop::check().is_err() || is_write_failure(&error) => Err(error),
            Err(error) => {
                if !self.is_resumed {
                    claim.abandon();
                }
                return Err(error);
            }
        };
        self.conclude(&claim, &request, work)
    }

    /// Takes hold of the run's folder, and settles what is asked of it.
    fn claim(&self, mut request: Request, registry: &Registry) -> Result<(Claim, Request, Setup)> {
        let (store, name) = (Store::here(), self.common.name.as_deref());
        let mut held = None;
        if self.is_resumed {
            let is_wanted =
                |earlier: &Request| request.shard.is_none() || earlier.shard == request.shard;
            let (claim, earlier) = store.reclaim(name, is_wanted)?;
            (held, request) = (Some(claim), request.or(earlier));
        }
        request.slurm.take_if(|_| self.cluster.local);
        if let Some(slurm) = &mut request.slurm {
            slurm.cpus = self.common.jobs.or(slurm.cpus);
        }
        let setup = Setup::new(&request, registry)?;
        Ok((held.map_or_else(|| store.create(name, &request), Ok)?, request, setup))
    }

    fn work(&self, run: Run, claim: &Claim, request: &Request, workers: &Workers) -> Result<Work> {
        if self.is_resumed {
            claim.write_request(request)?;
        }
        let mut watch = Watch::new(run, &claim.ledger)?;
        if (self.cluster.detach || self.cluster.print_script)
            && let Some(queue) = watch.glance()?
        {
            output::note(queue);
            return Ok(Work::LeftToCluster);
        }
        watch.wait()?;
        let (run, budget) = (watch.into_run(), request.bound_budget());
        let missing = Share::missing(&run, budget);
        if missing.is_empty() || self.cluster.collect {
            return Ok(Work::Ended);
        }
        let done = if self.is_resumed {
            format!(", {} done before", run.records().len())
        } else {
            String::new()
        };
        output::note(format_args!("run {}: {missing} to do{done}", run.name()));
        let Some(options) = &request.slurm else {
            return execute(&run, &claim.ledger, &missing, budget, workers).map(|()| Work::Ended);
        };
        let submission = Submission::prepare(&run, missing, budget, options)?;
        if self.cluster.print_script {
            return output::print(&submission.script).map(|()| Work::LeftToCluster);
        }
        submission.submit()?;
        if self.cluster.detach && stop::check().is_ok() {
            return Ok(Work::LeftToCluster);
        }
        Watch::new(run, &claim.ledger)?.wait().map(|()| Work::Ended)
    }

    /// Publishes whatever finished, however the work ended, and says how to go on.
    fn conclude(
        &self,
        claim: &Claim,
        request: &Request,
        work: Result<Work>,
    ) -> Result<(Status, Option<Run>)> {
        let name = claim.name();
        let resume = format!("to go on: {}", command_line("--resume", &name));
        let with_advice = |error: anyhow::Error| {
            anyhow::anyhow!("{error:#}\nNothing that finished is lost; {resume}")
        };
        let run = claim.has_manifest().then(|| Run::open(claim.folder())).transpose()?;
        match (work, run) {
            (Ok(Work::LeftToCluster), run) => {
                output::note(format_args!(
                    "to get the results: {}",
                    command_line("--collect", &name)
                ));
                Ok((Status::Success, run))
            }
            (Ok(Work::Ended), Some(run)) => {
                let status = results::publish(&run, self.common.json).map_err(with_advice)?;
                let missing = Share::missing(&run, request.bound_budget());
                if !missing.is_empty() {
                    output::note(format_args!(
                        "the run is unfinished, with {missing} missing; {resume}"
                    ));
                }
                Ok((if missing.is_empty() { status } else { Status::Failure }, Some(run)))
            }
            (work, run) => {
                // An error before the first result, such as a missing `sbatch`, keeps the last log.
                let published = run
                    .iter()
                    .filter(|run| run.records().len() > 0 || stop::check().is_err())
                    .try_for_each(|run| results::publish_unfinished(run, self.common.json));
                if let (Ok(()), Err(error)) = (stop::check(), work) {
                    return Err(with_advice(error));
                }
                if let Err(error) = published {
                    output::warn(error);
                }
                output::note(format_args!("interrupted; {resume}"));
                Ok((Status::Interrupted, run))
            }
        }
    }
}

/// A full disk, as a rule. The run is worth keeping, unlike one whose program does not build.
fn is_write_failure(error: &anyhow::Error) -> bool {
    matches!(error.downcast_ref(), Some(StoreError::Write { .. }))
        || matches!(error.downcast_ref(), Some(SuiteError::Write { .. }))
}

fn command_line(flag: &str, name: &str) -> String {
    format!("party-bench run {flag} {}", escape::option("name", name))
}
