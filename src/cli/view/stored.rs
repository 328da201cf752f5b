//! Picks the jobs to show out of a stored run.

use std::slice;

use anyhow::{Context as _, anyhow, bail};
use harness::job::Job;
use harness::judge::NamedOutput;
use harness::solvers::Solver;
use harness::store::{Manifest, Run, Store};
use harness::suite;
use party::problem;
use util::{integer, suggest};

#[derive(clap::Args)]
#[group(id = "stored", conflicts_with = "instance", requires = "test")]
#[command(next_help_heading = "From a stored run")]
pub(super) struct StoredJobArgs {
    /// The run's name or folder [default: the latest]
    #[arg(long)]
    run: Option<String>,
    /// The test, by its name or its number
    #[arg(long)]
    test: Option<String>,
    /// The strategy or program whose output to show [default: the only one]
    #[arg(long, value_name = "NAME")]
    strategy: Option<String>,
    /// A second one, to show beside the first
    #[arg(long, value_name = "NAME")]
    versus: Option<String>,
    /// Take the second from this run; alone, it shows the same strategy there
    #[arg(long, value_name = "RUN")]
    versus_run: Option<String>,
    /// Which repeat of the job [default: 1]
    #[arg(long, value_name = "R", value_parser = integer::positive::<u32>)]
    repeat: Option<u32>,
}

impl StoredJobArgs {
    /// `None` if no stored job was asked for.
    pub(super) fn find(
        &self,
        context: &harness::Context<'_>,
    ) -> anyhow::Result<Option<(Run, Job)>> {
        let Some(name) = &self.test else { return Ok(None) };
        let run = context.open_run(self.run.as_deref())?;
        let Manifest { tests, solvers, .. } = run.manifest();
        let names = Vec::from_iter(tests.iter().map(|test| &*test.name));
        let places = suite::named(slice::from_ref(name), &names, &format!("run {}", run.name()))?;
        let test = match places[..] {
            [test] => test,
            ref several => bail!("`{name}` means {} tests; name one", several.len()),
        };
        let solver = match (&self.strategy, &solvers[..]) {
            (Some(name), _) | (None, [Solver { name, .. }]) => name,
            (None, _) => {
                bail!("run {} has several strategies; choose one with --strategy", run.name())
            }
        };
        let job = self.job(&run, test, solver)?;
        Ok(Some((run, job)))
    }

    pub(super) fn is_versus(&self) -> bool {
        self.versus.is_some() || self.versus_run.is_some()
    }

    /// The schedule of `job`, and the one to show beside it.
    pub(super) fn load(
        &self,
        run: &Run,
        job: Job,
        store: &Store,
    ) -> anyhow::Result<Vec<NamedOutput>> {
        let (test, solver) =
            (&run.manifest().tests[job.test], &run.manifest().solvers[job.solver].name);
        let mut schedules = vec![self.schedule(run, job)?];
        if self.is_versus() {
            let opened = self.versus_run.as_ref().map(|other| store.open(other)).transpose()?;
            let other = opened.as_ref().unwrap_or(run);
            let same = other.manifest().tests.iter().position(|other| other.hash == test.hash);
            let same = same.with_context(|| {
                format!("run {} has no test equal to {}", other.name(), test.name)
            })?;
            let same = if opened.is_some() { same } else { job.test };
            schedules.push(
                self.schedule(
                    other,
                    self.job(other, same, self.versus.as_ref().unwrap_or(solver))?,
                )?,
            );
        }
        Ok(schedules)
    }

    /// A job that has a stored output.
    fn job(&self, run: &Run, test: usize, solver: &str) -> anyhow::Result<Job> {
        let manifest = run.manifest();
        let known = manifest.solvers.iter().map(|solver| &solver.name);
        let repeat = self.repeat.unwrap_or(1);
        if !(1..=manifest.repeats).contains(&repeat) {
            bail!("run {} has repeats 1 to {}", run.name(), manifest.repeats);
        }
        let job = Job { test, solver: position(run, solver, known)?, repeat };
        let what = format!("{solver} on {} in run {}", manifest.tests[test].name, run.name());
        let Some(record) = run.record(job) else { bail!("{what} has not finished") };
        if !run.output_path(job).exists() {
            bail!("{what} has no stored output; its verdict is {}", record.verdict);
        }
        Ok(job)
    }

    fn schedule(&self, run: &Run, job: Job) -> anyhow::Result<NamedOutput> {
        let solver = &run.manifest().solvers[job.solver].name;
        let name = match self.versus_run {
            Some(_) => format!("{solver} in {}", run.name()),
            None => solver.clone(),
        };
        Ok(NamedOutput { name, bytes: problem::read_schedule(&run.output_path(job))? })
    }
}

/// Where `name` stands among the run's strategies.
fn position<'a>(
    run: &Run,
    name: &str,
    known: impl Iterator<Item = &'a String> + Clone,
) -> anyhow::Result<usize> {
    known.clone().position(|known| known == name).ok_or_else(|| {
        anyhow!("run {} has no strategy `{name}`; {}", run.name(), suggest::hint(name, known))
    })
}
