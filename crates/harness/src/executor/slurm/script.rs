//! The batch script and the options for `sbatch`.

use std::ffi::OsString;
use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result};

use super::batch::{Batch, TASK_LOG};
use super::options::SlurmOptions;
use crate::program::is_search_path;

/// Limits the readable part of a job name. Slurm's database keeps 255 bytes.
const MAX_LABEL_CHARS: usize = 100;

/// The options for `sbatch`. They go on its command line, where no `SBATCH_` variable overrides them,
/// and also into the script, so that the user can submit it manually.
pub(super) fn arguments(job_name: &str, tasks: usize, options: &SlurmOptions) -> Vec<String> {
    let throttle = options.max_running.map(|limit| format!("%{limit}")).unwrap_or_default();
    let mut arguments = vec![
        "--ntasks=1".to_owned(),
        format!("--cpus-per-task={}", options.cpus()),
        // Slurm reads `%` and `\` in a log's path as patterns, so the script opens its log itself.
        "--output=/dev/null".to_owned(),
    ];
    arguments.extend(options.partition.iter().map(|partition| format!("--partition={partition}")));
    arguments.extend(options.time.iter().map(|time| format!("--time={time}")));
    arguments.extend(options.extra.iter().cloned());
    arguments.push(format!("--job-name={job_name}"));
    arguments.push(format!("--array=0-{}{throttle}", tasks - 1));
    arguments
}

/// The user's job name or the run's name, followed by 64 random bits.
pub(super) fn unique_job_name(run_name: &str, options: &SlurmOptions) -> String {
    let label = options.job_name().map_or_else(|| job_label(run_name), sanitised);
    format!("{label:.MAX_LABEL_CHARS$}-{:016x}", RandomState::new().hash_one(SystemTime::now()))
}

/// The default start of a job name. It is the entire name of an array whose batch stored no name.
pub(super) fn job_label(run_name: &str) -> String {
    format!("party-bench-{}", sanitised(run_name))
}

fn sanitised(name: &str) -> String {
    // A comma would split the name in squeue's list of names.
    name.replace(|character| !is_plain(character) || character == ',', "_")
}

pub(super) fn text(batch: &Batch, arguments: &[String], options: &SlurmOptions) -> Result<String> {
    let mut directives = String::new();
    for word in arguments {
        directives += if word.starts_with('-') { "\n#SBATCH " } else { " " };
        directives += &directive_word(word);
    }
    let [here, executable, batch] =
        [&std::env::current_dir()?, &std::env::current_exe()?, batch.folder()].map(shell_word);
    let (here, executable, batch, cpus) = (here?, executable?, batch?, options.cpus());
    let exports = exports();
    Ok(format!(
        "#!/bin/sh{directives}\n\
         {exports}cd {here} || exit 2\n\
         exec >>{batch}/\"$SLURM_ARRAY_TASK_ID\"/{TASK_LOG} 2>&1\n\
         exec {executable} slurm-task {batch} \"$SLURM_ARRAY_TASK_ID\" --array \"$SLURM_ARRAY_JOB_ID\" --jobs {cpus}\n"
    ))
}

/// The search paths go into the script, so that a task finds the programs that were fingerprinted
/// even under `--export=NONE`.
fn exports() -> String {
    let export = |(name, value): (OsString, OsString)| {
        let is_name =
            |name: &&str| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let name = name.to_str().filter(is_name).filter(|name| is_search_path(name))?;
        Some(format!("export {name}={}\n", shlex::try_quote(value.to_str()?).ok()?))
    };
    std::env::vars_os().filter_map(export).collect()
}

fn is_plain(character: char) -> bool {
    character.is_ascii_alphanumeric() || "-_.,:=%+@/".contains(character)
}

/// `sbatch` splits a directive by rules of its own: quotes group, and a backslash protects the next
/// character.
fn directive_word(word: &str) -> String {
    if word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("\"{}\"", word.replace('\\', r"\\").replace('"', "\\\""))
    }
}

fn shell_word(path: &Path) -> Result<String> {
    let text = path.to_str().with_context(|| {
        format!(
            "cannot write the path {} into a Slurm script, because it is not valid Unicode",
            path.display()
        )
    })?;
    Ok(shlex::try_quote(text)?.into_owned())
}
