//! One attempt at a job: make a private folder, run the solver, and judge the output.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use os::{Exit, Finished, Interaction, Runner, TesterOutcome};

use super::conditions::{Conditions, EndedJudge, LoadedTest, NO_PROCESS};
use super::folder::{JobFolder, Output};
use super::printed::Printed;
use super::verdict;
use crate::judge::placeholders::{BEST_FILE, file_in_output_folder};
use crate::judge::{
    Evidence, INTERACTOR, JobSteps, JudgeOutput, Judgement, Step, Verdict, could_not_work,
    names_missing_part,
};
use crate::program::{JobValues, Launcher};

/// A cluster or a shutdown signals a job and the harness at nearly the same time. After a job is killed,
/// the harness waits this long for its own signal, so that the job is left for a resume and is not
/// recorded as a crash.
const SIGNAL_GRACE: Duration = Duration::from_millis(250);

/// One attempt to run a job.
pub(super) struct Attempt<'run, 'job> {
    pub(super) conditions: &'run Conditions<'run>,
    pub(super) test: &'job LoadedTest<'job>,
    pub(super) repeat: u32,
    pub(super) solver: &'job Launcher,
    pub(super) steps: JobSteps<'run>,
    /// Whether the solver starts from the best stored output.
    pub(super) uses_best: bool,
    /// The scorer or the tester.
    pub(super) judge: Option<&'job Launcher>,
    pub(super) interactor: Option<&'job Launcher>,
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
        match (self.interactor.zip(self.steps.interactor), self.judge.zip(self.steps.tester)) {
            (Some(interactor), _) => self.run_with_interactor(runner, interactor),
            (None, Some(tester)) => self.run_under_tester(runner, tester),
            (None, None) => self.run_alone(runner),
        }
    }

    fn run_alone(&self, runner: &mut Runner) -> Result<Option<AttemptResult<'run>>> {
        let Conditions { rules, limits, cancellation, .. } = self.conditions;
        let mut folder = self.solver_folder(vec![(rules.input_name(), &self.test.input)], &[])?;
        let command = self.steps.solver.apply(self.solver.command(self.values(&folder)));
        let Some(solver) = runner.run(command, cancellation).context(NO_PROCESS)? else {
            return Ok(None);
        };
        self.note_exits(&mut folder, &[&solver]);
        let output = folder.output(limits);
        let judgement = self.judge_output(runner, &solver, folder.path(), &output)?;
        self.conclude(judgement, Some(solver), (folder, output))
    }

    fn run_under_tester(
        &self,
        runner: &mut Runner,
        (tester, step): (&Launcher, Step<'_>),
    ) -> Result<Option<AttemptResult<'run>>> {
        let Conditions { rules, limits, cancellation, .. } = self.conditions;
        let mut folder =
            self.solver_folder(self.conditions.judge_files(self.test), tester.links())?;
        let values = self.values(&folder);
        let solver = self.steps.solver.apply(self.solver.command(values));
        let tester =
            |word: &str| step.apply(tester.command(JobValues { solver: Some(word), ..values }));
        let tested = runner.run_tester(tester, solver, cancellation).context(NO_PROCESS)?;
        let Some(TesterOutcome { tester, solver }) = tested else { return Ok(None) };
        self.note_exits(&mut folder, &Vec::from_iter(solver.iter().chain([&tester])));

        if rules.has_output_folder() {
            let written = folder.path().join(file_in_output_folder(&self.test.description.name));
            // A tester that has not started the solver has written no file.
            let _ = os::rename(&written, folder.output_path());
        }
        let output = folder.output(limits);
        let (tester, bytes) =
            (EndedJudge::new(rules.protocol().role, &tester, &step, folder.path()), output.bytes());
        let judgement = self
            .too_large(&output)
            .unwrap_or_else(|| self.conditions.judgement(self.test, &tester, bytes));
        // A solver often crashes when its tester is gone. But a tester may also pass on the failure of a
        // solver that could not start.
        let is_broken = could_not_work(tester.printed.with_output(bytes), bytes)
            && solver
                .as_ref()
                .is_some_and(|it| !names_missing_part(&it.exit.to_string(), &it.stderr));
        let judgement = match is_broken {
            true => judgement,
            false => verdict::under_tester(solver.as_ref(), judgement, &self.steps.solver),
        };
        self.conclude(Some(judgement), solver, (folder, output))
    }

    /// The job's output is the file that the interactor writes, or else is empty.
    fn run_with_interactor(
        &self,
        runner: &mut Runner,
        (interactor, step): (&Launcher, Step<'_>),
    ) -> Result<Option<AttemptResult<'run>>> {
        let (Conditions { rules, limits, cancellation, .. }, test) = (self.conditions, self.test);
        let input = self.steps.solver_has_input.then_some((rules.input_name(), &test.input[..]));
        let mut solver_folder = self.solver_folder(Vec::from_iter(input), &[])?;
        let mut files = self.conditions.judge_files(test);
        files.push((rules.output_name(), b""));
        let mut folder = self.conditions.folder(&files, interactor.links())?;
        let commands = [
            self.steps.solver.apply(self.solver.command(self.values(&solver_folder))),
            step.apply(interactor.command(self.values(&folder))),
        ];
        let standard = rules.protocol().standard;
        let accepts = |exit: &Exit| standard.is_some_and(|standard| standard.accepts(exit));
        let interaction =
            runner.run_interaction(commands, &accepts, cancellation).context(NO_PROCESS)?;
        let Some(interaction) = interaction else { return Ok(None) };
        let Interaction { solver, interactor } = &interaction;
        self.note_exits(&mut solver_folder, &[solver]);
        self.note_exits(&mut folder, &[interactor]);

        // The file stays in the folder, so that the next job can use the folder again.
        let output = match folder.output(limits) {
            Output::Written { bytes, .. } => Output::Written { bytes, is_movable: false },
            Output::Absent(_) => Output::Written { bytes: Vec::new(), is_movable: false },
            Output::TooLarge => Output::TooLarge,
        };
        let interactor = EndedJudge::new(INTERACTOR, interactor, &step, folder.path());
        let judgement = self
            .too_large(&output)
            .unwrap_or_else(|| self.conditions.judgement(test, &interactor, output.bytes()));
        let judgement = verdict::of_interaction(&interaction, judgement, &self.steps.solver);
        if self.judge.is_none() {
            return self.conclude(Some(judgement), Some(interaction.solver), (folder, output));
        }
        let (judgement, output) = match judgement.verdict {
            Verdict::Ok => (
                self.conditions.score(runner, self.judge, (test, self.repeat), output.bytes())?,
                output,
            ),
            // Without the output, a recheck cannot let the scorer overrule the interactor.
            _ => (Some(judgement), Output::Absent(String::new())),
        };
        self.conclude(judgement, Some(interaction.solver), (folder, output))
    }

    /// A folder with `files`, with all that the solver itself needs, and with `more_links`.
    fn solver_folder<'a>(
        &'a self,
        mut files: Vec<(&'a str, &'a [u8])>,
        more_links: &[PathBuf],
    ) -> Result<JobFolder<'run>> {
        files.extend(self.uses_best.then_some((BEST_FILE, &self.test.best_output[..])));
        self.conditions.folder(&files, self.solver.links().iter().chain(more_links))
    }

    fn values<'a>(&'a self, folder: &'a JobFolder<'_>) -> JobValues<'a> {
        self.conditions.values(self.test, self.repeat, folder)
    }

    fn note_exits(&self, folder: &mut JobFolder<'_>, commands: &[&Finished]) {
        folder.note_exits(commands.iter().copied());
        if commands.iter().any(|command| os::was_killed_externally(&command.exit)) {
            self.conditions.cancellation.sleep(SIGNAL_GRACE);
        }
    }

    /// `judgement` is `None` if the work was cancelled.
    fn conclude(
        &self,
        judgement: Option<Judgement>,
        solver: Option<Finished>,
        (folder, output): (JobFolder<'run>, Output),
    ) -> Result<Option<AttemptResult<'run>>> {
        let Some(judgement) = judgement else { return Ok(None) };
        if !matches!(output, Output::TooLarge) {
            // Cancel the other jobs first, because removing this folder frees space and hides the full
            // disk.
            folder
                .check_disk_space(judgement.verdict != Verdict::Ok)
                .inspect_err(|_| self.conditions.cancellation.request())?;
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

    fn too_large(&self, output: &Output) -> Option<Judgement> {
        let Conditions { rules, limits, .. } = self.conditions;
        matches!(output, Output::TooLarge).then(|| {
            let name = rules.output_file.as_deref().unwrap_or("the output");
            let message = format!("{name} is larger than {} MB", limits.output_mb);
            Judgement::failure(Verdict::Invalid, message)
        })
    }

    /// Judges a solver that has run alone in `folder`.
    fn judge_output(
        &self,
        runner: &mut Runner,
        solver: &Finished,
        folder: &Path,
        output: &Output,
    ) -> Result<Option<Judgement>> {
        let (protocol, step, bytes) =
            (self.conditions.rules.protocol(), &self.steps.solver, output.bytes());
        let printed = Printed::take(solver, step, folder);
        let printed = printed.with_output(bytes);
        let is_unfinished = solver.exit == Exit::OnStopSignal && bytes.is_empty();
        let failure = verdict::excess(solver, step)
            .or_else(|| self.too_large(output))
            .or_else(|| verdict::crash(solver, printed.stdout))
            .or_else(|| is_unfinished.then(verdict::killed_by_stop_signal));
        // In an ordinary contest problem, an empty output can be the right one.
        let may_be_empty = protocol.standard.is_some() && self.test.answer.trim_ascii().is_empty();
        let no_output_reason = match output {
            _ if failure.is_some() => return Ok(failure),
            _ if protocol.is_unchecked => {
                let printed = Some(JudgeOutput { exit: &Exit::Status(0), ..printed });
                return Ok(Some(self.test.judge.judge(&Evidence { output: bytes, printed })));
            }
            Output::Absent(why) if !solver.stdout.trim().is_empty() => {
                format!("{why}; if the program writes its output to stdout, use --stdio")
            }
            Output::Absent(why) => why.clone(),
            _ if bytes.is_empty() && step.stdout.is_some() && !may_be_empty => {
                "the program printed nothing to stdout".to_owned()
            }
            _ => return self.conditions.score(runner, self.judge, (self.test, self.repeat), bytes),
        };
        Ok(Some(Judgement::failure(Verdict::NoOutput, no_output_reason)))
    }
}
