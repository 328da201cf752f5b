//! Noticing that a source of a run's programs, or the config, was saved.
//!
//! The files are polled by their paths. The system's notifications follow a file and not its name, so
//! they miss an editor that saves by renaming. They also do not work on NFS, or on the shared folders of
//! containers and WSL.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use os::interrupt::{self, Cancellation, Interrupted};
use os::{FileStamp, syntax};
use util::hash::ContentHash;

use super::own_build::OwnBuild;
use super::plan::RunPlan;
use super::self_writes::{SelfWrites, Writer};
use crate::config::FILE_NAME;
use crate::judge::{Program, Rules};
use crate::program::ProgramFiles;
use crate::{Event, Events};

/// The shortest time between two scans of the files.
const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// A save is complete when two consecutive scans agree, or after this many scans.
const MAX_SCANS_PER_SAVE: usize = 10;
/// The interval is this many times the duration of a scan, so that scans do not disturb the jobs'
/// timing.
const INTERVAL_PER_SCAN_TIME: u32 = 50;

/// The files of a request, as they were last seen.
pub struct Watch<'a> {
    events: &'a dyn Events,
    config: PathBuf,
    config_stamp: Option<FileStamp>,
    programs: Vec<Program>,
    rules: Rules,
    seen: Scan,
    contents: BTreeMap<PathBuf, Option<ContentHash>>,
    interval: Duration,
    self_writes: SelfWrites,
    /// When the latest run began.
    began: Instant,
}

/// Each file with its stamp, and whether a build may write it.
type Scan = BTreeMap<PathBuf, (Option<FileStamp>, bool)>;

/// The current phase, which decides what counts as a save.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Activity {
    Building,
    /// A save that changes nothing is no reason to drop the run.
    Running,
    Waiting,
}

impl<'a> Watch<'a> {
    /// Watches the programs of `plan`, its config, and the sources of `own`.
    pub fn new(plan: RunPlan<'a>, own: Option<&OwnBuild>) -> Result<Self> {
        let RunPlan { context, request, manifest, config_stamp, .. } = plan;
        let config = request.config.unwrap_or(FILE_NAME.into());
        let solvers = manifest.solvers.iter().filter(|solver| solver.old_version.is_none());
        let programs = solvers.filter_map(|solver| solver.program().cloned());
        // Without its build command, the program has only the sources that it lists.
        let programs =
            programs.chain(own.map(|it| Program { build: Vec::new(), ..it.program.clone() }));
        let mut watch = Self {
            events: context.events,
            config,
            config_stamp,
            programs: programs.collect(),
            rules: manifest.rules,
            seen: Scan::new(),
            contents: BTreeMap::new(),
            interval: POLL_INTERVAL,
            self_writes: SelfWrites::default(),
            began: Instant::now(),
        };
        let scan = watch.scan();
        watch.apply_scan(scan, Activity::Waiting, Duration::ZERO);
        let may_be_missing = |program: &Program| {
            program.build.is_empty()
                && program.command.first().is_some_and(|word| syntax::has_folder(word))
        };
        ensure!(
            watch.seen.len() > 1 || watch.programs.iter().any(may_be_missing),
            "--watch found no source file; give a program with --program or in the config, \
             and if its commands name no source file, list its `sources` in the config"
        );
        Ok(watch)
    }

    /// Whether the config was saved since this watch was made, so that the list of programs may differ.
    pub fn has_new_config(&self) -> bool {
        FileStamp::of(&self.config) != self.config_stamp
    }

    /// How many files are watched.
    pub fn files(&self) -> usize {
        self.seen.values().filter(|(stamp, _)| stamp.is_some()).count()
    }

    /// Runs `work`, which must call its argument once the programs are built. If a file changes
    /// meanwhile, the work is interrupted and the file's path is returned too.
    pub fn during<Done>(
        &mut self,
        work: impl FnOnce(&dyn Fn()) -> Done,
    ) -> (Done, Option<PathBuf>) {
        let delay = self.self_writes.delay();
        if !delay.is_zero() {
            Cancellation::default().sleep(delay);
            self.saved(Activity::Waiting);
        }
        self.self_writes.begin_run();
        self.began = Instant::now();
        let (is_built, (is_working, has_ended)) = (&AtomicBool::new(false), mpsc::channel::<()>());
        let watch = move || {
            let mut activity = Activity::Building;
            loop {
                let is_last =
                    has_ended.recv_timeout(self.interval) != Err(RecvTimeoutError::Timeout);
                // Only a scan that starts after the build has ended sees everything that the build
                // wrote.
                let was_built = is_built.load(Ordering::SeqCst);
                let saved = self.saved(activity);
                interrupt::set_outdated(saved.is_some());
                if saved.is_some() {
                    return saved;
                } else if is_last {
                    self.self_writes.end_run();
                    return None;
                }
                activity = if was_built { Activity::Running } else { activity };
            }
        };
        let result = std::thread::scope(|scope| {
            let watching = scope.spawn(watch);
            let done = work(&|| is_built.store(true, Ordering::SeqCst));
            drop(is_working);
            (done, watching.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        interrupt::set_outdated(false);
        result
    }

    /// Waits for a file to be saved, and returns its path.
    pub fn wait(&mut self) -> Result<PathBuf, Interrupted> {
        loop {
            Cancellation::default().sleep(self.interval);
            interrupt::check()?;
            if let Some(saved) = self.saved(Activity::Waiting) {
                return Ok(saved);
            }
        }
    }

    fn saved(&mut self, activity: Activity) -> Option<PathBuf> {
        let mut scan = self.scan();
        if scan == self.seen {
            return None;
        }
        let point = self.began.elapsed();
        for _ in 0..MAX_SCANS_PER_SAVE {
            std::thread::sleep(POLL_INTERVAL);
            if std::mem::replace(&mut scan, self.scan()) == scan {
                break;
            }
        }
        self.apply_scan(scan, activity, point)
    }

    /// Records `scan`, and returns the first file that counts as saved since the previous scan.
    /// `point` is the time since the run began.
    fn apply_scan(&mut self, scan: Scan, activity: Activity, point: Duration) -> Option<PathBuf> {
        let earlier = std::mem::replace(&mut self.seen, scan);
        let touched = self.seen.iter().filter(|&(path, now)| earlier.get(path) != Some(now));
        let gone = earlier.iter().filter(|&(path, _)| !self.seen.contains_key(path));
        let mut saved = None;
        for (path, &(_, may_be_built)) in touched.chain(gone) {
            let content = ContentHash::of_file(path).ok();
            let is_changed = self.contents.insert(path.clone(), content).flatten() != content;
            let counts = match activity {
                Activity::Building => is_changed && !may_be_built,
                Activity::Running => is_changed,
                Activity::Waiting => true,
            };
            if activity == Activity::Waiting || *path == self.config {
                self.self_writes.clear(path);
            } else if counts
                && let Writer::Program { is_news } =
                    self.self_writes.writer(path, point, self.interval)
            {
                if is_news {
                    self.events.emit(Event::WrittenByProgram(path));
                }
                continue;
            }
            saved = saved.or(counts.then(|| path.clone()));
        }
        saved
    }

    fn scan(&mut self) -> Scan {
        let began = Instant::now();
        let mut scan = Scan::from([(self.config.clone(), (FileStamp::of(&self.config), false))]);
        for program in &self.programs {
            let is_built = !program.build.is_empty();
            let Ok(all) = ProgramFiles::all(program, &self.rules) else { continue };
            for file in all.sources().filter(|file| !(is_built && file.is_compiled())) {
                let stamp = FileStamp::of(&file.path);
                scan.insert(file.path.clone(), (stamp, is_built && file.may_be_built()));
            }
        }
        self.interval =
            POLL_INTERVAL.max(began.elapsed() * INTERVAL_PER_SCAN_TIME).min(10 * POLL_INTERVAL);
        scan
    }
}
