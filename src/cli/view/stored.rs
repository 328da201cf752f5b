//! Selects the jobs of a stored run that `view` shows.

use std::slice;

use anyhow::{Context as _, anyhow, bail};
use harness::job::Job;
use harness::judge::NamedOutput;
use harness::solvers::Solver;
use harness::store::{Manifest, Run};
use harness::suite;
use util::{integer, suggest};

/// How many of a run's strategies an error names.
const MAX_LISTED: usize = 4;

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
    /// Second strategy, to show beside the first
    ///
    /// Its output comes from the same run, unless you give --versus-run. By default, one output
    /// is shown.
    ///
    /// Example: --strategy beam --versus greedy
    #[arg(long, value_name = "NAME", verbatim_doc_comment)]
    versus: Option<String>,
    /// Take the second output from this run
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
    /// The job to show, and the second job if the flags ask for one. Empty without `--test`.
    pub(super) fn find(&self, context: &harness::Context<'_>) -> anyhow::Result<Vec<(Run, Job)>> {
        let Some(name) = &self.test else { return Ok(Vec::new()) };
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
                let names = Vec::from_iter(solvers.iter().take(MAX_LISTED).map(|it| &*it.name))
                    .join(" or ");
                bail!(
                    "run {} has several strategies; choose one with --strategy, such as {names}",
                    run.name()
                )
            }
        };
        let mut jobs = vec![(run.clone(), self.job(&run, test, solver)?)];
        if self.versus.is_some() || self.has_other_run() {
            let other =
                self.versus_run.as_ref().map(|other| context.store.open(other)).transpose()?;
            let same = other.as_ref().map(|other| {
                let same = other.manifest().tests.iter().position(|it| it.hash == tests[test].hash);
                same.with_context(|| {
                    format!(
                        "run {} has no test with the same content as {}",
                        other.name(),
                        tests[test].name
                    )
                })
            });
            let (same, other) =
                (same.transpose()?.unwrap_or(test), other.unwrap_or_else(|| run.clone()));
            let job = self.job(&other, same, self.versus.as_ref().unwrap_or(solver))?;
            jobs.push((other, job));
        }
        Ok(jobs)
    }

    pub(super) fn has_other_run(&self) -> bool {
        self.versus_run.is_some()
    }

    /// Returns the job, or an error if the job has no stored output.
    fn job(&self, run: &Run, test: usize, solver: &str) -> anyhow::Result<Job> {
        let manifest = run.manifest();
        let known = manifest.solvers.iter().map(|solver| &solver.name);
        let repeat = self.repeat.unwrap_or(1);
        if !(1..=manifest.repeats).contains(&repeat) {
            bail!("--repeat must be from 1 to {} for run {}", manifest.repeats, run.name());
        }
        with_output(run, Job { test, solver: position(run, solver, known)?, repeat })
    }
}

/// Returns `job`, or an error that says why it has no stored output.
pub(in crate::cli) fn with_output(run: &Run, job: Job) -> anyhow::Result<Job> {
    let Manifest { solvers, tests, .. } = run.manifest();
    let what =
        format!("{} on {} in run {}", solvers[job.solver].name, tests[job.test].name, run.name());
    match run.record(job) {
        None => bail!("{what} has not finished"),
        Some(_) if run.output_path(job).exists() => Ok(job),
        Some(_) if run.is_cleaned() => {
            bail!("{what} has no stored output, because `clean` has removed it")
        }
        Some(record) => bail!("{what} has no stored output; its verdict is {}", record.verdict),
    }
}

pub(in crate::cli) fn named_output(
    run: &Run,
    job: Job,
    names_run: bool,
) -> anyhow::Result<NamedOutput> {
    let solver = &run.manifest().solvers[job.solver].name;
    let name = if names_run { format!("{solver} in {}", run.name()) } else { solver.clone() };
    Ok(NamedOutput { name, bytes: run.read_output(job)? })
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
