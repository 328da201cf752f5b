//! What the harness reports while it works. The command line decides how to show each event.

use std::path::Path;

use crate::job::{Job, Record};
use crate::store::{Run, Shard, Workload};

/// Receives the events, from any thread.
pub trait Events: Sync {
    fn emit(&self, event: Event<'_>);
}

/// Ignores every event.
impl Events for () {
    fn emit(&self, _: Event<'_>) {}
}

/// Something to report that does not stop the work.
#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// `done` counts the jobs that finished before a resume. `reused` is `Some` with `--reuse`.
    WorkPlanned {
        run: &'a Run,
        missing: &'a Workload,
        done: Option<usize>,
        reused: Option<usize>,
    },
    /// Replaces any stage that is running.
    StageStarted(Stage<'a>),
    /// One more test, bound or output of the stage is done, or one more job of a tuning's search.
    Advanced,
    JobFinished {
        job: Job,
        record: &'a Record,
    },
    /// A tuning's search has learnt from its latest jobs. `best` names the leading setting.
    SearchAdvanced {
        done: usize,
        total: usize,
        failed: usize,
        best: &'a str,
    },
    StageEnded,

    /// The state of the work on other machines. It replaces the previous status.
    ExecutorStatus(&'a str),
    /// Something that an executor did, such as submitting or cancelling tasks.
    ExecutorNotice(&'a str),
    ExecutorWarning(&'a str),

    Building {
        name: &'a str,
        command: &'a str,
    },
    /// The build is skipped, because this other shard of the same run has just built the programs.
    BuildShared(Shard),
    /// A command has an operator such as `>`, although no shell runs it.
    ShellOperator {
        name: &'a str,
        operator: &'a str,
    },
    /// A tuned parameter has no placeholder, so the program gets it as an environment variable.
    ParameterInEnvironment(&'a str),
    /// A tuned parameter is new to the program, but a known parameter has a similar name.
    SimilarParameter {
        name: &'a str,
        known: &'a str,
    },
    /// A finished tuning was resumed with other ranges or conditions, but has no budget for them.
    BudgetSpent,
    /// The range of this parameter has only integers, but its current value is not an integer.
    IntegerRange {
        name: &'a str,
        current: &'a str,
    },
    SourceUnmatched {
        name: &'a str,
        pattern: &'a str,
    },
    /// The search for the files of this entry of `sources` stopped after `limit` entries.
    SourceTooWide {
        name: &'a str,
        pattern: &'a str,
        limit: usize,
    },
    /// This source changed during the build, and the run keeps the version from before it.
    SourceChangedInBuild(&'a str),
    /// `--watch` has found that the build or the jobs write this file, and no longer takes that for a
    /// save.
    WrittenByProgram(&'a Path),
    /// The run has no copy of these sources, because it keeps at most `limit_mb`.
    SourcesTooLarge {
        files: &'a [String],
        limit_mb: u64,
    },
    /// This file was replaced during the run, and the remaining jobs use the run's copy of it.
    ProgramReplaced(&'a str),
    /// This file was changed during the run, and the remaining jobs may use its new version.
    ProgramChanged(&'a str),
    /// This folder cannot be linked into a job's folder, and has too many entries to copy.
    FolderNotLinked(&'a Path),
    /// The stored best scores came from a different judge.
    JudgeChanged {
        can_rescore: bool,
    },
    /// This many jobs must run again, because their outputs are missing or damaged.
    OutputsLost(usize),
    /// The run in this folder is the newest, but is skipped because it has no manifest yet.
    RunSkipped(&'a Path),
    BestsNotUpdated(&'a anyhow::Error),
}

/// A part of the work that can take a long time.
#[derive(Clone, Copy)]
pub enum Stage<'a> {
    /// Generating or reading this many tests.
    Tests(usize),
    /// Running `remaining_jobs` more jobs of `run`.
    Jobs { run: &'a Run, remaining_jobs: usize },
    /// All the rounds of a tuning's search, counted in jobs.
    Search { done: usize, total: usize },
    /// Proving this many bounds.
    Bounds(usize),
    /// Scoring this many stored outputs again.
    Outputs(usize),
}

/// A running [`Stage`]. The stage ends when this value is dropped, so it also ends on an error.
pub struct Progress<'a>(&'a dyn Events);

impl<'a> Progress<'a> {
    pub fn start(events: &'a dyn Events, stage: Stage<'_>) -> Self {
        events.emit(Event::StageStarted(stage));
        Self(events)
    }

    pub(crate) fn advance(&self) {
        self.0.emit(Event::Advanced);
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.0.emit(Event::StageEnded);
    }
}
