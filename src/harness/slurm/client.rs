//! Slurm's own commands.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;

use anyhow::{Context, Result, bail, ensure};

use super::batch::Array;
use crate::harness::process::os;
use crate::harness::stop;

/// The states in squeue(1) that a task never leaves by itself. Any other, known or new, counts as
/// alive.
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

/// The states of an array's tasks. Slurm forgets a task some minutes after its end.
#[derive(Debug, Default)]
pub(super) struct States {
    by_task: BTreeMap<usize, String>,
    pub(super) alive: usize,
}

impl States {
    /// Reads lines of `INDEX|STATE`. Tasks that ended before they started can share a line, with a
    /// range for an index.
    fn parse(listing: &str) -> Self {
        let mut states = Self::default();
        for (index, state) in listing.lines().filter_map(|line| line.trim().split_once('|')) {
            states.alive += usize::from(!FINAL_STATES.contains(&state));
            states.by_task.extend(index.parse().map(|index| (index, state.to_owned())));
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

/// The most tasks that one array may have, if the cluster says.
pub(super) fn array_limit() -> Result<Option<usize>> {
    let config = ask("scontrol", vec!["show".to_owned(), "config".to_owned()]);
    stop::check()?;
    let limit = config.ok().and_then(|config| parse_array_limit(&config));
    ensure!(
        limit != Some(0),
        "this cluster has job arrays switched off; submit --shard runs one by one instead"
    );
    Ok(limit)
}

/// `MaxArraySize` bounds the indices, which start at 0, and `max_array_tasks` may bound their
/// number further.
fn parse_array_limit(config: &str) -> Option<usize> {
    let value = |key: &str| {
        let rest = config.split_once(key)?.1.trim_start_matches([' ', '=']);
        rest.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()
    };
    [value("MaxArraySize"), value("max_array_tasks")].into_iter().flatten().min()
}

/// Ctrl-C waits for this, since an array whose id is not known cannot be cancelled.
pub(super) fn submit(arguments: &[String], script: &Path) -> Result<Array> {
    let reply = output(command("sbatch").arg("--parsable").args(arguments).arg(script))?;
    let line = reply.lines().next_back().unwrap_or_default().trim();
    let (id, cluster) =
        line.split_once(';').map_or((line, None), |(id, cluster)| (id, Some(cluster.to_owned())));
    let id = id.parse().ok().with_context(|| format!("sbatch gave no job id, but `{line}`"))?;
    Ok(Array { id, cluster })
}

pub(super) fn states(array: &Array) -> Result<States> {
    let fixed = ["--noheader", "--array", "--states=all", "--format=%K|%T"].map(String::from);
    let arguments =
        fixed.into_iter().chain([format!("--jobs={}", array.id)]).chain(cluster_option(array));
    match ask("squeue", arguments.collect()) {
        Ok(listing) => Ok(States::parse(&listing)),
        Err(error) if error.to_string().contains("Invalid job id") => Ok(States::default()),
        Err(error) => Err(error),
    }
}

/// This user's array in the queue that has this name and was submitted from the current folder.
pub(super) fn find(name: &str) -> Option<Array> {
    let fixed = ["--noheader", "--all", "--me", "--format=%F|%Z"].map(String::from);
    let listing =
        ask("squeue", fixed.into_iter().chain([format!("--name={name}")]).collect()).ok()?;
    let here = std::env::current_dir().ok()?;
    let (id, _) = listing
        .lines()
        .filter_map(|line| line.split_once('|'))
        .find(|&(_, folder)| Path::new(folder) == here)?;
    Some(Array { id: id.parse().ok()?, cluster: None })
}

pub(super) fn cancel(array: &Array) -> Result<()> {
    output(command("scancel").args(cluster_option(array)).arg(array.id.to_string())).map(drop)
}

fn cluster_option(array: &Array) -> Option<String> {
    array.cluster.as_ref().map(|cluster| format!("--clusters={cluster}"))
}

/// Runs a command that changes nothing. A busy controller can keep it waiting, so an interruption
/// leaves it behind.
fn ask(program: &'static str, arguments: Vec<String>) -> Result<String> {
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new()
        .spawn(move || sender.send(output(command(program).args(arguments))))?;
    loop {
        stop::check()?;
        if let Ok(reply) = receiver.recv_timeout(stop::POLLING_INTERVAL) {
            return reply;
        }
    }
}

/// The user's own defaults for `squeue` and `scancel` are filters, which could hide the array.
fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        if ["SQUEUE_", "SCANCEL_"].iter().any(|prefix| name.to_string_lossy().starts_with(prefix)) {
            command.env_remove(name);
        }
    }
    os::detach(command.stdin(Stdio::null()));
    command
}

fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = match command.output() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            bail!(
                "there is no `{program}` on the PATH; --slurm works on a machine that can submit to a Slurm cluster"
            )
        }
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
    fn the_lower_of_the_two_array_limits_holds() {
        let size = "MaxArraySize            = 1001\nMaxJobCount = 9\n";
        assert_eq!(parse_array_limit(size), Some(1001));
        assert_eq!(
            parse_array_limit(&format!(
                "{size}SchedulerParameters = defer,max_array_tasks=50,x=1\n"
            )),
            Some(50)
        );
        assert_eq!(parse_array_limit(""), None);
    }

    #[test]
    fn a_task_is_alive_unless_its_state_is_final() {
        let states = States::parse(
            "CLUSTER: far\n0|COMPLETED\n1|COMPLETING\n2|REQUEUE_HOLD\n3-7|CANCELLED\n8|TIMEOUT\n",
        );
        assert_eq!((states.alive, states.of(8), states.of(5)), (2, Some("TIMEOUT"), None));
    }
}
