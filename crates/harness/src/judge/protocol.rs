//! All that differs between the kinds of judge.
//!
//! No other code matches on the kind of judge, and no match here has a wildcard. So a new kind does not
//! compile until this file says how its jobs run.

#![deny(clippy::wildcard_enum_match_arm)]

use std::path::{Path, PathBuf};

use os::{CommandSpec, Limits, Stdout, StopSignal};

use super::placeholders::{self, ANSWER, INPUT, OUTPUT, OUTPUT_FOLDER};
use super::problem::JudgeOutput;
use super::program::Program;
use super::rules::{INTERACTOR, Judging, Rules};
use super::standard::{Standard, StandardJudge};
use super::tokens::Tolerance;

/// Enough for a Java program to start on a busy machine.
const DEFAULT_JUDGE_MS: u64 = 10_000;

/// The facts about one kind of [`Judging`].
pub struct Protocol<'rules> {
    /// What messages call the judge.
    pub role: &'static str,
    /// The scorer or the tester.
    pub program: Option<&'rules Program>,
    /// Talks to the solver. Any scorer runs after it, on the file that it wrote.
    pub interactor: Option<&'rules Program>,
    /// Decides what the exit statuses of the judge's programs mean.
    pub(crate) standard: Option<Standard>,
    /// Set if the harness itself compares the output with the answer.
    pub(crate) tolerance: Option<&'rules Tolerance>,
    /// Whether the judge comes from a config. Otherwise the judge is code in this executable.
    pub is_custom: bool,
    /// Whether stored outputs can be scored without running the solver.
    pub can_rescore: bool,
    /// Whether the solver reports its own score, which nothing checks.
    pub is_unchecked: bool,
    pub(super) starts_solver: bool,
}

impl<'rules> Protocol<'rules> {
    /// The program that gives the score.
    pub(crate) fn last_program(&self) -> Option<&'rules Program> {
        self.program.or(self.interactor)
    }

    pub(crate) fn uses_answers(&self) -> bool {
        let mut programs = self.program.iter().chain(&self.interactor);
        self.tolerance.is_some() || programs.any(|it| placeholders::uses(&it.command, ANSWER))
    }
}

/// The commands of one job. Running a job and `show` both follow these steps.
pub(crate) struct JobSteps<'rules> {
    pub(crate) solver: Step<'rules>,
    /// Starts the solver, and decides what the solver's stdin and stdout are.
    pub(crate) tester: Option<Step<'rules>>,
    /// Runs at the same time as the solver, in a folder of its own, and talks to it.
    pub(crate) interactor: Option<Step<'rules>>,
    /// Whether the solver's folder has the test. An interactor's test is usually secret.
    pub(crate) solver_has_input: bool,
    /// Runs after the solver, in a folder of its own.
    pub(crate) scorer: Option<Step<'rules>>,
}

/// The streams and limits of one command. Each file is a name in the folder where the command runs.
#[derive(Clone, Copy)]
pub(crate) struct Step<'rules> {
    pub(crate) stdin: Option<&'rules str>,
    /// Without a file, stdout is captured.
    pub(crate) stdout: Option<&'rules str>,
    /// Whether stdout is captured as a part of stderr, so that their lines keep their order.
    joins_streams: bool,
    /// Whether the score is read from the command's streams, so that all of them are needed.
    prints_score: bool,
    /// The file that the output limit applies to.
    output: Option<&'rules str>,
    pub(crate) limits: Limits,
    pub(crate) stop_signal: Option<StopSignal>,
}

impl Rules {
    /// What the problem's kind of judge is and can do.
    pub fn protocol(&self) -> Protocol<'_> {
        let custom = |role, program| Protocol {
            role,
            program,
            interactor: None,
            standard: None,
            tolerance: None,
            is_custom: true,
            can_rescore: false,
            is_unchecked: false,
            starts_solver: false,
        };
        match &self.judging {
            Judging::Checker => {
                Protocol { is_custom: false, can_rescore: true, ..custom("the checker", None) }
            }
            Judging::Scorer(scorer) => {
                Protocol { can_rescore: true, ..custom("the scorer", Some(scorer)) }
            }
            Judging::Tester(tester) => {
                Protocol { starts_solver: true, ..custom("the tester", Some(tester)) }
            }
            Judging::Solver => Protocol { is_unchecked: true, ..custom("the program", None) },
            Judging::Standard(judge) => {
                let StandardJudge { standard, scorer, interactor } = &**judge;
                let role = if scorer.is_some() { "the scorer" } else { INTERACTOR };
                Protocol {
                    interactor: interactor.as_ref(),
                    standard: Some(*standard),
                    can_rescore: scorer.is_some(),
                    ..custom(role, scorer.as_ref())
                }
            }
            Judging::Tokens(tolerance) => Protocol {
                standard: Some(Standard::Kattis),
                tolerance: Some(tolerance),
                can_rescore: true,
                ..custom("the default validator", None)
            },
        }
    }

    /// The steps of a job under `limits`. A built-in strategy has no program, so `solver` is `None`.
    pub(crate) fn job_steps(&self, solver: Option<&Program>, limits: Limits) -> JobSteps<'_> {
        let (input, output) = (self.input_name(), self.output_name());
        let plain = Step { stop_signal: self.stop_signal, ..Step::plain(Some(output), limits) };
        let prints_output = |program: &&Program| {
            let names_output =
                [OUTPUT, OUTPUT_FOLDER].iter().any(|it| placeholders::uses(&program.command, it));
            program.stdio || (self.output_file.is_none() && !names_output)
        };
        let reads_stdin = self.input_file.is_none() || solver.is_some_and(|solver| solver.stdio);
        let alone = JobSteps {
            solver: Step {
                stdin: reads_stdin.then_some(input),
                stdout: solver.filter(prints_output).map(|_| output),
                ..plain
            },
            tester: None,
            interactor: None,
            solver_has_input: true,
            scorer: None,
        };
        // A judge has no limit on CPU time or memory.
        let judge = |output, wall_ms| {
            let limits = Limits { cpu_ms: None, wall_ms, memory_mb: u64::MAX, ..limits };
            Step { prints_score: true, ..Step::plain(output, limits) }
        };
        let judge_ms = self.judge_ms.unwrap_or(DEFAULT_JUDGE_MS);
        let solver_ms = limits.wall_ms + self.stop_signal.map_or(0, |stop| stop.grace_ms);
        let partner = judge(Some(output), judge_ms + solver_ms);
        // Some scorers read the output from stdin.
        let scorer = Step { stdin: Some(output), joins_streams: true, ..judge(None, judge_ms) };
        match &self.judging {
            Judging::Checker | Judging::Tokens(_) => alone,
            Judging::Solver => {
                JobSteps { solver: Step { prints_score: true, ..alone.solver }, ..alone }
            }
            Judging::Scorer(_) => JobSteps { scorer: Some(scorer), ..alone },
            Judging::Tester(tester) => {
                let stdout = prints_output(&tester).then_some(output);
                JobSteps {
                    solver: plain,
                    tester: Some(Step { stdin: Some(input), stdout, ..partner }),
                    ..alone
                }
            }
            Judging::Standard(judge) => {
                let scorer = judge.scorer.as_ref().map(|_| scorer);
                if judge.interactor.is_none() {
                    return JobSteps { scorer, ..alone };
                }
                let names_input = |it: &Program| placeholders::uses(&it.command, INPUT);
                let solver_has_input = self.input_file.is_some() || solver.is_some_and(names_input);
                JobSteps {
                    solver: plain,
                    interactor: Some(partner),
                    solver_has_input,
                    scorer,
                    ..alone
                }
            }
        }
    }

    /// The texts in which a number without a label counts as the score, in order of priority.
    pub(super) fn bare_scores<'text>(&self, printed: JudgeOutput<'text>) -> Vec<&'text [u8]> {
        let JudgeOutput { stdout, stderr, .. } = printed;
        let last_first = |stream: &'text [u8]| {
            let lines = stream.rsplit(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
            lines.filter(|line| !line.is_empty())
        };
        match &self.judging {
            Judging::Checker | Judging::Tokens(_) => Vec::new(),
            Judging::Scorer(_) | Judging::Standard(_) => last_first(stderr).collect(),
            // The solver's moves are numbers too, so stdout counts only if it holds nothing else.
            Judging::Tester(_) => last_first(stderr).chain([stdout.trim_ascii()]).collect(),
            Judging::Solver => {
                last_first(stderr).take(1).chain(last_first(stdout).take(1)).collect()
            }
        }
    }
}

impl<'rules> Step<'rules> {
    /// A step with no stdin, whose streams are captured.
    pub(crate) fn plain(output: Option<&'rules str>, limits: Limits) -> Self {
        Self {
            stdin: None,
            stdout: None,
            joins_streams: false,
            prints_score: false,
            output,
            limits,
            stop_signal: None,
        }
    }

    /// A generator reads its seed as a solver reads a test, and writes the test as its output.
    pub(crate) fn of_generator(rules: &'rules Rules, names_output: bool, limits: Limits) -> Self {
        let output = Some(rules.output_name());
        let (stdin, stdout) = (Some(rules.input_name()), output.filter(|_| !names_output));
        Self { stdin, stdout, ..Self::plain(output, limits) }
    }

    /// Gives `command` the streams and limits of this step.
    pub(crate) fn apply(&self, command: CommandSpec) -> CommandSpec {
        let path = |name| Path::new(&command.folder).join(name).into_os_string();
        let captured = if self.joins_streams { Stdout::WithStderr } else { Stdout::Captured };
        CommandSpec {
            stdin: self.stdin.map(path),
            stdout: self.stdout.map(path).map_or(captured, Stdout::File),
            output: self.output.map(path),
            limits: Some(self.limits),
            stop_signal: self.stop_signal,
            full_streams: self.full_streams(command.folder.as_ref()).map(|file| Some(file?.into())),
            ..command
        }
    }

    /// The files for [`CommandSpec::full_streams`]. They lie beside the command's `folder`, because the
    /// solver may use any name inside it.
    pub(crate) fn full_streams(&self, folder: &Path) -> [Option<PathBuf>; 2] {
        [".stdout", ".stderr"].map(|suffix| {
            self.prints_score.then(|| {
                let mut path = folder.as_os_str().to_owned();
                path.push(suffix);
                path.into()
            })
        })
    }
}
