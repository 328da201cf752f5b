//! What the user asks of a run. It is stored with the run, so that `--resume` needs no other
//! option.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use util::escape;

use super::choice::TestChoice;
use crate::config::LimitChoices;
use crate::executor::slurm::{SlurmMode, SlurmOptions};
use crate::judge::TestSource;
use crate::solvers::{SolverChoices, TunedParameters};
use crate::store::{Run, Shard, read_request};

/// Only the options from the command line. The config and the defaults fill in the rest.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Request {
    pub source: Option<TestSource>,
    #[serde(skip_serializing_if = "TestChoice::takes_all")]
    pub choice: TestChoice,
    #[serde(rename = "lineup")]
    pub solvers: SolverChoices,
    pub repeats: Option<NonZeroU32>,
    pub limits: LimitChoices,
    pub config: Option<PathBuf>,
    pub note: Option<String>,
    pub shard: Option<Shard>,
    /// The budget for each test's bound, if bounds are wanted.
    pub bound_ms: Option<u64>,
    pub slurm: Option<SlurmOptions>,
    /// A strategy or a run to compare with.
    pub baseline: Option<String>,
    pub until_decided: bool,
    /// Whether the results of earlier runs are used instead of running the same jobs again.
    pub reuse: bool,
    /// The random seed for a tuning's search, or for the order of a race's tests.
    pub seed: Option<u64>,
    pub tuning: Option<TuningRequest>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct TuningRequest {
    #[serde(flatten)]
    pub parameters: TunedParameters,
    /// The total number of jobs.
    pub budget: Option<NonZeroUsize>,
    /// The time budget for each invocation of `tune`.
    pub time: Option<Duration>,
}

/// The options that apply only to one invocation, and are not stored with the run.
#[derive(Clone, Copy, Default)]
pub struct Invocation<'call> {
    /// The run's name. The default is the date and time, or for a resume the latest run.
    pub name: Option<&'call str>,
    pub jobs: Option<NonZeroUsize>,
    /// Whether each job stays on one core.
    pub pin: bool,
    pub is_resumed: bool,
    pub slurm_mode: SlurmMode,
}

impl TuningRequest {
    fn or(self, earlier: Self) -> Self {
        let stop = if self.budget.is_some() || self.time.is_some() { &self } else { &earlier };
        let (budget, time) = (stop.budget, stop.time);
        Self { parameters: self.parameters.or(earlier.parameters), budget, time }
    }
}

impl Request {
    /// The command that runs the tests and the solvers of `run` again, together with the old versions in
    /// `specs`, and reuses every result that exists. The first of `specs` is the baseline.
    pub fn command_with_old_versions(run: &Run, specs: &[String]) -> Option<String> {
        let (request, manifest): (Self, _) = (read_request(run).ok()?, run.manifest());
        let Self { solvers, limits, .. } = &request;
        let mut flags = vec![match &manifest.source {
            TestSource::Suite(suite) => ("suite", suite.clone()),
            TestSource::Dir(dir) => ("dir", dir.display().to_string()),
            TestSource::Seeds(seeds) => ("seeds", seeds.clone().into()),
            TestSource::Generated(_) => return None,
        }];
        let mut strategies = solvers.strategies.clone();
        if solvers.names_no_solver() {
            strategies.extend(manifest.solvers.iter().map(|solver| solver.family.clone()));
            strategies.dedup();
        }
        let seconds = |ms: Option<u64>| ms.map(|ms| (ms as f64 / 1000.0).to_string());
        let optional = [
            ("config", request.config.as_ref().map(|path| path.display().to_string())),
            ("repeat", request.repeats.map(|repeats| repeats.to_string())),
            ("time-limit", seconds(limits.cpu_ms)),
            ("wall-limit", seconds(limits.wall_ms)),
            ("memory-limit", limits.memory_mb.map(|mb| mb.to_string())),
            ("output-limit", limits.output_mb.map(|mb| mb.to_string())),
        ];
        flags.extend(optional.into_iter().filter_map(|(flag, value)| Some((flag, value?))));
        flags.extend(solvers.programs.iter().map(|program| ("program", program.clone())));
        flags.extend(solvers.sweeps.iter().map(|sweep| ("sweep", sweep.clone())));
        flags.extend(strategies.iter().chain(specs).map(|spec| ("strategy", spec.clone())));
        flags.push(("baseline", specs.first()?.clone()));
        let mut words =
            Vec::from_iter(flags.iter().map(|(flag, value)| escape::option(flag, value)));
        words.extend(manifest.choice.clone());
        let switches = [
            ("--stdio", solvers.stdio),
            ("--until-decided", request.until_decided),
            ("--reuse", true),
        ];
        words.extend(
            switches.into_iter().filter(|(_, is_set)| *is_set).map(|(it, _)| it.to_owned()),
        );
        Some(format!("party-bench run {}", words.join(" ")))
    }

    /// This request, with each unset option taken from `earlier`.
    pub(super) fn or(self, earlier: Self) -> Self {
        Self {
            source: self.source.or(earlier.source),
            choice: if self.choice.takes_all() { earlier.choice } else { self.choice },
            reuse: self.reuse || earlier.reuse,
            solvers: self.solvers.or(earlier.solvers),
            repeats: self.repeats.or(earlier.repeats),
            limits: self.limits.or(earlier.limits),
            config: self.config.or(earlier.config),
            note: self.note.or(earlier.note),
            shard: self.shard.or(earlier.shard),
            bound_ms: self.bound_ms.or(earlier.bound_ms),
            baseline: self.baseline.or(earlier.baseline),
            until_decided: self.until_decided || earlier.until_decided,
            seed: self.seed.or(earlier.seed),
            tuning: self.tuning.map(|now| now.or(earlier.tuning.unwrap_or_default())),
            slurm: match (self.slurm, earlier.slurm) {
                (Some(now), Some(earlier)) => Some(now.or(earlier)),
                (now, earlier) => now.or(earlier),
            },
        }
    }
}
