//! Running a job once: a private folder, the solver, the judge.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};

use super::folder::{JobFolder, Output};
use super::scoring::{Conditions, LoadedTest, NO_PROCESS};
use super::verdict;
use crate::harness::judge::{Evidence, Judgement, Judging, Program, Rules, Speech, Verdict};
use crate::harness::process::{JobValues, Launcher};
use crate::harness::solvers::placeholders::{self, OUTPUT};
use crate::os::{self, CommandSpec, Finished, Runner, Stdout, Tested};

/// A scheduler or a shutdown signals a job and its harness at nearly the same time. A job that was
/// killed waits this long for the harness's turn, so that it is left to be resumed and not recorded
/// as a crash.
const SIGNAL_GRACE: Duration = Duration::from_millis(250);

/// One try at a job.
pub(super) struct Attempt<'run, 'job> {
    pub(super) conditions: &'run Conditions<'run>,
    pub(super) test: &'job LoadedTest<'job>,
    pub(super) repeat: u32,
    pub(super) solver: &'job Launcher,
    /// Absent for a built-in strategy.
    pub(super) program: Option<&'job Program>,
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
        let Conditions { rules, limits, workspace, cancellation } = self.conditions;
        let tester = self.judge.filter(|_| matches!(rules.judging, Judging::Tester(_)));
        let links = self.solver.links().iter().chain(tester.into_iter().flat_map(Launcher::links));
        let mut folder = JobFolder::new(workspace, rules, (&self.test.input, None), links)?;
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
        tester: Option<&Launcher>,
        folder: &JobFolder<'_>,
    ) -> Result<Option<(Option<Finished>, Option<Finished>)>> {
        let Conditions { rules, cancellation, .. } = self.conditions;
        let values = self.conditions.values(self.test, self.repeat, folder);
        let solver = CommandSpec {
            output: Some(folder.output_path().into()),
            ..self.solver.command(values)
        };
        let with_files = |command: CommandSpec, reads_stdin: bool| CommandSpec {
            stdin: reads_stdin.then(|| folder.path().join(rules.input_name()).into()),
            stdout: if self.prints_output() {
                Stdout::File(folder.output_path().into())
            } else {
                Stdout::Captured
            },
            ..command
        };
        let Some(tester) = tester else {
            let finished =
                runner.run(with_files(solver, reads_stdin(rules, self.program)), cancellation);
            return Ok(finished.context(NO_PROCESS)?.map(|solver| (Some(solver), None)));
        };
        let output = solver.output.clone();
        let tester = |word: &str| {
            let command = tester.command(JobValues { solver: Some(word), ..values });
            with_files(
                CommandSpec { output, limits: Some(self.conditions.judge_limits()), ..command },
                true,
            )
        };
        let tested = runner.run_tester(tester, solver, cancellation).context(NO_PROCESS)?;
        Ok(tested.map(|Tested { tester, solver }| (solver, Some(tester))))
    }

    fn prints_output(&self) -> bool {
        prints_output(self.conditions.rules, self.program)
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
        let stdout = if self.prints_output() { bytes } else { captured.as_bytes() };
        let too_large = || {
            let name = rules.output_file.as_deref().unwrap_or("the output");
            let message = format!("{name} is larger than {} MB", limits.output_mb);
            matches!(output, Output::TooLarge)
                .then(|| Judgement::failure(Verdict::Invalid, message))
        };
        if let Some(tester) = tester {
            let word = too_large()
                .unwrap_or_else(|| self.conditions.hear(self.test, tester, stdout, bytes));
            return Ok(Some(verdict::under_tester(solver, word, limits)));
        }
        let solver = solver.context("the solver's guard gave no report")?;
        let failure = verdict::excess(solver, limits)
            .or_else(too_large)
            .or_else(|| verdict::crash(solver, stdout));
        let absence = match output {
            _ if failure.is_some() => return Ok(failure),
            _ if rules.is_unchecked() => {
                let speech =
                    Speech { exit: &solver.exit, stdout, stderr: solver.stderr.as_bytes() };
                return Ok(Some(
                    self.test.judge.judge(&Evidence { output: bytes, speech: Some(speech) }),
                ));
            }
            Output::Absent(why) if !solver.stdout.trim().is_empty() => {
                format!("{why}; if it prints its output, use --stdio")
            }
            Output::Absent(why) => why.clone(),
            _ if bytes.is_empty() && self.prints_output() => {
                "the program printed nothing".to_owned()
            }
            _ => return self.conditions.score(runner, self.judge, (self.test, self.repeat), bytes),
        };
        Ok(Some(Judgement::failure(Verdict::NoOutput, absence)))
    }
}

/// Whether a solver that runs by itself gets the test on stdin. A built-in one has no `program`.
pub(super) fn reads_stdin(rules: &Rules, program: Option<&Program>) -> bool {
    rules.input_file.is_none() || program.is_some_and(|program| program.stdio)
}

/// Whether the output is the stdout of the solver, or of its tester.
pub(super) fn prints_output(rules: &Rules, program: Option<&Program>) -> bool {
    let writer = match &rules.judging {
        Judging::Tester(tester) => Some(tester),
        _ => program,
    };
    let is_told_of_file = |writer: &Program| placeholders::uses(&writer.command, OUTPUT);
    writer.is_some_and(|writer| {
        writer.stdio || (rules.output_file.is_none() && !is_told_of_file(writer))
    })
}
