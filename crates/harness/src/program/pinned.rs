//! Running the build that the run began with, even if its files change during the run.
//!
//! A program runs in place, as it does from a shell, and its files are checked after every job. Once a
//! file changes, the jobs that may have used it are run again. Those jobs and all later jobs run from a
//! [`Mirror`] that holds the run's copy of the file. If there is no copy, the records name the changed
//! file.
//!
//! Only the files that the command names have copies. A program can reach its other files by any path, so
//! a mirror could not make sure that it gets the copy.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use os::FileStamp;
use util::hash::ContentHash;

use super::files::ProgramFiles;
use super::fingerprint::{Hashes, OWN_KEY, variable_name};
use super::launcher::Launcher;
use super::mirror::Mirror;
use super::search::is_code;
use crate::judge::{Program, Protocol, Rules};
use crate::solvers::{Launch, Solver};
use crate::{Event, Events};

/// A larger file is unlikely to be a built program, and copying it would delay the first job.
const MAX_COPY_BYTES: u64 = 256 << 20;

/// If files are written with their old contents more often than this, the program is assumed to do that
/// itself, and its jobs are no longer run again.
const MAX_REWRITES: usize = 3;

/// Copies the code of the solvers and of the judge into `folder`, each file under its hash.
pub(crate) fn keep_copies(solvers: &[Solver], rules: &Rules, folder: &Path) {
    // Errors are ignored, because each copy is checked before it is used.
    let keep = |file: &Path, hash: &ContentHash, is_linked: bool| {
        let copy = folder.join(hash.to_string());
        let is_small = || file.metadata().is_ok_and(|file| file.len() <= MAX_COPY_BYTES);
        let is_wanted = !copy.exists() && is_code(file) && is_small();
        if is_wanted && !(is_linked && fs::hard_link(file, &copy).is_ok()) {
            let _ = fs::copy(file, &copy);
        }
    };
    let _ = fs::create_dir(folder);
    let external = solvers.iter().filter_map(|solver| Some((solver.program()?, &solver.files)));
    for (program, files) in
        external.chain(rules.judge_programs().map(|(_, program, files)| (program, files)))
    {
        for file in
            ProgramFiles::named(program, rules).iter().flat_map(ProgramFiles::started_by_jobs)
        {
            files.get(&file.key).inspect(|hash| keep(&file.path, hash, false));
        }
    }
    // If the system forbids writing to a running executable, a hard link to ours is enough.
    let own = solvers.iter().find(|solver| solver.is_in_this_executable());
    if let Some((hash, Ok(file))) =
        own.and_then(|own| own.files.get(OWN_KEY)).zip(Some(std::env::current_exe()))
    {
        keep(&file, hash, os::OWN_EXECUTABLE_IS_PINNED);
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
            Launch::Builtin { .. } if solver.old_version.is_some() => {
                Launcher::of(solver, self.rules)
                    .map(|launcher| PinnedProgram::fixed(launcher, None))
            }
            Launch::Builtin { spec } => self.built_in(spec, solver.files.get(OWN_KEY).copied()),
            Launch::Program(program) => self.external(program, solver.files.iter()),
        }
        .with_context(|| format!("cannot run `{}`", solver.family))
    }

    /// `None` unless the judge is a scorer or a tester.
    pub(crate) fn judge(&mut self) -> Result<Option<PinnedProgram<'run>>> {
        let Protocol { program, role, .. } = self.rules.protocol();
        let files = self.rules.judge_files.iter().chain(&self.rules.judge_imports);
        let pinned = program.map(|program| self.external(program, files));
        pinned.transpose().with_context(|| format!("cannot run {role}"))
    }

    pub(crate) fn interactor(&mut self) -> Result<Option<PinnedProgram<'run>>> {
        let (program, files) = (self.rules.protocol().interactor, &self.rules.interactor_files);
        let pinned = program.map(|program| self.external(program, files.iter()));
        pinned.transpose().context("cannot run the interactor")
    }

    /// Jobs start this process's own image if the system keeps it unchanged, or else the run's copy. So
    /// the file is checked only once, here.
    fn built_in(
        &mut self,
        spec: &str,
        original: Option<ContentHash>,
    ) -> Result<PinnedProgram<'run>> {
        let own = os::own_executable()?;
        let copy = original
            .map(|hash| self.copies.join(hash.to_string()))
            .filter(|copy| os::check_format(copy).is_ok());
        let mut files = [Some(own.clone()), copy];
        if !os::OWN_EXECUTABLE_IS_PINNED {
            files.reverse();
        }
        let same =
            files.into_iter().flatten().find(|file| self.hashes.of(file.clone()) == original);
        let changed = (original.is_some() && same.is_none()).then(|| OWN_KEY.to_owned());
        Ok(PinnedProgram::fixed(Launcher::built_in(spec, same.unwrap_or(own))?, changed))
    }

    fn external(
        &mut self,
        program: &'run Program,
        original: impl Iterator<Item = (&'run String, &'run ContentHash)>,
    ) -> Result<PinnedProgram<'run>> {
        let (named, mut files, mut changed) =
            (ProgramFiles::named(program, self.rules)?, Vec::new(), None);
        let started: HashSet<&String> = named.started_by_jobs().map(|file| &file.key).collect();
        let is_for_build = |key| !started.contains(key) && named.iter().any(|it| it.key == *key);
        for (key, &hash) in original.filter(|(key, _)| variable_name(key).is_none()) {
            let path = named.base.folder().join(key);
            let stamp = FileStamp::of(&path);
            if is_for_build(key) {
                continue;
            }
            let is_same = self.hashes.of(path.clone()) == Some(hash);
            // A file that is gone is not among the named files, but may have a copy.
            let may_have_copy = started.contains(key) || stamp.is_none();
            let copy = may_have_copy.then(|| self.copies.join(hash.to_string()));
            let mut file =
                WatchedFile { key: key.clone(), path, hash, stamp, copy, is_replaced: false };
            if !is_same {
                file.use_copy_or_note_change(&mut changed);
            }
            files.push(file);
        }
        let source =
            PinSource { named, rules: self.rules, work: self.work.clone(), events: self.events };
        let launcher = source.launcher(&files, &mut changed)?;
        Ok(PinnedProgram {
            source: Some(source),
            state: Mutex::new(PinState { launcher, files, changed, rewrites: 0 }),
        })
    }
}

/// A solver or a program of the judge, for all the jobs of a run.
pub(crate) struct PinnedProgram<'run> {
    /// `None` for a built-in strategy.
    source: Option<PinSource<'run>>,
    state: Mutex<PinState>,
}

/// Whether a finished job's result counts, given the changes to its program's files.
pub(crate) enum Review {
    /// The job used the files that the run began with, except for the file `changed`.
    Valid { changed: Option<String> },
    /// The job may have used a file while it was being replaced.
    MustRerun,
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
    /// How often a file without a copy was written.
    rewrites: usize,
}

struct WatchedFile {
    key: String,
    path: PathBuf,
    hash: ContentHash,
    stamp: Option<FileStamp>,
    copy: Option<PathBuf>,
    /// Whether jobs get the copy.
    is_replaced: bool,
}

impl PinnedProgram<'_> {
    /// For a built-in strategy, whose executable does not change during the run.
    fn fixed(launcher: Launcher, changed: Option<String>) -> Self {
        let launcher = Arc::new(launcher);
        Self {
            source: None,
            state: Mutex::new(PinState { launcher, files: Vec::new(), changed, rewrites: 0 }),
        }
    }

    pub(crate) fn launcher(&self) -> Arc<Launcher> {
        Arc::clone(&self.state().launcher)
    }

    /// Call after each job, with the launcher that started it.
    pub(crate) fn review(&self, used: &Arc<Launcher>) -> Result<Review> {
        let PinState { launcher, files, changed, rewrites } = &mut *self.state();
        let (was_unchanged, mut has_replaced, mut is_touched) = (changed.is_none(), false, false);
        for file in files.iter_mut().filter(|file| !file.is_replaced) {
            let stamp = FileStamp::of(&file.path);
            if std::mem::replace(&mut file.stamp, stamp) != stamp {
                file.use_copy_or_note_change(changed);
                has_replaced |= file.is_replaced;
                is_touched = true;
            }
        }
        if let Some(source) = self.source.as_ref().filter(|_| is_touched) {
            // A file that has its old contents again may have had other contents in between.
            *rewrites += usize::from(!has_replaced);
            if has_replaced || (changed.is_none() && *rewrites <= MAX_REWRITES) {
                *launcher = source.launcher(files, changed)?;
            }
            if let Some(file) = changed.as_ref().filter(|_| was_unchanged) {
                source.events.emit(Event::ProgramChanged(file));
            }
        }
        let is_valid = Arc::ptr_eq(launcher, used);
        Ok(if is_valid { Review::Valid { changed: changed.clone() } } else { Review::MustRerun })
    }

    fn state(&self) -> MutexGuard<'_, PinState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl WatchedFile {
    fn use_copy_or_note_change(&mut self, changed: &mut Option<String>) {
        let is_original =
            |path: &Path| ContentHash::of_file(path).is_ok_and(|hash| hash == self.hash);
        self.is_replaced = self.copy.as_deref().is_some_and(is_original);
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
            let copy = file.copy.as_ref().context("the file has no copy")?;
            let mirrored = mirror.replace(&file.path, copy)?.display().to_string();
            let real = file.path.display().to_string();
            // Relative paths lead into the mirror by themselves.
            for (index, (word, typed)) in
                program.command.iter_mut().zip(&self.named.program.command).enumerate()
            {
                let is_found_on_path =
                    index == 0 && !os::syntax::has_folder(typed) && file.path.ends_with(typed);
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
            !reached.started_by_jobs().any(|file| escapes(&file.key)),
            "the command still refers to a changed file outside the mirror"
        );
        Launcher::for_files(&reached, home)
    }
}
