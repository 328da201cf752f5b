//! Selects the jobs of a stored run that `view` shows.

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
#[command(next_help_heading = "Showing a job of a stored run")]
pub(super) struct StoredJobArgs {
    /// Run that has the job, by name or folder [default: the latest]
    ///
    /// `party-bench list runs` shows the names of the stored runs. This flag needs --test.
    #[arg(long, verbatim_doc_comment)]
    run: Option<String>,
    /// Show a stored job on this test, given by name or number
    ///
    /// The value must select exactly one test of the run. Without this flag, the files IN and OUT
    /// are shown.
    ///
    /// Examples: --test party.07.in, --test 7
    #[arg(long, verbatim_doc_comment)]
    test: Option<String>,
    /// Strategy whose output to show [default: the run's only strategy]
    ///
    /// Give the full name, as party.log shows it. This flag is required if the run has several
    /// strategies.
    ///
    /// Examples: --strategy mine, --strategy beam:width=8
    #[arg(long, value_name = "NAME", verbatim_doc_comment)]
    strategy: Option<String>,
    /// Second strategy, to show beside the first (`party` only)
    ///
    /// Its output comes from the same run, unless you give --versus-run. By default, one output
    /// is shown.
    ///
    /// Example: --strategy beam --versus greedy
    #[arg(long, value_name = "NAME", verbatim_doc_comment)]
    versus: Option<String>,
    /// Take the second output from this run (`party` only)
    ///
    /// Without --versus, the second output is that of the same strategy in this other run. The
    /// other run must have a test with the same content.
    ///
    /// Example: --run after --strategy mine --versus-run before
    #[arg(long, value_name = "RUN", verbatim_doc_comment)]
    versus_run: Option<String>,
    /// Show repeat number R of the job [default: 1]
    ///
    /// A run made with `run --repeat` has several jobs for each strategy and test. The repeats
    /// are numbered from 1.
    #[arg(long, value_name = "R", value_parser = integer::positive::<u32>, verbatim_doc_comment)]
    repeat: Option<u32>,
}

impl StoredJobArgs {
    /// Returns `None` without `--test`.
    pub(super) fn find(
        &self,
        context: &harness::Context<'_>,
    ) -> anyhow::Result<Option<(Run, Job)>> {
        let Some(name) = &self.test else { return Ok(None) };
        let run = context.open_run(self.run.as_deref())?;
        let Manifest { tests, solvers, .. } = run.manifest();
        let names = Vec::from_iter(tests.iter().map(|test| &*test.name));
        let indices = suite::named(slice::from_ref(name), &names, &format!("run {}", run.name()))?;
        let test = match indices[..] {
            [test] => test,
            ref several => {
                bail!("`--test {name}` matches {} tests; give the name of one test", several.len())
            }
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

    /// Loads the schedule of `job`, and the second schedule if the flags ask for one.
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
                format!("run {} has no test with the same content as {}", other.name(), test.name)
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

    /// Returns the job, or an error if the job has no stored output.
    fn job(&self, run: &Run, test: usize, solver: &str) -> anyhow::Result<Job> {
        let manifest = run.manifest();
        let known = manifest.solvers.iter().map(|solver| &solver.name);
        let repeat = self.repeat.unwrap_or(1);
        if !(1..=manifest.repeats).contains(&repeat) {
            bail!("--repeat must be from 1 to {} for run {}", manifest.repeats, run.name());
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

/// Returns the index of `name` among the run's strategies.
fn position<'a>(
    run: &Run,
    name: &str,
    known: impl Iterator<Item = &'a String> + Clone,
) -> anyhow::Result<usize> {
    known.clone().position(|known| known == name).ok_or_else(|| {
        anyhow!("run {} has no strategy `{name}`; {}", run.name(), suggest::hint(name, known))
    })
}
