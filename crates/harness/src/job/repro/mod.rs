//! A job as a line to paste into a shell.

mod batch;
mod posix;

use std::path::{Path, PathBuf};

use anyhow::Result;
use os::CommandSpec;

use crate::judge::{JobSteps, Step};
use crate::program::{JobValues, Launcher};
use crate::solvers::Solver;

/// A tester takes the solver's command as one word, so the command is put in this script.
const SOLVER_SCRIPT: &str = if cfg!(windows) { "party-solver.cmd" } else { "./party-solver" };

/// Each command recreates the job's folder and starts the current build of the program there. Neither
/// command changes the state of the shell that it is pasted into.
pub struct ReproCommand {
    pub plain: String,
    pub debugged: String,
}

/// What the commands must do, independent of the shell's language.
struct ScriptParts<'job> {
    job: JobValues<'job>,
    input: &'job Path,
    links: Vec<PathBuf>,
    /// The solver, or its tester.
    command: CommandSpec,
    /// What [`SOLVER_SCRIPT`] starts, if there is a tester.
    solver: Option<CommandSpec>,
    /// The streams of `command`.
    streams: Step<'job>,
}

impl ReproCommand {
    /// Both `job.folder` and `input`, the path of the test, must be absolute.
    pub fn new(solver: &Solver, job: JobValues<'_>, input: &Path) -> Result<Self> {
        let rules = job.rules;
        let JobSteps { solver: streams, tester, .. } =
            rules.job_steps(solver.program(), job.limits);
        let launcher = Launcher::of(solver, rules)?;
        let mut parts = ScriptParts {
            job,
            input,
            links: launcher.links().to_vec(),
            command: launcher.command(job),
            solver: None,
            streams,
        };
        if let Some((tester, streams)) = rules.protocol().program.zip(tester) {
            let tester = Launcher::new(tester, rules)?;
            let command = tester.command(JobValues { solver: Some(SOLVER_SCRIPT), ..job });
            parts.solver = Some(std::mem::replace(&mut parts.command, command));
            parts.links.extend_from_slice(tester.links());
            parts.streams = streams;
        }
        parts.links.sort();
        parts.links.dedup();
        if cfg!(windows) { batch::lines(&parts) } else { Ok(posix::lines(&parts)) }
    }
}

impl ScriptParts<'_> {
    /// The program's arguments and redirections, with each word formatted by `quoted`.
    fn arguments(&self, quoted: impl Fn(&str) -> String) -> String {
        let words = self.command.words[1..].iter();
        let mut arguments = Vec::from_iter(words.map(|word| quoted(&word.to_string_lossy())));
        arguments.extend(self.streams.stdin.map(|name| format!("< {}", quoted(name))));
        arguments.extend(self.streams.stdout.map(|name| format!("> {}", quoted(name))));
        arguments.join(" ")
    }
}
