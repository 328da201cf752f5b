//! A job as a line to paste into a shell.

use std::ffi::OsStr;
use std::path::Path;

use anyhow::Result;

use super::attempt::{prints_output, reads_stdin};
use crate::escape;
use crate::harness::judge::Judging;
use crate::harness::process::{JobValues, Launcher};
use crate::harness::solvers::Solver;
use crate::os::CommandSpec;

/// A tester takes the solver as one word, so that is a script.
const SOLVER_SCRIPT: &str = "./party-solver";

/// Each line makes the job's folder afresh and starts the program there, as it is built today. Neither
/// changes the shell that it is pasted into.
pub(crate) struct ByHand {
    pub(crate) plain: String,
    pub(crate) debugged: String,
}

impl ByHand {
    /// `job.folder` is absolute, and so is the path of the test, `input`.
    pub(crate) fn new(solver: &Solver, job: JobValues<'_>, input: &Path) -> Result<Self> {
        let JobValues { rules, limits, folder, .. } = job;
        let launcher = Launcher::of(solver, rules)?;
        let (mut command, mut links) = (launcher.command(job), launcher.links().to_vec());
        let [folder, input] = [folder, input].map(quoted);
        let [input_name, output_name] = [rules.input_name(), rules.output_name()].map(quoted);
        let mut steps = vec![format!(
            "rm -rf {folder} && mkdir {folder} && cd {folder} && cp {input} {input_name}"
        )];
        let mut gdb = "gdb";
        let mut has_stdin = reads_stdin(rules, solver.program());
        if let Judging::Tester(tester) = &rules.judging {
            let start = format!("{} {} \"$@\"", variables(&command), words(&command.words));
            steps.push(format!(
                "printf '#!/bin/sh\\n%s\\n' {} > {SOLVER_SCRIPT} && chmod +x {SOLVER_SCRIPT}",
                quoted(&start)
            ));
            let tester = Launcher::new(tester, rules)?;
            command = tester.command(JobValues { solver: Some(SOLVER_SCRIPT), ..job });
            links.extend_from_slice(tester.links());
            (gdb, has_stdin) = ("gdb -ex 'set follow-fork-mode child'", true);
        }
        links.sort();
        links.dedup();
        steps.extend((!links.is_empty()).then(|| format!("ln -s {} .", words(&links))));

        let mut arguments = Vec::from_iter(command.words[1..].iter().map(quoted));
        arguments.extend(has_stdin.then(|| format!("< {input_name}")));
        arguments
            .extend(prints_output(rules, solver.program()).then(|| format!("> {output_name}")));
        let (program, arguments) = (quoted(&command.executable), arguments.join(" "));
        // A solver that recurses deeply needs the stack that it had as a job.
        let stack_kb = limits.memory_mb.saturating_mul(1024);
        let line = |start: String| {
            let (steps, variables) = (steps.join(" && "), variables(&command));
            format!("(ulimit -s {stack_kb}; {steps} && {variables} {})", start.trim_end())
        };
        Ok(Self {
            plain: line(format!("{program} {arguments}")),
            debugged: line(format!("{gdb} -ex {} {program}", quoted(format!("run {arguments}")))),
        })
    }
}

/// Only `env` takes a name that is no word to the shell, such as that of the parameter `max-load`. It is
/// no good otherwise, since it takes a program with `=` in its path for one more variable.
fn variables(command: &CommandSpec) -> String {
    let is_word = |name: &OsStr| {
        name.as_encoded_bytes()
            .iter()
            .all(|&letter| letter.is_ascii_alphanumeric() || letter == b'_')
    };
    let variables = &command.environment;
    let env = (!variables.iter().all(|(name, _)| is_word(name))).then(|| "env".to_owned());
    let assignments =
        variables.iter().map(|(name, value)| format!("{}={}", quoted(name), quoted(value)));
    Vec::from_iter(env.into_iter().chain(assignments)).join(" ")
}

fn words(words: &[impl AsRef<OsStr>]) -> String {
    Vec::from_iter(words.iter().map(quoted)).join(" ")
}

fn quoted(word: impl AsRef<OsStr>) -> String {
    escape::word(&word.as_ref().to_string_lossy()).into_owned()
}
