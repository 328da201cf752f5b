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
    /// Present while jobs run, except in a search, where failures are no news.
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
            Stage::Jobs { run, to_come } => {
                let view =
                    LiveView::new(run, Bests::of(&self.store, &run.manifest().rules), to_come);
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
            Event::Advanced => bar.inc(1),
            Event::JobFinished { job, record } => match &mut screen.jobs {
                Some(view) => view.add(job, record),
                None => bar.inc(1),
            },
            Event::RoundFinished { done, total, failed, best } => {
                let news = format!("{failed} failed; best so far {best}");
                if bar.is_hidden() {
                    say(&format!("{done} of {total} jobs, {news}"));
                }
                bar.set_length(total as u64);
                bar.set_message(escape::line(&news).into_owned());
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
                let done = done.map(|it| format!(", {it} done before")).unwrap_or_default();
                print(say, format!("run {}: {missing} to do{reused}{done}", run.name()));
            }
            Event::Building { name, command } => print(say, format!("building {name}: {command}")),
            Event::BuildShared(shard) => print(say, format!("using the build of shard {shard}")),
            Event::ShellOperator { name, operator } => warn_once(format!(
                "no shell runs the commands of `{name}`, so `{operator}` is only a word; try --stdio or sh -c '...'"
            )),
            Event::ParameterInEnvironment(name) => print(
                say,
                format!(
                    "the command has no {{{name}}}, so the program gets the environment variable {name}"
                ),
            ),
            Event::SourceUnmatched { name, pattern } => {
                warn_once(format!("no file is `{pattern}`, a source of `{name}`"))
            }
            Event::SourcesTooLarge { files, limit_mb } => warn_once(format!(
                "a run keeps {limit_mb} MB of sources, so it has no copy of {}, from {} on",
                counted(files.len(), "file"),
                files[0]
            )),
            Event::ProgramReplaced(file) => print(
                say_once,
                format!("{file} was replaced; the jobs go on with the one that the run began with"),
            ),
            Event::FolderNotLinked(folder) => warn_once(format!(
                "this drive has no links and {} is too large to copy; if the command means that folder, begin its name with ./",
                folder.display()
            )),
            Event::JudgeChanged { can_rescore } => {
                let remedy = "; `party-bench recheck RUN --update` scores an earlier run again";
                let remedy = if can_rescore { remedy } else { "" };
                warn(format_args!(
                    "the judge changed since earlier runs, so best scores start afresh{remedy}"
                ));
            }
            Event::OutputsLost(jobs) => print(
                say,
                format!(
                    "the output of {} did not survive, and must be made again",
                    counted(jobs, "job")
                ),
            ),
            Event::RunSkipped(folder) => warn_once(format!(
                "{} has not begun its jobs, and is passed over",
                folder.display()
            )),
            Event::BestsNotUpdated(error) => {
                warn_once(format!("the best scores are not updated: {error}"))
            }
        }
    }
}
