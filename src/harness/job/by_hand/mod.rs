//! A job as a line to paste into a shell.

mod batch;
mod posix;

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::attempt::{prints_output, reads_stdin};
use crate::harness::judge::Judging;
use crate::harness::process::{JobValues, Launcher};
use crate::harness::solvers::Solver;
use crate::os::CommandSpec;

/// A tester takes the solver as one word, so that is a script.
const SOLVER_SCRIPT: &str = if cfg!(windows) { "party-solver.cmd" } else { "./party-solver" };

/// Each line makes the job's folder afresh and starts the program there, as it is built today. Neither
/// changes the shell that it is pasted into.
pub(crate) struct ByHand {
    pub(crate) plain: String,
    pub(crate) debugged: String,
}

/// What the lines do, in whichever language.
struct Steps<'job> {
    job: JobValues<'job>,
    input: &'job Path,
    links: Vec<PathBuf>,
    /// The solver, or its tester.
    command: CommandSpec,
    /// What [`SOLVER_SCRIPT`] starts, if there is a tester.
    solver: Option<CommandSpec>,
    has_stdin: bool,
    has_stdout: bool,
}

impl ByHand {
    /// `job.folder` is absolute, and so is the path of the test, `input`.
    pub(crate) fn new(solver: &Solver, job: JobValues<'_>, input: &Path) -> Result<Self> {
        let (rules, program) = (job.rules, solver.program());
        let launcher = Launcher::of(solver, rules)?;
        let mut steps = Steps {
            job,
            input,
            links: launcher.links().to_vec(),
            command: launcher.command(job),
            solver: None,
            has_stdin: reads_stdin(rules, program),
            has_stdout: prints_output(rules, program),
        };
        if let Judging::Tester(tester) = &rules.judging {
            let tester = Launcher::new(tester, rules)?;
            let command = tester.command(JobValues { solver: Some(SOLVER_SCRIPT), ..job });
            steps.solver = Some(std::mem::replace(&mut steps.command, command));
            steps.links.extend_from_slice(tester.links());
            steps.has_stdin = true;
        }
        steps.links.sort();
        steps.links.dedup();
        if cfg!(windows) { batch::lines(&steps) } else { Ok(posix::lines(&steps)) }
    }
}

impl Steps<'_> {
    /// What follows the program, each word as `quoted` spells it.
    fn arguments(&self, quoted: impl Fn(&str) -> String) -> String {
        let words = self.command.words[1..].iter();
        let mut arguments = Vec::from_iter(words.map(|word| quoted(&word.to_string_lossy())));
        let rules = self.job.rules;
        arguments.extend(self.has_stdin.then(|| format!("< {}", quoted(rules.input_name()))));
        arguments.extend(self.has_stdout.then(|| format!("> {}", quoted(rules.output_name()))));
        arguments.join(" ")
    }
}
