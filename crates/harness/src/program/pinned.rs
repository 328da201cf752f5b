//! Running the build that the run began with, whatever happens to its files meanwhile.
//!
//! A program runs in place, just as it does by hand, and its files are looked at after every job.
//! Once one is touched, the jobs that may have met it are run again, and all later ones too, from a
//! [`Mirror`] that holds the run's copy of it. Where there is no copy, the records say what changed.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use os::FileStamp;
use util::hash::ContentHash;

use super::files::{ProgramFiles, is_code};
use super::fingerprint::{Fingerprint, Hashes, OWN_KEY};
use super::launcher::Launcher;
use super::mirror::Mirror;
use crate::judge::{Program, Protocol, Rules};
use crate::solvers::{Launch, Solver};
use crate::{Event, Events};

/// A larger file is no build, and copying it would delay the first job.
const LARGEST_COPY_BYTES: u64 = 256 << 20;

/// Copies the code of the solvers and of the judge into `folder`, each file under its hash.
pub(crate) fn keep_copies(solvers: &[Solver], rules: &Rules, folder: &Path) {
    // A copy that is missing or damaged is found out before it is used.
    let keep = |file: &Path, hash: &ContentHash, is_linked: bool| {
        let copy = folder.join(hash.to_string());
        let is_small = || file.metadata().is_ok_and(|file| file.len() <= LARGEST_COPY_BYTES);
        let is_wanted = !copy.exists() && is_code(file) && is_small();
        if is_wanted && !(is_linked && fs::hard_link(file, &copy).is_ok()) {
            let _ = fs::copy(file, &copy);
        }
    };
    let _ = fs::create_dir(folder);
    let outside = solvers.iter().filter_map(|solver| Some((solver.program()?, &solver.files)));
    for (program, files) in outside.chain(rules.protocol().program.zip(Some(&rules.judge_files))) {
        files.iter().for_each(|(key, hash)| keep(&program.folder.join(key), hash, false));
    }
    // Where nothing can write into an executable that is running, a link to ours will do.
    let own = solvers.iter().find(|solver| solver.program().is_none());
    if let Some((hash, Ok(file))) =
        own.and_then(|own| own.files.get(OWN_KEY)).zip(Some(std::env::current_exe()))
    {
        keep(&file, hash, os::HOLDS_OWN_IMAGE);
    }
}

/// Makes the [`PinnedProgram`]s of one run.
pub(crate) struct Pinning<'run> {
    rules: &'run Rules,
    /// The folder of [`keep_copies`].
    copies: PathBuf,
    /// Where mirrors may be made.
    work: PathBuf,
    hashes: Hashes,
    events: &'run dyn Events,
}

impl<'run> Pinning<'run> {
    pub(crate) fn new(
        rules: &'run Rules,
        copies: &Path,
        work: &Path,
        events: &'run dyn Events,
    ) -> Result<Self> {
        let (copies, work) = (std::path::absolute(copies)?, std::path::absolute(work)?);
        Ok(Self { rules, copies, work, hashes: Hashes::default(), events })
    }

    pub(crate) fn solver(&mut self, solver: &'run Solver) -> Result<PinnedProgram<'run>> {
        match &solver.launch {
            Launch::Builtin { spec } => self.built_in(spec, solver.files.get(OWN_KEY).copied()),
            Launch::Program(program) => self.outside(program, &solver.files),
        }
        .with_context(|| format!("cannot run `{}`", solver.family))
    }

    /// Absent if the judge is no program.
    pub(crate) fn judge(&mut self) -> Result<Option<PinnedProgram<'run>>> {
        let Protocol { program, role, .. } = self.rules.protocol();
        let pinned = program.map(|program| self.outside(program, &self.rules.judge_files));
        pinned.transpose().with_context(|| format!("cannot run {role}"))
    }

    /// Jobs start this process's own image if it holds that, or else the run's copy. So only the start needs
    /// a look.
    fn built_in(&mut self, spec: &str, then: Option<ContentHash>) -> Result<PinnedProgram<'run>> {
        let own = os::own_image()?;
        let copy = then
            .map(|hash| self.copies.join(hash.to_string()))
            .filter(|copy| os::check_format(copy).is_ok());
        let mut files = [Some(own.clone()), copy];
        if !os::HOLDS_OWN_IMAGE {
            files.reverse();
        }
        let same = files.into_iter().flatten().find(|file| self.hashes.of(file.clone()) == then);
        let changed = (then.is_some() && same.is_none()).then(|| OWN_KEY.to_owned());
        let launcher = Arc::new(Launcher::built_in(spec, same.unwrap_or(own))?);
        Ok(PinnedProgram {
            source: None,
            state: Mutex::new(PinState { launcher, files: Vec::new(), changed }),
        })
    }

    fn outside(
        &mut self,
        program: &'run Program,
        then: &'run Fingerprint,
    ) -> Result<PinnedProgram<'run>> {
        let (named, mut files, mut changed) =
            (ProgramFiles::named(program, self.rules)?, Vec::new(), None);
        let used: HashSet<&String> = named.used_by_jobs().map(|file| &file.key).collect();
        for (key, &hash) in then {
            let path = named.base.folder().join(key);
            let stamp = FileStamp::of(&path);
            if stamp.is_some() && !used.contains(key) {
                continue;
            }
            let is_same = self.hashes.of(path.clone()) == Some(hash);
            let copy = self.copies.join(hash.to_string());
            let mut file =
                WatchedFile { key: key.clone(), path, hash, stamp, copy, is_replaced: false };
            if !is_same {
                file.replace_or_blame(&mut changed);
            }
            files.push(file);
        }
        let source =
            PinSource { named, rules: self.rules, work: self.work.clone(), events: self.events };
        let launcher = source.launcher(&files, &mut changed)?;
        Ok(PinnedProgram {
            source: Some(source),
            state: Mutex::new(PinState { launcher, files, changed }),
        })
    }
}

/// A solver, a scorer or a tester, for all the jobs of a run.
pub(crate) struct PinnedProgram<'run> {
    /// Absent for a built-in strategy.
    source: Option<PinSource<'run>>,
    state: Mutex<PinState>,
}

/// What a job that has ended may have met.
pub(crate) enum Review {
    /// The files that the run began with, but for the one named.
    Stands { changed: Option<String> },
    /// A file in the middle of its replacement. The job must be run again.
    Spoilt,
}

struct PinSource<'run> {
    named: ProgramFiles<'run>,
    rules: &'run Rules,
    work: PathBuf,
    events: &'run dyn Events,
}

struct PinState {
    launcher: Arc<Launcher>,
    files: Vec<WatchedFile>,
    /// The first file that changed and has no copy.
    changed: Option<String>,
}

struct WatchedFile {
    key: String,
    path: PathBuf,
    hash: ContentHash,
    stamp: Option<FileStamp>,
    copy: PathBuf,
    /// Whether jobs get the copy.
    is_replaced: bool,
}

impl PinnedProgram<'_> {
    pub(crate) fn launcher(&self) -> Arc<Launcher> {
        Arc::clone(&self.state().launcher)
    }

    /// Call after each job, with the launcher that started it.
    pub(crate) fn review(&self, used: &Arc<Launcher>) -> Result<Review> {
        let PinState { launcher, files, changed } = &mut *self.state();
        let mut has_replaced = false;
        for file in files.iter_mut().filter(|file| !file.is_replaced) {
            let stamp = FileStamp::of(&file.path);
            if std::mem::replace(&mut file.stamp, stamp) != stamp {
                file.replace_or_blame(changed);
                has_replaced |= file.is_replaced;
            }
        }
        if let Some(source) = self.source.as_ref().filter(|_| has_replaced) {
            *launcher = source.launcher(files, changed)?;
        }
        let stands = Arc::ptr_eq(launcher, used);
        Ok(if stands { Review::Stands { changed: changed.clone() } } else { Review::Spoilt })
    }

    fn state(&self) -> MutexGuard<'_, PinState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl WatchedFile {
    fn replace_or_blame(&mut self, changed: &mut Option<String>) {
        let is_original =
            |path: &Path| ContentHash::of_file(path).is_ok_and(|hash| hash == self.hash);
        self.is_replaced = is_original(&self.copy);
        if !self.is_replaced && changed.is_none() && !is_original(&self.path) {
            *changed = Some(self.key.clone());
        }
    }
}

impl PinSource<'_> {
    /// Runs the program in place, unless some of `files` are replaced.
    fn launcher(
        &self,
        files: &[WatchedFile],
        changed: &mut Option<String>,
    ) -> Result<Arc<Launcher>> {
        let replaced = Vec::from_iter(files.iter().filter(|file| file.is_replaced));
        if let Some(WatchedFile { key, .. }) = replaced.first() {
            if let Ok(launcher) = self.mirrored(&replaced) {
                self.events.emit(Event::ProgramReplaced(key));
                return Ok(Arc::new(launcher));
            }
            changed.get_or_insert_with(|| key.clone());
        }
        Launcher::for_files(&self.named, &self.named.program.folder).map(Arc::new)
    }

    fn mirrored(&self, replaced: &[&WatchedFile]) -> Result<Launcher> {
        let (mirror, home) = (Mirror::new(&self.work)?, &self.named.program.folder);
        let base = &self.named.base;
        let mut program =
            Program { folder: mirror.enter(base.folder())?, ..self.named.program.clone() };
        for file in replaced {
            let mirrored = mirror.replace(&file.path, &file.copy)?.display().to_string();
            let real = file.path.display().to_string();
            // Relative paths lead into the mirror by themselves.
            for (index, (word, typed)) in
                program.command.iter_mut().zip(&self.named.program.command).enumerate()
            {
                let is_found_on_path =
                    index == 0 && !os::spelling::has_folder(typed) && file.path.ends_with(typed);
                if is_found_on_path || (typed.starts_with('~') && base.join(typed) == file.path) {
                    word.clone_from(&mirrored);
                } else {
                    *word = word.replace(&real, &mirrored);
                }
            }
        }
        let reached = ProgramFiles::named(&program, self.rules)?.check()?;
        let escapes =
            |key: &String| replaced.iter().any(|file| program.folder.join(key) == file.path);
        anyhow::ensure!(
            !reached.used_by_jobs().any(|file| escapes(&file.key)),
            "the command leads out of the mirror"
        );
        Launcher::for_files(&reached, home)
    }
}
