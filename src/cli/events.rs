//! Printing the events of the harness on stderr.

use std::sync::{Mutex, PoisonError};

use harness::store::{Bests, Store};
use harness::{Event, Events, Stage};
use indicatif::ProgressBar;
use util::escape;
use util::plural::counted;

use super::console::{self, say, say_once, warn};
use super::live::LiveView;

/// Shows the running stage at the bottom of the terminal, and prints all other events above it.
pub(super) struct EventPrinter {
    store: Store,
    screen: Mutex<Screen>,
}

struct Screen {
    bar: ProgressBar,
    /// Present while jobs run, except in a tuning's search, where failed jobs are expected.
    jobs: Option<LiveView>,
    last_status: String,
}

impl EventPrinter {
    pub(super) fn new(store: Store) -> Self {
        Self { store, screen: Mutex::new(Screen::new(ProgressBar::hidden())) }
    }

    fn start(&self, stage: Stage<'_>) -> Screen {
        match stage {
            Stage::Tests(total) => Screen::new(console::bar("tests", total)),
            Stage::Bounds(total) => Screen::new(console::bar("bounds", total)),
            Stage::Outputs(total) => Screen::new(console::bar("outputs", total)),
            Stage::Search { done, total } => {
                Screen::new(console::bar("jobs", total).with_position(done as u64))
            }
            Stage::Jobs { run, remaining_jobs } => {
                let view = LiveView::new(
                    run,
                    Bests::of(&self.store, &run.manifest().rules),
                    remaining_jobs,
                );
                Screen { bar: view.bar.clone(), jobs: Some(view), last_status: String::new() }
            }
        }
    }
}

impl Screen {
    fn new(bar: ProgressBar) -> Self {
        Self { bar, jobs: None, last_status: String::new() }
    }
}

impl Events for EventPrinter {
    fn emit(&self, event: Event<'_>) {
        let screen = &mut *self.screen.lock().unwrap_or_else(PoisonError::into_inner);
        let bar = &screen.bar;
        let print = |how: fn(&str), text: String| bar.suspend(|| how(&text));
        let warn_once = |text: String| print(say_once, format!("warning: {text}"));
        match event {
            Event::StageStarted(stage) => {
                // The old bar must leave the terminal before the new one is drawn.
                *screen = Screen::new(ProgressBar::hidden());
                *screen = self.start(stage);
            }
            Event::StageEnded => *screen = Screen::new(ProgressBar::hidden()),
            // The last jobs of a search may end while the last round is shown.
            Event::Advanced if screen.jobs.is_some() => {}
            Event::Advanced => bar.inc(1),
            Event::JobFinished { job, record } => {
                screen.jobs.iter_mut().for_each(|view| view.add(job, record))
            }
            Event::SearchAdvanced { done, total, failed, best } => {
                let summary = format!("{failed} failed; leading setting: {best}");
                if bar.is_hidden() {
                    say(&format!("{done} of {total} jobs done, {summary}"));
                }
                bar.set_length(total as u64);
                bar.set_message(escape::line(&summary).into_owned());
            }
            Event::ExecutorStatus(status) if !bar.is_hidden() => {
                bar.set_prefix(escape::line(status).into_owned())
            }
            Event::ExecutorStatus(status) => {
                if std::mem::replace(&mut screen.last_status, status.to_owned()) != status {
                    say(status);
                }
            }
            Event::ExecutorNotice(text) => print(say, text.to_owned()),
            Event::ExecutorWarning(text) => bar.suspend(|| warn(text)),
            Event::WorkPlanned { run, missing, done, reused } => {
                let reused = reused.map(|it| format!(", {it} of them reused")).unwrap_or_default();
                let done = done.map(|it| format!(", {it} already done")).unwrap_or_default();
                print(say, format!("run {}: {missing} to do{reused}{done}", run.name()));
            }
            Event::Building { name, command } => print(say, format!("building {name}: {command}")),
            Event::BuildShared(shard) => {
                print(say, format!("skipping the build, because shard {shard} has already done it"))
            }
            Event::ShellOperator { name, operator } => warn_once(format!(
                "`{operator}` in a command of `{name}` is passed as a plain argument, because no shell \
                 runs the command; use --stdio, or wrap the command in sh -c '...'"
            )),
            Event::ParameterInEnvironment(name) => print(
                say,
                format!(
                    "the command has no placeholder {{{name}}}, so the program gets the value in the \
                     environment variable {name}"
                ),
            ),
            Event::SourceUnmatched { name, pattern } => {
                warn_once(format!("no file matches `{pattern}` in the `sources` of `{name}`"))
            }
            Event::SimilarParameter { name, known } => warn_once(format!(
                "the program has no current value for `{name}`; did you mean `{known}`?"
            )),
            Event::BudgetSpent => warn_once(
                "the tuning's budget is spent, so this result ignores the new ranges, conditions or \
                 attributes; to search with them, give a larger --budget".to_owned()
            ),
            Event::IntegerRange { name, current } => warn_once(format!(
                "only integers are tried for {name}, but its current value is {current}; to try \
                 real numbers, write the range with decimal points, as in 0.0..1.0"
            )),
            Event::SourceTooWide { name, pattern, limit } => warn_once(format!(
                "`{pattern}` in the `sources` of `{name}` covers more than {limit} files and folders, \
                 so a change in the others is not noticed; list smaller folders"
            )),
            Event::SourceChangedInBuild(file) => warn_once(format!(
                "{file} changed during the build; the run keeps the earlier version, but the \
                 program may have been built from the new version"
            )),
            Event::WrittenByProgram(file) => print(
                say,
                format!(
                    "{} changes at the same point of every run, so the build or the solver seems \
                     to write it; a change to it during a run no longer starts a new run",
                    file.display()
                ),
            ),
            Event::ProgramChanged(file) => warn_once(format!(
                "{file} changed during the run, so the remaining jobs may use the new version; \
                 their results are marked, and --reuse skips them"
            )),
            Event::SourcesTooLarge { files, limit_mb } => warn_once(format!(
                "a run stores at most {limit_mb} MB of sources, so it has no copy of {}, starting with {}",
                counted(files.len(), "file"),
                files[0]
            )),
            Event::ProgramReplaced(file) => print(
                say_once,
                format!(
                    "{file} changed during the run; the jobs still use the version from the run's start"
                ),
            ),
            Event::FolderNotLinked(folder) => warn_once(format!(
                "jobs cannot see the folder {}, because it is too large to copy and this drive does \
                 not support links; if the command needs the folder, write ./ before its name",
                folder.display()
            )),
            Event::JudgeChanged { can_rescore } => {
                let remedy =
                    "; to score an earlier run again, use `party-bench recheck RUN --update`";
                let remedy = if can_rescore { remedy } else { "" };
                warn(format_args!(
                    "the judge has changed, so the best scores of earlier runs do not count{remedy}"
                ));
            }
            Event::OutputsLost(jobs) => print(
                say,
                format!(
                    "{} must run again, because the stored output is missing or damaged",
                    counted(jobs, "job")
                ),
            ),
            Event::RunSkipped(folder) => warn_once(format!(
                "skipping the run in {}, because it has not started its jobs",
                folder.display()
            )),
            Event::BestsNotUpdated(error) => {
                warn_once(format!("could not update the best scores: {error}"))
            }
        }
    }
}
