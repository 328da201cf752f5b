//! Calling Slurm's commands.

use std::collections::{BTreeMap, BTreeSet};
use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::{OnceLock, mpsc};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use os::interrupt;
use serde::{Deserialize, Serialize};

/// The states in squeue(1) that a task never leaves by itself. A task in any other state, even an
/// unknown one, counts as alive.
const FINAL_STATES: [&str; 10] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "REVOKED",
    "TIMEOUT",
];

/// The normal reasons for a task to wait. Any other reason may need action from the user.
const ORDINARY_REASONS: [&str; 5] = ["", "None", "Priority", "Resources", "JobArrayTaskLimit"];
/// Prefixes of environment variables that could filter the array out of a listing, or send a query to
/// another cluster.
const FILTER_VARIABLES: [&str; 4] = ["SQUEUE_", "SCANCEL_", "SCONTROL_", "SLURM_CLUSTERS"];
/// These variables keep `sbatch` from returning, or from submitting.
const BLOCKING_VARIABLES: [&str; 2] = ["SBATCH_WAIT", "SBATCH_TEST_ONLY"];
/// How long a query may take despite Ctrl-C, because an array is queried before it is cancelled.
const TIMEOUT_AFTER_INTERRUPT: Duration = Duration::from_secs(5);

/// A submitted array, as Slurm knows it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Array {
    pub(super) id: u64,
    /// `None` if Slurm did not say.
    pub(super) cluster: Option<String>,
    /// `None` in the batches of release 0.1.0.
    pub(super) name: Option<String>,
}

/// A Slurm command is not installed on this machine, so retrying cannot help.
#[derive(Debug, thiserror::Error)]
#[error(
    "there is no `{0}` on the PATH; \
     use --slurm on a machine that can submit jobs to a Slurm cluster"
)]
pub(super) struct NoSlurm(String);

/// The states of an array's tasks. Slurm forgets a task some minutes after its end.
#[derive(Debug, Default)]
pub(super) struct States {
    by_task: BTreeMap<usize, String>,
    pub(super) alive: usize,
    /// Why tasks are waiting, except for the [`ORDINARY_REASONS`].
    pub(super) wait_reasons: BTreeSet<String>,
}

impl States {
    /// Reads the lines of `INDEX|STATE|REASON|NAME|FOLDER` whose last two fields pass `is_ours`.
    /// Tasks that ended before they started can share a line, with a range for an index.
    fn parse(listing: &str, is_ours: impl Fn(&str) -> bool) -> Self {
        let mut states = Self::default();
        for line in listing.lines() {
            if let [index, state, reason, owner] =
                Vec::from_iter(line.trim_start().splitn(4, '|'))[..]
                && is_ours(owner)
            {
                states.alive += usize::from(!FINAL_STATES.contains(&state));
                states.by_task.extend(index.parse().map(|index| (index, state.to_owned())));
                let waits =
                    state != "RUNNING" && state != "COMPLETING" && !FINAL_STATES.contains(&state);
                if waits && !ORDINARY_REASONS.contains(&reason) {
                    states.wait_reasons.insert(reason.to_owned());
                }
            }
        }
        states
    }

    pub(super) fn of(&self, task: usize) -> Option<&str> {
        self.by_task.get(&task).map(String::as_str)
    }

    pub(super) fn count(&self, state: &str) -> usize {
        self.by_task.values().filter(|each| *each == state).count()
    }
}

/// The configuration of this machine's default cluster.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct ClusterConfig {
    pub(super) name: Option<String>,
    /// The maximum number of tasks in one array.
    pub(super) array_limit: Option<usize>,
}

impl ClusterConfig {
    /// `MaxArraySize` limits the indices, which start at 0. `max_array_tasks` may set a lower limit on
    /// the number of tasks.
    fn parse(config: &str) -> Self {
        let value = |key: &str| {
            let rest = config.split_once(key)?.1.trim_start_matches([' ', '=']);
            rest.split([',', ' ', '\n']).next()
        };
        let limits = ["MaxArraySize", "max_array_tasks"].map(|key| value(key)?.parse().ok());
        Self {
            name: value("ClusterName").map(str::to_owned),
            array_limit: limits.into_iter().flatten().min(),
        }
    }
}

/// Empty if the cluster does not answer. Fails only on an interruption.
pub(super) fn config() -> Result<ClusterConfig> {
    static KNOWN: OnceLock<ClusterConfig> = OnceLock::new();
    if KNOWN.get().is_none() {
        match query("scontrol", vec!["show".to_owned(), "config".to_owned()]) {
            Ok(config) => drop(KNOWN.set(ClusterConfig::parse(&config))),
            Err(_) => interrupt::check()?,
        }
    }
    Ok(KNOWN.get().cloned().unwrap_or_default())
}

/// Returns the array's id, and its cluster if `sbatch` names one. Ctrl-C does not interrupt this call,
/// because an array cannot be cancelled until its id is known.
pub(super) fn submit(arguments: &[String], script: &Path) -> Result<(u64, Option<String>)> {
    let mut sbatch = Command::new("sbatch");
    for name in BLOCKING_VARIABLES {
        sbatch.env_remove(name);
    }
    let reply = output(sbatch.arg("--parsable").args(arguments).arg(script))?;
    // A site's wrapper may print more, before or after.
    let id_in = |line: &str| match line.trim().split_once(';') {
        Some((id, cluster)) => Some((id.parse().ok()?, Some(cluster.to_owned()))),
        None => Some((line.trim().parse().ok()?, None)),
    };
    reply
        .lines()
        .rev()
        .find_map(id_in)
        .with_context(|| format!("sbatch printed no job id; its output was `{}`", reply.trim()))
}

/// An error means that the states are unknown. An unrelated job with the same id is not listed.
///
/// An array without a stored name is recognised by `label` and by the current folder.
pub(super) fn states(array: &Array, label: &str) -> Result<States> {
    let fixed = ["--noheader", "--all", "--array", "--states=all", "--format=%K|%T|%r|%j|%Z"]
        .map(String::from);
    let arguments =
        fixed.into_iter().chain([format!("--jobs={}", array.id)]).chain(cluster_option(array)?);
    let unnamed = format!("{label}|{}", std::env::current_dir()?.display());
    let is_ours = |owner: &str| match &array.name {
        Some(name) => owner.strip_prefix(name).is_some_and(|rest| rest.starts_with('|')),
        None => owner == unnamed,
    };
    match query("squeue", arguments.collect()) {
        Ok(listing) => Ok(States::parse(&listing, is_ours)),
        Err(error) if error.to_string().contains("Invalid job id") => Ok(States::default()),
        Err(error) => Err(error),
    }
}

/// The array in the queue that has this name.
pub(super) fn find(name: &str) -> Result<Option<Array>> {
    let fixed = ["--noheader", "--all", "--format=%F|%j"].map(String::from);
    let listing = query("squeue", fixed.into_iter().chain([format!("--name={name}")]).collect())?;
    let found =
        listing.lines().filter_map(|line| line.trim().split_once('|')).find(|job| job.1 == name);
    let Some(id) = found.and_then(|(id, _)| id.parse().ok()) else { return Ok(None) };
    Ok(Some(Array { id, cluster: config()?.name, name: Some(name.to_owned()) }))
}

/// The caller must have just checked that the id is still this array's. `--name` guards against a reuse
/// of the id since that check.
pub(super) fn cancel(array: &Array) -> Result<()> {
    let name = array.name.as_ref().map(|name| format!("--name={name}"));
    output(command("scancel").args(cluster_option(array)?).args(name).arg(array.id.to_string()))
        .map(drop)
}

/// `None` for this machine's default cluster, because `--clusters` needs Slurm's database.
fn cluster_option(array: &Array) -> Result<Option<String>> {
    let Some(cluster) = &array.cluster else { return Ok(None) };
    let is_local = config()?.name.is_some_and(|local| local.eq_ignore_ascii_case(cluster));
    Ok((!is_local).then(|| format!("--clusters={cluster}")))
}

/// Runs a read-only command. A busy controller can delay the reply, so an interruption abandons the
/// command.
fn query(program: &'static str, arguments: Vec<String>) -> Result<String> {
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new()
        .spawn(move || sender.send(output(command(program).args(arguments))))?;
    let began = Instant::now();
    loop {
        if let Ok(reply) = receiver.recv_timeout(interrupt::POLLING_INTERVAL) {
            return reply;
        }
        if began.elapsed() > TIMEOUT_AFTER_INTERRUPT {
            interrupt::check()?;
        }
    }
}

fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        if FILTER_VARIABLES.iter().any(|prefix| name.to_string_lossy().starts_with(prefix)) {
            command.env_remove(name);
        }
    }
    command
}

fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    os::detach(command.stdin(Stdio::null()));
    let output = match command.output() {
        Err(error) if error.kind() == ErrorKind::NotFound => bail!(NoSlurm(program)),
        output => output.with_context(|| format!("cannot run {program}"))?,
    };
    ensure!(
        output.status.success(),
        "{program} failed: {}",
        String::from_utf8_lossy(&output.stderr).trim()
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lower_of_the_two_array_limits_applies() {
        let size = "ClusterName  = big\nMaxArraySize            = 1001\nMaxJobCount = 9\n";
        let expected = ClusterConfig { name: Some("big".to_owned()), array_limit: Some(1001) };
        assert_eq!(ClusterConfig::parse(size), expected);
        let both = format!("{size}SchedulerParameters = defer,max_array_tasks=50,x=1\n");
        assert_eq!(ClusterConfig::parse(&both).array_limit, Some(50));
        assert_eq!(ClusterConfig::parse(""), ClusterConfig::default());
    }

    #[test]
    fn a_task_of_ours_is_alive_unless_its_state_is_final() {
        let listing = "CLUSTER: far\n0|COMPLETED|None|a|/\n1|COMPLETING|None|a|/\n2|REQUEUE_HOLD|JobHeldAdmin|a|/\n\
            3-7|CANCELLED|None|a|/\n8|TIMEOUT|TimeLimit|a|/\n9|PENDING|Priority|a|/\n5|RUNNING|None|thesis|/\n";
        let states = States::parse(listing, |owner| owner == "a|/");
        assert_eq!((states.alive, states.of(8), states.of(5)), (3, Some("TIMEOUT"), None));
        assert_eq!(Vec::from_iter(states.wait_reasons), ["JobHeldAdmin"]);
    }
}
