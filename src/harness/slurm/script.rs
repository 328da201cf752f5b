//! The batch script and the options for `sbatch`.

use std::num::NonZeroUsize;
use std::path::Path;

use anyhow::{Context, Result};

use super::SlurmOptions;
use super::batch::{Batch, TASK_LOG};

/// The options for `sbatch`. They go on its command line, where no `SBATCH_` variable overrides
/// them, and into the script too, for submitting it by hand.
pub(super) fn arguments(run_name: &str, tasks: usize, options: &SlurmOptions) -> Vec<String> {
    let throttle = options.max_running.map(|most| format!("%{most}")).unwrap_or_default();
    let mut arguments = vec![
        format!("--job-name={}", job_name(run_name)),
        "--ntasks=1".to_owned(),
        format!("--cpus-per-task={}", cpus(options)),
        // Slurm reads `%` and `\` in a log's path as patterns, so the script opens its log itself.
        "--output=/dev/null".to_owned(),
    ];
    arguments.extend(options.partition.iter().map(|partition| format!("--partition={partition}")));
    arguments.extend(options.time.iter().map(|time| format!("--time={time}")));
    arguments.extend(options.extra.iter().cloned());
    arguments.push(format!("--array=0-{}{throttle}", tasks - 1));
    arguments
}

pub(super) fn job_name(run_name: &str) -> String {
    // A comma would split the name in squeue's list of names.
    format!("party-bench-{}", run_name.replace(|letter| !is_plain(letter) || letter == ',', "_"))
}

pub(super) fn text(batch: &Batch, arguments: &[String], options: &SlurmOptions) -> Result<String> {
    let mut directives = String::new();
    for word in arguments {
        directives += if word.starts_with('-') { "\n#SBATCH " } else { " " };
        directives += &directive_word(word);
    }
    let [here, executable, batch] =
        [&std::env::current_dir()?, &std::env::current_exe()?, batch.folder()].map(shell_word);
    let (here, executable, batch, cpus) = (here?, executable?, batch?, cpus(options));
    Ok(format!(
        "#!/bin/sh{directives}\n\
         cd {here} || exit 2\n\
         exec >>{batch}/\"$SLURM_ARRAY_TASK_ID\"/{TASK_LOG} 2>&1\n\
         exec {executable} slurm-task {batch} \"$SLURM_ARRAY_TASK_ID\" --array \"$SLURM_ARRAY_JOB_ID\" --jobs {cpus}\n"
    ))
}

fn cpus(options: &SlurmOptions) -> usize {
    options.cpus.map_or(1, NonZeroUsize::get)
}

fn is_plain(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || "-_.,:=%+@/".contains(letter)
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
        format!("{} is not Unicode, which a batch script needs", path.display())
    })?;
    Ok(shlex::try_quote(text)?.into_owned())
}
