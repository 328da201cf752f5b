//! One attempt at a job: make a private folder, run the solver, and judge the output.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use os::interrupt::Cancellation;
use os::{Exit, Finished, Limits, Runner, TesterOutcome};

use super::folder::{JobFolder, Output};
use super::printed::Printed;
use super::verdict;
use super::workspace::Workspace;
use crate::Events;
use crate::judge::{
    Evidence, JobSteps, Judge, Judgement, Rules, Step, Verdict, could_not_work, names_missing_part,
};
use crate::program::{JobValues, Launcher};

/// The context for an error from a [`Runner`].
const NO_PROCESS: &str = "cannot start a process; try a lower --jobs";
/// A cluster or a shutdown signals a job and the harness at nearly the same time. After a job is killed,
/// the harness waits this long for its own signal, so that the job is left for a resume and is not
/// recorded as a crash.
const SIGNAL_GRACE: Duration = Duration::from_millis(250);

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
    pub(crate) name: &'run str,
    pub(crate) input: Vec<u8>,
    pub(crate) judge: Box<dyn Judge + 'run>,
}

/// One attempt to run a job.
pub(super) struct Attempt<'run, 'job> {
    pub(super) conditions: &'run Conditions<'run>,
    pub(super) test: &'job LoadedTest<'job>,
    pub(super) repeat: u32,
    pub(super) solver: &'job Launcher,
    pub(super) steps: JobSteps<'run>,
    /// The scorer or the tester.
    pub(super) judge: Option<&'job Launcher>,
}

/// The result of an [`Attempt`].
pub(super) struct AttemptResult<'run> {
    pub(super) judgement: Judgement,
    /// `None` if the tester never started the solver.
    pub(super) solver: Option<Finished>,
    pub(super) output: Option<KeptOutput<'run>>,
}

/// An output that was judged. It keeps the job's folder alive until the output is stored.
pub(crate) struct KeptOutput<'run> {
    bytes: Vec<u8>,
    is_movable: bool,
    folder: JobFolder<'run>,
}

impl KeptOutput<'_> {
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The output's file, if nothing else can change it, so that it can be moved into the store.
    pub(crate) fn movable_file(&self) -> Option<&Path> {
        self.is_movable.then(|| self.folder.output_path())
    }
}

impl<'run> Attempt<'run, '_> {
    /// Returns `None` if the work is cancelled. A failed write to the disk is an error.
    pub(super) fn run(&self, runner: &mut Runner) -> Result<Option<AttemptResult<'run>>> {
        let Conditions { rules, limits, workspace, cancellation, events } = self.conditions;
        let tester = self.judge.zip(self.steps.tester);
        let links = self.solver.links().iter().chain(tester.iter().flat_map(|it| it.0.links()));
        let mut folder =
            JobFolder::new(workspace, rules, (&self.test.input, None), links, *events)?;
        let Some((solver, tester)) = self.start(runner, tester, &folder)? else { return Ok(None) };
        folder.note_exits(solver.iter().chain(&tester));
        if solver.iter().chain(&tester).any(|process| os::was_killed_externally(&process.exit)) {
            cancellation.sleep(SIGNAL_GRACE);
        }
        let output = folder.output(limits);
        let finished = [solver.as_ref(), tester.as_ref()];
        let Some(judgement) = self.judge(runner, finished, folder.path(), &output)? else {
            return Ok(None);
        };
        if !matches!(output, Output::TooLarge) {
            // Cancel the other jobs first, because removing this folder frees space and hides the full
            // disk.
            folder
                .check_disk_space(judgement.verdict != Verdict::Ok)
                .inspect_err(|_| cancellation.request())?;
        }
        let output = match (judgement.verdict, output) {
            (
                Verdict::Ok | Verdict::Invalid | Verdict::JudgeError,
                Output::Written { bytes, is_movable },
            ) => Some(KeptOutput { bytes, is_movable, folder }),
            _ => None,
        };
        Ok(Some(AttemptResult { judgement, solver, output }))
    }

    /// Runs the solver, alone or under `tester`. Returns how the solver and the tester finished.
    fn start(
        &self,
        runner: &mut Runner,
        tester: Option<(&Launcher, Step<'_>)>,
        folder: &JobFolder<'_>,
    ) -> Result<Option<(Option<Finished>, Option<Finished>)>> {
        let cancellation = self.conditions.cancellation;
        let values = self.conditions.values(self.test, self.repeat, folder);
        let solver = self.steps.solver.apply(self.solver.command(values));
        let Some((tester, step)) = tester else {
            let finished = runner.run(solver, cancellation).context(NO_PROCESS)?;
            return Ok(finished.map(|solver| (Some(solver), None)));
        };
        let tester =
            |word: &str| step.apply(tester.command(JobValues { solver: Some(word), ..values }));
        let tested = runner.run_tester(tester, solver, cancellation).context(NO_PROCESS)?;
        Ok(tested.map(|TesterOutcome { tester, solver }| (solver, Some(tester))))
    }

    fn judge(
        &self,
        runner: &mut Runner,
        [solver, tester]: [Option<&Finished>; 2],
        folder: &Path,
        output: &Output,
    ) -> Result<Option<Judgement>> {
        let Conditions { rules, limits, .. } = self.conditions;
        let bytes = if let Output::Written { bytes, .. } = output { &bytes[..] } else { &[] };
        let too_large = || {
            let name = rules.output_file.as_deref().unwrap_or("the output");
            let message = format!("{name} is larger than {} MB", limits.output_mb);
            matches!(output, Output::TooLarge)
                .then(|| Judgement::failure(Verdict::Invalid, message))
        };
        if let Some((tester, step)) = tester.zip(self.steps.tester) {
            let printed = Printed::take(tester, &step, folder);
            let judgement = too_large()
                .unwrap_or_else(|| self.conditions.judgement(self.test, &printed, &step, bytes));
            // A solver often crashes when its tester is gone. But a tester may also pass on the failure
            // of a solver that could not start.
            let is_broken = could_not_work(printed.with_output(bytes), bytes)
                && solver.is_some_and(|it| !names_missing_part(&it.exit.to_string(), &it.stderr));
            return Ok(Some(match is_broken {
                true => judgement,
                false => verdict::under_tester(solver, judgement, limits),
            }));
        }
        let solver = solver
            .context("the process that watched the solver did not report how the solver ended")?;
        let printed = Printed::take(solver, &self.steps.solver, folder);
        let printed = printed.with_output(bytes);
        let failure = verdict::excess(solver, limits)
            .or_else(too_large)
            .or_else(|| verdict::crash(solver, printed.stdout));
        let no_output_reason = match output {
            _ if failure.is_some() => return Ok(failure),
            _ if rules.protocol().is_unchecked => {
                return Ok(Some(
                    self.test.judge.judge(&Evidence { output: bytes, printed: Some(printed) }),
                ));
            }
            Output::Absent(why) if !solver.stdout.trim().is_empty() => {
                format!("{why}; if the program writes its output to stdout, use --stdio")
            }
            Output::Absent(why) => why.clone(),
            _ if bytes.is_empty() && self.steps.solver.stdout.is_some() => {
                "the program printed nothing to stdout".to_owned()
            }
            _ => return self.conditions.score(runner, self.judge, (self.test, self.repeat), bytes),
        };
        Ok(Some(Judgement::failure(Verdict::NoOutput, no_output_reason)))
    }
}

impl Conditions<'_> {
    /// Scores `output` with `scorer`, or with the checker if there is no scorer. Returns `None` if the
    /// work is cancelled.
    ///
    /// A scorer gets its own folder, so that changes which the solver made to its files cannot affect
    /// it.
    pub(crate) fn score(
        &self,
        runner: &mut Runner,
        scorer: Option<&Launcher>,
        (test, repeat): (&LoadedTest<'_>, u32),
        output: &[u8],
    ) -> Result<Option<Judgement>> {
        let Some((scorer, step)) = scorer.zip(self.rules.job_steps(None, self.limits).scorer)
        else {
            return Ok(Some(test.judge.judge(&Evidence { output, printed: None })));
        };
        let (files, links) = ((&test.input[..], Some(output)), scorer.links());
        let mut folder = JobFolder::new(&self.workspace, self.rules, files, links, self.events)?;
        let command = step.apply(scorer.command(self.values(test, repeat, &folder)));
        let finished = runner.run(command, self.cancellation).context(NO_PROCESS)?;
        let Some(finished) = finished else { return Ok(None) };
        folder.note_exits([&finished]);
        let printed = Printed::take(&finished, &step, folder.path());
        Ok(Some(self.judgement(test, &printed, &step, output)))
    }

    /// Reads the judgement of a scorer or a tester. A judge that could not finish gives `judge-error`.
    fn judgement(
        &self,
        test: &LoadedTest<'_>,
        printed: &Printed<'_>,
        Step { limits, .. }: &Step<'_>,
        output: &[u8],
    ) -> Judgement {
        let (role, Finished { exit, usage, .. }) = (self.rules.protocol().role, printed.finished);
        let failure = match exit {
            Exit::Stopped if usage.excess(limits).is_some() => {
                let seconds = limits.wall_seconds();
                format!(
                    "{role} did not finish within {seconds} s; to allow more time, \
                     raise `judge-limit` in [problem]"
                )
            }
            Exit::Stopped | Exit::NotStarted(_) | Exit::Unguarded => format!("{role} {exit}"),
            Exit::Signal(_) if os::was_killed_externally(exit) => format!("{role} {exit}"),
            Exit::Status(_) | Exit::Signal(_) => {
                let printed = printed.with_output(output);
                return test.judge.judge(&Evidence { output, printed: Some(printed) });
            }
        };
        Judgement::failure(Verdict::JudgeError, failure)
    }

    fn values<'job>(
        &'job self,
        test: &'job LoadedTest<'_>,
        repeat: u32,
        folder: &'job JobFolder<'_>,
    ) -> JobValues<'job> {
        let (rules, limits) = (self.rules, self.limits);
        JobValues { rules, limits, test: test.name, repeat, folder: folder.path(), solver: None }
    }
}
