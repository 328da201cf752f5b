//! Noticing that a source of a run's programs, or the config, was saved.
//!
//! The files are looked at by their paths, again and again. The system's notifications follow a file
//! and not its name, so they lose it when an editor saves by renaming, and they never come on NFS or
//! on the shared folders of containers and WSL.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use os::interrupt::{self, Cancellation, Interrupted};
use os::{FileStamp, spelling};
use util::hash::ContentHash;

use super::plan::RunPlan;
use crate::config::FILE_NAME;
use crate::judge::{Program, Rules};
use crate::program::ProgramFiles;

/// Between two looks. A save is over when two in a row agree, or after this many.
const PAUSE: Duration = Duration::from_millis(100);
const MOST_LOOKS: usize = 10;
/// Looking may take one part in this many of the time, since jobs are being timed meanwhile.
const LOOKING_SHARE: u32 = 50;

/// The files of a request, as they were last seen.
pub struct Watch {
    config: PathBuf,
    config_stamp: Option<FileStamp>,
    programs: Vec<Program>,
    rules: Rules,
    seen: Look,
    contents: BTreeMap<PathBuf, Option<ContentHash>>,
    pause: Duration,
}

/// Each file with its stamp, and whether a build may be what writes it.
type Look = BTreeMap<PathBuf, (Option<FileStamp>, bool)>;

/// What is going on, which decides what counts as a save.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Activity {
    Building,
    /// A save that changes nothing is no reason to drop the run.
    Running,
    Waiting,
}

impl Watch {
    /// Watches the programs of `plan`, and its config.
    pub fn new(plan: RunPlan<'_>) -> Result<Self> {
        let RunPlan { request, manifest, config_stamp, .. } = plan;
        let config = request.config.unwrap_or(FILE_NAME.into());
        let programs = manifest.solvers.iter().filter_map(|solver| solver.program().cloned());
        let mut watch = Self {
            config,
            config_stamp,
            programs: programs.collect(),
            rules: manifest.rules,
            seen: Look::new(),
            contents: BTreeMap::new(),
            pause: PAUSE,
        };
        let look = watch.look();
        watch.take_in(look, Activity::Waiting);
        let may_be_missing = |program: &Program| {
            program.build.is_empty()
                && program.command.first().is_some_and(|word| spelling::has_folder(word))
        };
        ensure!(
            watch.seen.len() > 1 || watch.programs.iter().any(may_be_missing),
            "there is no source to watch; name a program of your own, and if its commands name no \
             file, give it `sources` in the config"
        );
        Ok(watch)
    }

    /// Whether the config has been saved since this was made, so that the programs may be others.
    pub fn has_new_config(&self) -> bool {
        FileStamp::of(&self.config) != self.config_stamp
    }

    /// How many files are watched.
    pub fn files(&self) -> usize {
        self.seen.values().filter(|(stamp, _)| stamp.is_some()).count()
    }

    /// Does `work`, which calls its argument once all is built. If a file changes meanwhile, the work is
    /// interrupted, and that file is given too.
    pub fn during<Done>(
        &mut self,
        work: impl FnOnce(&dyn Fn()) -> Done,
    ) -> (Done, Option<PathBuf>) {
        let (is_built, (is_working, has_ended)) = (&AtomicBool::new(false), mpsc::channel::<()>());
        let watch = move || {
            let mut activity = Activity::Building;
            loop {
                let is_last = has_ended.recv_timeout(self.pause) != Err(RecvTimeoutError::Timeout);
                // The first look after a build is the one that sees all that it wrote.
                let was_built = is_built.load(Ordering::SeqCst);
                let saved = self.saved(activity);
                interrupt::set_outdated(saved.is_some());
                if saved.is_some() || is_last {
                    return saved;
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

    /// Gives the next file that is saved.
    pub fn wait(&mut self) -> Result<PathBuf, Interrupted> {
        loop {
            Cancellation::default().sleep(self.pause);
            interrupt::check()?;
            if let Some(saved) = self.saved(Activity::Waiting) {
                return Ok(saved);
            }
        }
    }

    fn saved(&mut self, activity: Activity) -> Option<PathBuf> {
        let mut look = self.look();
        if look == self.seen {
            return None;
        }
        for _ in 0..MOST_LOOKS {
            std::thread::sleep(PAUSE);
            if std::mem::replace(&mut look, self.look()) == look {
                break;
            }
        }
        self.take_in(look, activity)
    }

    /// Gives the first file that counts as saved since the look before.
    fn take_in(&mut self, look: Look, activity: Activity) -> Option<PathBuf> {
        let earlier = std::mem::replace(&mut self.seen, look);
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
            saved = saved.or(counts.then(|| path.clone()));
        }
        saved
    }

    fn look(&mut self) -> Look {
        let began = Instant::now();
        let mut look = Look::from([(self.config.clone(), (FileStamp::of(&self.config), false))]);
        for program in &self.programs {
            let is_built = !program.build.is_empty();
            let Ok(all) = ProgramFiles::all(program, &self.rules) else { continue };
            for file in all.sources().filter(|file| !(is_built && file.is_compiled())) {
                let stamp = FileStamp::of(&file.path);
                look.insert(file.path.clone(), (stamp, is_built && file.may_be_built()));
            }
        }
        self.pause = PAUSE.max(began.elapsed() * LOOKING_SHARE).min(10 * PAUSE);
        look
    }
}
