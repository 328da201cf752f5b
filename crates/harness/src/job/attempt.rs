//! Running a job once: a private folder, the solver, the judge.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use os::interrupt::Cancellation;
use os::{Exit, Finished, Limits, Runner, Tested};

use super::folder::{JobFolder, Output};
use super::verdict;
use super::workspace::Workspace;
use crate::Events;
use crate::judge::{Evidence, JobSteps, Judge, JudgeOutput, Judgement, Rules, Step, Verdict};
use crate::program::{JobValues, Launcher};

/// Why a [`Runner`] fails.
const NO_PROCESS: &str = "cannot start a process; try a lower --jobs";
/// A scheduler or a shutdown signals a job and its harness at nearly the same time. A job that was
/// killed waits this long for the harness's turn, so that it is left to be resumed and not recorded
/// as a crash.
const SIGNAL_GRACE: Duration = Duration::from_millis(250);

/// What is the same for all the jobs of a run.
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

/// One try at a job.
pub(super) struct Attempt<'run, 'job> {
    pub(super) conditions: &'run Conditions<'run>,
    pub(super) test: &'job LoadedTest<'job>,
    pub(super) repeat: u32,
    pub(super) solver: &'job Launcher,
    pub(super) steps: JobSteps<'run>,
    /// The scorer or the tester.
    pub(super) judge: Option<&'job Launcher>,
}

/// What came of an [`Attempt`].
pub(super) struct Attempted<'run> {
    pub(super) judgement: Judgement,
    /// Absent if the tester never started it.
    pub(super) solver: Option<Finished>,
    pub(super) output: Option<KeptOutput<'run>>,
}

/// An output that came before the judge, while its folder lasts.
pub(crate) struct KeptOutput<'run> {
    bytes: Vec<u8>,
    is_movable: bool,
    folder: JobFolder<'run>,
}

impl KeptOutput<'_> {
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// A file with these bytes that nothing else can change.
    pub(crate) fn movable_file(&self) -> Option<&Path> {
        self.is_movable.then(|| self.folder.output_path())
    }
}

impl<'run> Attempt<'run, '_> {
    /// Gives `None` once the work is cancelled. A disk that refuses a write is an error.
    pub(super) fn run(&self, runner: &mut Runner) -> Result<Option<Attempted<'run>>> {
        let Conditions { rules, limits, workspace, cancellation, events } = self.conditions;
        let tester = self.judge.zip(self.steps.tester);
        let links = self.solver.links().iter().chain(tester.iter().flat_map(|it| it.0.links()));
        let mut folder =
            JobFolder::new(workspace, rules, (&self.test.input, None), links, *events)?;
        let Some((solver, tester)) = self.start(runner, tester, &folder)? else { return Ok(None) };
        folder.note_departure(solver.iter().chain(&tester));
        if solver.iter().chain(&tester).any(|one| os::is_sent_from_outside(&one.exit)) {
            cancellation.sleep(SIGNAL_GRACE);
        }
        let output = folder.output(limits);
        let Some(judgement) = self.judge(runner, solver.as_ref(), tester.as_ref(), &output)? else {
            return Ok(None);
        };
        if !matches!(output, Output::TooLarge) {
            // The others must hear of a full disk before this folder's removal hides it.
            folder
                .check_room(judgement.verdict != Verdict::Ok)
                .inspect_err(|_| cancellation.request())?;
        }
        let output = match (judgement.verdict, output) {
            (
                Verdict::Ok | Verdict::Invalid | Verdict::JudgeError,
                Output::Written { bytes, is_movable },
            ) => Some(KeptOutput { bytes, is_movable, folder }),
            _ => None,
        };
        Ok(Some(Attempted { judgement, solver, output }))
    }

    /// Runs the solver, by itself or under `tester`, and gives what came of the two.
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
        Ok(tested.map(|Tested { tester, solver }| (solver, Some(tester))))
    }

    fn judge(
        &self,
        runner: &mut Runner,
        solver: Option<&Finished>,
        tester: Option<&Finished>,
        output: &Output,
    ) -> Result<Option<Judgement>> {
        let Conditions { rules, limits, .. } = self.conditions;
        let bytes = if let Output::Written { bytes, .. } = output { &bytes[..] } else { &[] };
        let captured = tester.or(solver).map_or("", |writer| &writer.stdout);
        let prints_output = self.steps.tester.unwrap_or(self.steps.solver).stdout.is_some();
        let stdout = if prints_output { bytes } else { captured.as_bytes() };
        let too_large = || {
            let name = rules.output_file.as_deref().unwrap_or("the output");
            let message = format!("{name} is larger than {} MB", limits.output_mb);
            matches!(output, Output::TooLarge)
                .then(|| Judgement::failure(Verdict::Invalid, message))
        };
        if let Some((tester, step)) = tester.zip(self.steps.tester) {
            let word = too_large().unwrap_or_else(|| {
                self.conditions.judgement(self.test, (tester, step), stdout, bytes)
            });
            return Ok(Some(verdict::under_tester(solver, word, limits)));
        }
        let solver = solver.context("the solver's guard gave no report")?;
        let failure = verdict::excess(solver, limits)
            .or_else(too_large)
            .or_else(|| verdict::crash(solver, stdout));
        let absence = match output {
            _ if failure.is_some() => return Ok(failure),
            _ if rules.protocol().is_unchecked => {
                let printed =
                    JudgeOutput { exit: &solver.exit, stdout, stderr: solver.stderr.as_bytes() };
                return Ok(Some(
                    self.test.judge.judge(&Evidence { output: bytes, printed: Some(printed) }),
                ));
            }
            Output::Absent(why) if !solver.stdout.trim().is_empty() => {
                format!("{why}; if it prints its output, use --stdio")
            }
            Output::Absent(why) => why.clone(),
            _ if bytes.is_empty() && prints_output => "the program printed nothing".to_owned(),
            _ => return self.conditions.score(runner, self.judge, (self.test, self.repeat), bytes),
        };
        Ok(Some(Judgement::failure(Verdict::NoOutput, absence)))
    }
}

impl Conditions<'_> {
    /// What `output` is worth by `scorer`, or without one by the checker. `None` once the work is
    /// cancelled.
    ///
    /// A scorer has a folder of its own, so nothing that the solver did to its files reaches it.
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
        folder.note_departure([&finished]);
        Ok(Some(self.judgement(test, (&finished, step), finished.stdout.as_bytes(), output)))
    }

    /// What a scorer or a tester said. A judge that could not finish gives `judge-error`.
    fn judgement(
        &self,
        test: &LoadedTest<'_>,
        (judge, Step { limits, .. }): (&Finished, Step<'_>),
        stdout: &[u8],
        output: &[u8],
    ) -> Judgement {
        let (role, exit) = (self.rules.protocol().role, &judge.exit);
        let failure = match exit {
            Exit::Stopped if judge.usage.excess(&limits).is_some() => {
                let seconds = limits.wall_seconds();
                format!("{role} did not end within {seconds} s; `judge-limit` gives it more")
            }
            Exit::Stopped | Exit::NotStarted(_) | Exit::Unguarded => format!("{role} {exit}"),
            Exit::Signal(_) if os::is_sent_from_outside(exit) => format!("{role} {exit}"),
            Exit::Status(_) | Exit::Signal(_) => {
                let printed = JudgeOutput { exit, stdout, stderr: judge.stderr.as_bytes() };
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
