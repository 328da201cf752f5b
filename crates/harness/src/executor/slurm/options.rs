//! The options for submitting an array, and the resources that a task was granted.

use std::num::{NonZeroU32, NonZeroUsize};

use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Serialize};

/// The options of sbatch(1) that cannot work here: the long name, the short name and the reason.
const REFUSED: [(&str, Option<char>, &str); 8] = [
    ("array", Some('a'), "party-bench sets the array itself; use --shards and --max-running"),
    (
        "wait",
        Some('W'),
        "sbatch would not return; party-bench already waits for the results unless you give --detach",
    ),
    ("quiet", Some('Q'), "sbatch would not print the job id, which party-bench needs"),
    ("test-only", None, "nothing would be submitted; try --print-script"),
    ("wrap", None, "party-bench submits its own script"),
    ("help", Some('h'), "nothing would be submitted"),
    ("usage", None, "nothing would be submitted"),
    ("version", Some('V'), "nothing would be submitted"),
];
/// The short options that take no value, so that more options may follow them in one word.
const SWITCHES: &str = "HOQVWhsv";

/// What this process does for a run that uses Slurm.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum SlurmMode {
    /// Submit, and wait for the results.
    #[default]
    Wait,
    /// Submit, and return at once.
    Detach,
    /// Prepare the script, and submit nothing.
    Script,
    /// Wait for the results, and submit nothing.
    Collect,
    /// Run the remaining jobs on this machine.
    Local,
}

/// The options for submitting the array.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct SlurmOptions {
    pub shards: Option<NonZeroUsize>,
    pub max_running: Option<NonZeroU32>,
    /// The number of parallel jobs in each task, which is also the task's number of CPUs.
    pub cpus: Option<NonZeroUsize>,
    pub partition: Option<String>,
    pub time: Option<String>,
    /// Extra arguments for `sbatch`.
    pub extra: Vec<String>,
}

impl SlurmOptions {
    /// Rejects options that would break the script or the array.
    pub fn check(&self) -> Result<()> {
        let mut words = self.extra.iter().chain(&self.partition).chain(&self.time);
        ensure!(
            !words.any(|word| word.contains(char::is_control)),
            "an option for sbatch contains a control character; check --sbatch, \
             --partition and --slurm-time"
        );
        let starts_with_option = self.extra.first().is_none_or(|word| word.starts_with('-'));
        ensure!(
            starts_with_option,
            "--sbatch takes options with their dashes, such as --sbatch=--mem=2G"
        );
        for word in &self.extra {
            ensure!(
                word != "--" && word != ":",
                "--sbatch cannot take `{word}`: \
                 party-bench submits a single job array with its own script"
            );
            if let Some((.., why)) =
                REFUSED.iter().find(|&&(name, letter, _)| is_option(word, name, letter))
            {
                bail!("--sbatch cannot take `{word}`: {why}");
            }
        }
        Ok(())
    }

    /// These options, with each unset option taken from `earlier`.
    pub fn or(self, earlier: Self) -> Self {
        Self {
            shards: self.shards.or(earlier.shards),
            max_running: self.max_running.or(earlier.max_running),
            cpus: self.cpus.or(earlier.cpus),
            partition: self.partition.or(earlier.partition),
            time: self.time.or(earlier.time),
            extra: if self.extra.is_empty() { earlier.extra } else { self.extra },
        }
    }

    pub(super) fn cpus(&self) -> usize {
        self.cpus.map_or(1, NonZeroUsize::get)
    }

    /// The last job name among the extra arguments for `sbatch`.
    pub(super) fn job_name(&self) -> Option<&str> {
        let index = self.extra.iter().rposition(|word| is_option(word, "job-name", Some('J')))?;
        let word = &self.extra[index];
        let attached = word.split_once(if word.starts_with("--") { '=' } else { 'J' });
        let attached = attached.map(|(_, name)| name).filter(|name| !name.is_empty());
        attached.or(self.extra.get(index + 1).map(String::as_str))
    }
}

/// Follows getopt: a long name may be abbreviated, and short options may share a word.
fn is_option(word: &str, name: &str, letter: Option<char>) -> bool {
    if let Some(long) = word.strip_prefix("--") {
        let typed = long.split('=').next().unwrap_or_default();
        return typed.len() > 1 && name.starts_with(typed);
    }
    let letters = word.strip_prefix('-').unwrap_or_default();
    let switches = letters.chars().take_while(|&letter| SWITCHES.contains(letter)).count();
    letters.chars().take(switches + 1).any(|typed| Some(typed) == letter)
}

/// The memory that Slurm granted to the task that this process is part of. A cluster need not
/// enforce it with a control group.
pub(crate) fn task_memory_bytes() -> Option<u64> {
    let number = |name| std::env::var(name).ok()?.parse::<u64>().ok().filter(|&number| number > 0);
    let cpus = number("SLURM_CPUS_PER_TASK").or(number("SLURM_CPUS_ON_NODE")).unwrap_or(1);
    let megabytes = number("SLURM_MEM_PER_NODE")
        .or(number("SLURM_MEM_PER_CPU").map(|each| each.saturating_mul(cpus)));
    megabytes.map(|megabytes| megabytes.saturating_mul(1 << 20))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn options(words: &str) -> SlurmOptions {
        SlurmOptions {
            extra: words.split(' ').map(String::from).collect(),
            ..SlurmOptions::default()
        }
    }

    #[test]
    fn what_changes_the_reply_of_sbatch_is_refused_in_every_form() {
        for words in [
            "--wait",
            "-W",
            "-vW",
            "-Q",
            "--qui",
            "--test",
            "--wrap=x",
            "--arr=1",
            "-a1",
            "-V",
            "--mem=1 --",
        ] {
            assert!(options(words).check().is_err(), "{words}");
        }
        for words in [
            "--wait-all-nodes=1",
            "-pWide",
            "-A lab",
            "--qos=high",
            "--time-min=1",
            "-v",
            "--hold",
            "--use-min-nodes",
        ] {
            assert!(options(words).check().is_ok(), "{words}");
        }
    }

    #[test]
    fn a_job_name_is_found_in_every_form() {
        for words in ["--job-name=mine", "--job mine -v", "-J mine", "-Jx -vJmine"] {
            assert_eq!(options(words).job_name(), Some("mine"), "{words}");
        }
        assert_eq!(options("-pJobs").job_name(), None);
    }
}
