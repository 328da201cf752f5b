//! A job as a line to paste into a shell.

mod batch;
mod posix;

use std::path::{Path, PathBuf};

use anyhow::Result;
use os::CommandSpec;

use crate::judge::placeholders::{ANSWER_FILE, BEST_FILE};
use crate::judge::{JobSteps, Step};
use crate::program::{JobValues, Launcher};
use crate::solvers::Solver;

/// A tester takes the solver's command as one word, so the command is put in this script.
const SOLVER_SCRIPT: &str = if cfg!(windows) { "party-solver.cmd" } else { "./party-solver" };

/// The named pipes from an interactor to the solver, and back.
const NAMED_PIPES: [&str; 2] = [".to-solver", ".from-solver"];

/// The absolute paths of a run's copies of the files that a job was given.
pub struct StoredFiles {
    pub input: PathBuf,
    pub answer: Option<PathBuf>,
    pub best_output: Option<PathBuf>,
}

/// Each command recreates the job's folder and starts the current build of the program there. Neither
/// command changes the state of the shell that it is pasted into.
pub struct ReproCommand {
    pub plain: String,
    pub debugged: String,
}

/// What the commands must do, independent of the shell's language.
struct ScriptParts<'job> {
    job: JobValues<'job>,
    /// The files to copy, each with its name in the job's folder. An empty file has no path.
    files: Vec<(Option<&'job Path>, &'job str)>,
    links: Vec<PathBuf>,
    /// The solver, or its tester.
    command: CommandSpec,
    /// What [`SOLVER_SCRIPT`] starts, if there is a tester.
    solver: Option<CommandSpec>,
    interactor: Option<CommandSpec>,
    /// The streams of `command`.
    streams: Step<'job>,
}

impl ReproCommand {
    /// `job.folder` must be absolute.
    pub fn new(solver: &Solver, job: JobValues<'_>, stored: &StoredFiles) -> Result<Self> {
        let rules = job.rules;
        let JobSteps { solver: streams, tester, interactor, .. } =
            rules.job_steps(solver.program(), job.limits);
        let launcher = Launcher::of(solver, rules)?;
        let mut files = vec![(Some(&*stored.input), rules.input_name())];
        let needs_answer = rules.protocol().uses_answers() && tester.or(interactor).is_some();
        files.extend(needs_answer.then_some((stored.answer.as_deref(), ANSWER_FILE)));
        files.extend(solver.uses_best().then_some((stored.best_output.as_deref(), BEST_FILE)));
        let mut parts = ScriptParts {
            job,
            files,
            interactor: None,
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
        if let Some(interactor) = rules.protocol().interactor {
            let interactor = Launcher::new(interactor, rules)?;
            parts.interactor = Some(interactor.command(job));
            parts.links.extend_from_slice(interactor.links());
            [parts.streams.stdin, parts.streams.stdout] = NAMED_PIPES.map(Some);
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
