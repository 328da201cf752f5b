//! Getting a score for an output that is in hand: from the checker, or from a scorer.

use anyhow::{Context, Result};

use super::folder::JobFolder;
use super::workspace::Workspace;
use crate::harness::judge::{Evidence, Judge, Judgement, Judging, Rules, Speech, Verdict};
use crate::harness::process::{JobValues, Launcher};
use crate::os::interrupt::Cancellation;
use crate::os::{self, CommandSpec, Exit, Finished, Limits, Runner, Stdout};

/// Enough for a Java program to start on a busy machine.
const DEFAULT_JUDGE_MS: u64 = 10_000;

/// Why a [`Runner`] fails.
pub(super) const NO_PROCESS: &str = "cannot start a process; try a lower --jobs";

/// What is the same for all the jobs of a run.
pub(crate) struct Conditions<'run> {
    pub(crate) rules: &'run Rules,
    pub(crate) limits: Limits,
    pub(crate) workspace: Workspace,
    pub(crate) cancellation: &'run Cancellation,
}

/// A readable test, ready for its jobs.
pub(crate) struct LoadedTest<'run> {
    pub(crate) name: &'run str,
    pub(crate) input: Vec<u8>,
    pub(crate) judge: Box<dyn Judge + 'run>,
}

impl Conditions<'_> {
    /// What `output` is worth by `scorer`, or without one by the checker. `None` once the work is
    /// cancelled.
    ///
    /// A scorer has a folder of its own, so nothing that the solver did to its files reaches it.
    /// Some read the output from stdin, so it is there too.
    pub(crate) fn score(
        &self,
        runner: &mut Runner,
        scorer: Option<&Launcher>,
        (test, repeat): (&LoadedTest<'_>, u32),
        output: &[u8],
    ) -> Result<Option<Judgement>> {
        let Some(scorer) = scorer else {
            return Ok(Some(test.judge.judge(&Evidence { output, speech: None })));
        };
        let files = (&test.input[..], Some(output));
        let mut folder = JobFolder::new(&self.workspace, self.rules, files, scorer.links())?;
        let command = CommandSpec {
            stdin: Some(folder.output_path().into()),
            stdout: Stdout::WithStderr,
            limits: Some(self.judge_limits()),
            ..scorer.command(self.values(test, repeat, &folder))
        };
        let finished = runner.run(command, self.cancellation).context(NO_PROCESS)?;
        let Some(finished) = finished else { return Ok(None) };
        folder.note_departure([&finished]);
        Ok(Some(self.hear(test, &finished, finished.stdout.as_bytes(), output)))
    }

    /// The word of a scorer or a tester, unless it did not get to finish.
    pub(super) fn hear(
        &self,
        test: &LoadedTest<'_>,
        judge: &Finished,
        stdout: &[u8],
        output: &[u8],
    ) -> Judgement {
        let (role, exit) = (self.rules.judging.role(), &judge.exit);
        let failure = match exit {
            Exit::Stopped if judge.usage.excess(&self.judge_limits()).is_some() => {
                let seconds = self.judge_limits().wall_seconds();
                format!("{role} did not end within {seconds} s; `judge-limit` gives it more")
            }
            Exit::Stopped | Exit::NotStarted(_) | Exit::Unguarded => format!("{role} {exit}"),
            Exit::Signal(_) if os::is_sent_from_outside(exit) => format!("{role} {exit}"),
            Exit::Status(_) | Exit::Signal(_) => {
                let speech = Speech { exit, stdout, stderr: judge.stderr.as_bytes() };
                return test.judge.judge(&Evidence { output, speech: Some(speech) });
            }
        };
        Judgement::failure(Verdict::JudgeError, failure)
    }

    /// A judge's time includes that of a solver which it runs. Its memory is its own affair.
    pub(super) fn judge_limits(&self) -> Limits {
        let own = self.rules.judge_ms.unwrap_or(DEFAULT_JUDGE_MS);
        let solver =
            if matches!(self.rules.judging, Judging::Tester(_)) { self.limits.wall_ms } else { 0 };
        Limits { cpu_ms: None, wall_ms: own + solver, memory_mb: u64::MAX, ..self.limits }
    }

    pub(super) fn values<'job>(
        &'job self,
        test: &'job LoadedTest<'_>,
        repeat: u32,
        folder: &'job JobFolder<'_>,
    ) -> JobValues<'job> {
        JobValues {
            rules: self.rules,
            limits: self.limits,
            test: test.name,
            repeat,
            folder: folder.path(),
            solver: None,
        }
    }
}
