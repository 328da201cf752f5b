//! What the jobs of a run share, and how an output gets its score.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use os::interrupt::Cancellation;
use os::{Exit, Finished, Limits, Runner};

use super::folder::JobFolder;
use super::printed::Printed;
use super::workspace::Workspace;
use crate::Events;
use crate::judge::placeholders::ANSWER_FILE;
use crate::judge::{Evidence, Judge, JudgeOutput, Judgement, Rules, Step, Verdict};
use crate::program::{JobValues, Launcher};
use crate::suite::Test;

/// The context for an error from a [`Runner`].
pub(super) const NO_PROCESS: &str = "cannot start a process; try a lower --jobs";

/// The settings that all the jobs of a run share.
pub(crate) struct Conditions<'run> {
    pub(crate) rules: &'run Rules,
    pub(crate) limits: Limits,
    pub(crate) workspace: Workspace,
    pub(crate) cancellation: &'run Cancellation,
    pub(crate) events: &'run dyn Events,
}

/// A readable test, ready for its jobs.
pub(crate) struct LoadedTest<'run> {
    pub(crate) description: &'run Test,
    pub(crate) input: Vec<u8>,
    pub(crate) answer: Vec<u8>,
    /// For a solver whose command has `{best}`.
    pub(crate) best_output: Vec<u8>,
    pub(crate) judge: Box<dyn Judge + 'run>,
}

/// A program of the judge that has ended.
pub(super) struct EndedJudge<'job> {
    pub(super) role: &'static str,
    pub(super) printed: Printed<'job>,
    limits: Limits,
    folder: &'job Path,
}

impl<'job> EndedJudge<'job> {
    pub(super) fn new(
        role: &'static str,
        finished: &'job Finished,
        step: &Step<'_>,
        folder: &'job Path,
    ) -> Self {
        Self { role, printed: Printed::take(finished, step, folder), limits: step.limits, folder }
    }
}

impl Conditions<'_> {
    /// Scores `output` with `scorer`, or in this process if there is no scorer. Returns `None` if the
    /// work is cancelled.
    ///
    /// A scorer gets its own folder, so that changes which the solver made to its files cannot affect
    /// it.
    pub(super) fn score(
        &self,
        runner: &mut Runner,
        scorer: Option<&Launcher>,
        (test, repeat): (&LoadedTest<'_>, u32),
        output: &[u8],
    ) -> Result<Option<Judgement>> {
        let Some((scorer, step)) = scorer.zip(self.rules.job_steps(None, self.limits).scorer)
        else {
            return Ok(Some(match self.rules.protocol().tolerance {
                Some(tolerance) => tolerance.judge(output, &test.answer),
                None => test.judge.judge(&Evidence { output, printed: None }),
            }));
        };
        let mut files = self.judge_files(test);
        files.push((self.rules.output_name(), output));
        let mut folder = self.folder(&files, scorer.links())?;
        let command = step.apply(scorer.command(self.values(test, repeat, &folder)));
        let finished = runner.run(command, self.cancellation).context(NO_PROCESS)?;
        let Some(finished) = finished else { return Ok(None) };
        folder.note_exits([&finished]);
        let scorer = EndedJudge::new(self.rules.protocol().role, &finished, &step, folder.path());
        Ok(Some(self.judgement(test, &scorer, output)))
    }

    /// What `judge` says about `output`. A judge that could not finish gives `judge-error`.
    pub(super) fn judgement(
        &self,
        test: &LoadedTest<'_>,
        judge: &EndedJudge<'_>,
        output: &[u8],
    ) -> Judgement {
        let (role, Finished { exit, usage, .. }) = (judge.role, judge.printed.finished);
        let failure = match exit {
            Exit::Stopped if usage.excess(&judge.limits).is_some() => {
                let seconds = judge.limits.wall_seconds();
                format!(
                    "{role} did not finish within {seconds} s; to allow more time, \
                     raise `judge-limit` in [problem]"
                )
            }
            Exit::Signal(_) if os::was_killed_externally(exit) => format!("{role} {exit}"),
            Exit::Status(_) | Exit::Signal(_) => return self.read(test, judge, output),
            _ => format!("{role} {exit}"),
        };
        Judgement::failure(Verdict::JudgeError, failure)
    }

    fn read(&self, test: &LoadedTest<'_>, judge: &EndedJudge<'_>, output: &[u8]) -> Judgement {
        let (protocol, reading) = (self.rules.protocol(), &self.rules.reading);
        let printed = judge.printed.with_output(output);
        let from_text = |printed| test.judge.judge(&Evidence { output, printed: Some(printed) });
        let Some(standard) = protocol.standard else {
            // A comparison such as `diff` accepts an output by printing nothing.
            let is_silent = printed.stdout.is_empty() && printed.stderr.is_empty();
            let is_comparison =
                protocol.uses_answers() && reading.pattern.is_none() && !reading.is_missing_invalid;
            let accepts = is_comparison && is_silent && *printed.exit == Exit::Status(0);
            return if accepts { Judgement::accepted() } else { from_text(printed) };
        };
        match standard.judgement(judge.role, printed, (judge.folder, output)) {
            // Only the last program's score counts.
            Judgement { verdict: Verdict::Ok, .. } if judge.role != protocol.role => {
                Judgement::accepted()
            }
            Judgement { verdict: Verdict::Ok, .. } if reading.pattern.is_some() => {
                from_text(JudgeOutput { exit: &Exit::Status(0), ..printed })
            }
            Judgement { verdict: Verdict::Ok, score, .. }
                if reading.invalid_scores.contains(&score) =>
            {
                let message = format!(
                    "{} gave the score {score}, which is listed in `invalid-scores`",
                    judge.role
                );
                Judgement::failure(Verdict::Invalid, message)
            }
            judgement => judgement,
        }
    }

    /// The files of `test` that a program of the judge gets, each a name with its contents.
    pub(super) fn judge_files<'a>(&'a self, test: &'a LoadedTest<'_>) -> Vec<(&'a str, &'a [u8])> {
        let mut files = vec![(self.rules.input_name(), &test.input[..])];
        files.extend(
            self.rules.protocol().uses_answers().then_some((ANSWER_FILE, &test.answer[..])),
        );
        files
    }

    pub(super) fn folder<'a>(
        &self,
        files: &[(&str, &[u8])],
        links: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<JobFolder<'_>> {
        JobFolder::new(&self.workspace, self.rules, files, links, self.events)
    }

    pub(super) fn values<'job>(
        &'job self,
        test: &'job LoadedTest<'_>,
        repeat: u32,
        folder: &'job JobFolder<'_>,
    ) -> JobValues<'job> {
        let (rules, limits, test) = (self.rules, self.limits, &test.description.name);
        JobValues { rules, limits, test, repeat, folder: folder.path(), solver: None }
    }
}
