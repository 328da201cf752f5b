//! Picks the schedules to replay out of a stored run.

use anyhow::{Context, anyhow, bail};

use super::Subject;
use crate::harness::store::{Job, Run, Store};
use crate::problem::{self, Instance};
use crate::report::replay::Schedule;
use crate::{suggest, whole};

#[derive(clap::Args)]
#[group(id = "stored", conflicts_with = "instance", requires_all = ["test", "strategy"])]
#[command(next_help_heading = "From a stored run")]
pub(super) struct Args {
    /// The run's name or folder [default: the latest]
    #[arg(long)]
    run: Option<String>,
    /// The test, as party.log names it
    #[arg(long)]
    test: Option<String>,
    /// The strategy or program whose schedule to replay
    #[arg(long, value_name = "NAME")]
    strategy: Option<String>,
    /// A second one, to show beside the first
    #[arg(long, value_name = "NAME")]
    versus: Option<String>,
    /// Take the second from this run; alone, it shows the same strategy there
    #[arg(long, value_name = "RUN")]
    versus_run: Option<String>,
    /// Which repeat of the job [default: 1]
    #[arg(long, value_name = "R", value_parser = whole::positive::<u32>)]
    repeat: Option<u32>,
}

impl Args {
    /// `None` if no stored schedule was asked for.
    pub(super) fn load(&self) -> anyhow::Result<Option<Subject>> {
        let (Some(name), Some(strategy)) = (&self.test, &self.strategy) else { return Ok(None) };
        let store = Store::here();
        let run = store.open_or_latest(self.run.as_deref())?;
        let test =
            position(&run, "test", name, run.manifest().tests.iter().map(|test| &test.name))?;
        let mut schedules = vec![self.schedule(&run, test, strategy)?];
        if let Some(other) = &self.versus_run {
            let (other, hash) = (store.open(other)?, &run.manifest().tests[test].hash);
            let same = other.manifest().tests.iter().position(|test| &test.hash == hash);
            let same =
                same.with_context(|| format!("run {} has no test equal to {name}", other.name()))?;
            schedules.push(self.schedule(
                &other,
                same,
                self.versus.as_ref().unwrap_or(strategy),
            )?);
        } else if let Some(versus) = &self.versus {
            schedules.push(self.schedule(&run, test, versus)?);
        }
        let instance = Instance::read(run.input_path(test))?;
        Ok(Some(Subject { test: name.clone(), instance, schedules }))
    }

    fn schedule(&self, run: &Run, test: usize, strategy: &str) -> anyhow::Result<Schedule> {
        let manifest = run.manifest();
        let known = manifest.strategies.iter().map(|entrant| &entrant.name);
        let repeat = self.repeat.unwrap_or(1);
        if !(1..=manifest.repeats).contains(&repeat) {
            bail!("run {} has repeats 1 to {}", run.name(), manifest.repeats);
        }
        let job = Job { test, strategy: position(run, "strategy", strategy, known)?, repeat };
        let what = format!("{strategy} on {} in run {}", manifest.tests[test].name, run.name());
        let Some(record) = run.record(job) else { bail!("{what} has not finished") };
        let path = run.output_path(job);
        if !path.exists() {
            bail!("{what} has no stored schedule; its verdict is {}", record.verdict);
        }
        let name = match self.versus_run {
            Some(_) => format!("{strategy} in {}", run.name()),
            None => strategy.to_owned(),
        };
        Ok(Schedule { name, bytes: problem::read_schedule(&path)? })
    }
}

/// Where `name` stands among the run's tests or strategies.
fn position<'a>(
    run: &Run,
    kind: &str,
    name: &str,
    known: impl Iterator<Item = &'a String> + Clone,
) -> anyhow::Result<usize> {
    known.clone().position(|known| known == name).ok_or_else(|| {
        anyhow!("run {} has no {kind} `{name}`; {}", run.name(), suggest::hint(name, known))
    })
}
