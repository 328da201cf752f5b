//! All that differs between the kinds of judge.
//!
//! No other code matches on the kind of judge, and no match here has a wildcard. So a new kind does not
//! compile until this file says how its jobs run.

#![deny(clippy::wildcard_enum_match_arm)]

use std::path::{Path, PathBuf};

use os::{CommandSpec, Limits, Stdout};

use super::placeholders::{self, OUTPUT};
use super::problem::JudgeOutput;
use super::program::Program;
use super::rules::{Judging, Rules};

/// Enough for a Java program to start on a busy machine.
const DEFAULT_JUDGE_MS: u64 = 10_000;

/// The facts about one kind of [`Judging`].
pub struct Protocol<'rules> {
    /// What messages call the judge.
    pub role: &'static str,
    /// The scorer or the tester.
    pub program: Option<&'rules Program>,
    /// Whether the judge comes from a config. Otherwise the judge is code in this executable.
    pub is_custom: bool,
    /// Whether stored outputs can be scored without running the solver.
    pub can_rescore: bool,
    /// Whether the solver reports its own score, which nothing checks.
    pub is_unchecked: bool,
    pub(super) starts_solver: bool,
}

/// The commands of one job. Running a job and `show` both follow these steps.
pub(crate) struct JobSteps<'rules> {
    pub(crate) solver: Step<'rules>,
    /// Starts the solver, and decides what the solver's stdin and stdout are.
    pub(crate) tester: Option<Step<'rules>>,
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
}

impl Rules {
    /// What the problem's kind of judge is and can do.
    pub fn protocol(&self) -> Protocol<'_> {
        let custom = |role, program| Protocol {
            role,
            program,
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
        }
    }

    /// The steps of a job under `limits`. A built-in strategy has no program, so `solver` is `None`.
    pub(crate) fn job_steps(&self, solver: Option<&Program>, limits: Limits) -> JobSteps<'_> {
        let (input, output) = (self.input_name(), self.output_name());
        let plain = Step {
            stdin: None,
            stdout: None,
            joins_streams: false,
            prints_score: false,
            output: Some(output),
            limits,
        };
        let prints_output = |program: &&Program| {
            program.stdio
                || (self.output_file.is_none() && !placeholders::uses(&program.command, OUTPUT))
        };
        let reads_stdin = self.input_file.is_none() || solver.is_some_and(|solver| solver.stdio);
        let solver = Step {
            stdin: reads_stdin.then_some(input),
            stdout: solver.filter(prints_output).map(|_| output),
            ..plain
        };
        // A judge has no limit on CPU time or memory.
        let wall_ms = self.judge_ms.unwrap_or(DEFAULT_JUDGE_MS);
        let judge_limits = Limits { cpu_ms: None, wall_ms, memory_mb: u64::MAX, ..limits };
        match &self.judging {
            Judging::Checker => JobSteps { solver, tester: None, scorer: None },
            Judging::Solver => JobSteps {
                solver: Step { prints_score: true, ..solver },
                tester: None,
                scorer: None,
            },
            Judging::Scorer(_) => {
                // Some scorers read the output from stdin.
                let (stdin, limits) = (Some(output), judge_limits);
                let scorer = Step {
                    stdin,
                    stdout: None,
                    joins_streams: true,
                    prints_score: true,
                    output: None,
                    limits,
                };
                JobSteps { solver, tester: None, scorer: Some(scorer) }
            }
            Judging::Tester(tester) => {
                let tester = Step {
                    stdin: Some(input),
                    stdout: prints_output(&tester).then_some(output),
                    prints_score: true,
                    limits: Limits { wall_ms: wall_ms + limits.wall_ms, ..judge_limits },
                    ..plain
                };
                JobSteps { solver: plain, tester: Some(tester), scorer: None }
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
            Judging::Checker => Vec::new(),
            Judging::Scorer(_) => last_first(stderr).collect(),
            // The solver's moves are numbers too, so stdout counts only if it holds nothing else.
            Judging::Tester(_) => last_first(stderr).chain([stdout.trim_ascii()]).collect(),
            Judging::Solver => {
                last_first(stderr).take(1).chain(last_first(stdout).take(1)).collect()
            }
        }
    }
}

impl Step<'_> {
    /// Gives `command` the streams and limits of this step.
    pub(crate) fn apply(&self, command: CommandSpec) -> CommandSpec {
        let path = |name| Path::new(&command.folder).join(name).into_os_string();
        let captured = if self.joins_streams { Stdout::WithStderr } else { Stdout::Captured };
        CommandSpec {
            stdin: self.stdin.map(path),
            stdout: self.stdout.map(path).map_or(captured, Stdout::File),
            output: self.output.map(path),
            limits: Some(self.limits),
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
