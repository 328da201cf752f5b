//! `--strategy RUN/NAME`: a solver as an earlier run had it.

mod relocation;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context as _, Result, bail, ensure};
use relocation::Relocation;
use util::hash::ContentHash;
use util::{atomic, suggest};

use super::build::{build, wait_for_lock};
use crate::Context;
use crate::judge::{Program, Rules};
use crate::program::ProgramFiles;
use crate::program::fingerprint::{self, Fingerprint, OWN_KEY, variable_name};
use crate::solvers::{Launch, OldVersion, Solver};
use crate::store::{Copier, Manifest, Run, RunKind, Store, StoreError, write_source};

/// In a version's folder, marks that its build has succeeded.
const BUILT: &str = "built";

/// A solver of an earlier run, and what is needed to make it runnable.
pub(super) struct Restoration {
    /// The solver for the new run.
    pub(super) solver: Solver,
    /// The earlier run, without its records.
    run: Run,
    sources: Fingerprint,
    /// `None` for a built-in strategy.
    relocation: Option<Relocation>,
}

impl Restoration {
    /// `None` unless `spec` has the form `RUN/NAME`. A `resumed` run has its own copy of the sources, so
    /// it does not need the earlier run.
    pub(super) fn find(spec: &str, store: &Store, resumed: Option<&Path>) -> Result<Option<Self>> {
        let open = |folder: &Path| {
            anyhow::Ok(Run::new(folder.to_owned(), Manifest::read(folder)?, Vec::new(), Vec::new()))
        };
        if let Some(run) = resumed.filter(|_| spec.contains('/')).map(open).transpose()?
            && let Some(own) =
                run.manifest().solvers.iter().find(|it| it.old_version.is_some() && it.name == spec)
        {
            return Self::new(own.clone(), "", run, store).map(Some);
        }
        let mut unknown = None;
        for (index, _) in spec.match_indices('/') {
            let (run_name, name) = (&spec[..index], &spec[index + 1..]);
            let run = match store.find(run_name) {
                Err(error @ StoreError::Unknown { .. }) => {
                    unknown.get_or_insert(error);
                    continue;
                }
                folder => open(&folder?)?,
            };
            let solver = named(&run, name)?.clone();
            return Self::new(solver, &format!("{}/", run.name()), run, store).map(Some);
        }
        // A slash after a colon is a part of a parameter's value.
        let names_run = spec.split(':').next().is_some_and(|family| family.contains('/'));
        match unknown.filter(|_| names_run) {
            Some(error) => Err(error).context(format!("cannot read `{spec}` as RUN/STRATEGY")),
            None => Ok(None),
        }
    }

    fn new(earlier: Solver, prefix: &str, run: Run, store: &Store) -> Result<Self> {
        let sources = run.manifest().sources.get(&earlier.family).cloned().unwrap_or_default();
        let (launch, files) = earlier.original();
        let (launch, files) = (launch.clone(), files.clone());
        let (relocation, path, restored) = match &launch {
            Launch::Builtin { .. } => {
                let hash = files.get(OWN_KEY).context("the run did not record its executable")?;
                (None, store.executable_path(hash), launch.clone())
            }
            Launch::Program(program) => {
                let relocation = Relocation::new(program, &sources, &files, store)?;
                let (path, program) = (relocation.root.clone(), relocation.program(program));
                (Some(relocation), path, Launch::Program(Program { build: Vec::new(), ..program }))
            }
        };
        let solver = Solver {
            name: format!("{prefix}{}", earlier.name),
            family: format!("{prefix}{}", earlier.family),
            launch: restored,
            files: if relocation.is_none() { files.clone() } else { Fingerprint::new() },
            old_version: Some(Box::new(OldVersion { launch, files, path })),
            ..earlier
        };
        Ok(Self { solver, run, sources, relocation })
    }

    /// Makes the solver runnable, unless an earlier call has done that. Fails if something that it needs
    /// was not kept.
    pub(super) fn restore(&self, rules: &Rules, context: &Context<'_>) -> Result<()> {
        let restored = match (self.solver.original(), &self.relocation) {
            ((Launch::Program(program), files), Some(relocation)) => {
                self.restore_program(program, files, relocation, (rules, context))
            }
            ((_, files), _) => {
                files.get(OWN_KEY).map_or(Ok(()), |it| self.find_executable(it, context))
            }
        };
        restored.with_context(|| format!("cannot run `{}`", self.solver.name))
    }

    fn find_executable(&self, hash: &ContentHash, context: &Context<'_>) -> Result<()> {
        let others = [self.run.programs_folder().join(hash.to_string()), os::own_executable()?];
        ensure!(
            others.iter().any(|file| context.store.keep_executable(file, hash)),
            "the build of party-bench that made run `{}` was not kept, or `clean` has removed it",
            self.run.name()
        );
        Ok(())
    }

    fn restore_program(
        &self,
        program: &Program,
        files: &Fingerprint,
        relocation: &Relocation,
        (rules, context): (&Rules, &Context<'_>),
    ) -> Result<()> {
        let (root, name) = (&relocation.root, &self.solver.name);
        self.check_surroundings(files, relocation)?;
        let _lock = wait_for_lock(root)?;
        if !root.join(BUILT).exists() {
            let mut lacking = self.write_files(files, relocation)?;
            if !lacking.is_empty() && !program.build.is_empty() {
                let (program, environment) =
                    (relocation.program(program), relocation.environment());
                build(name, &program, environment, context.events).context(
                    "its build failed on the sources that the run kept; if a file is missing, list \
                     it under `sources` in the config, so that later runs keep it",
                )?;
                lacking.retain(|key| !relocation.path(key).exists());
            }
            let remedy = match program.build.is_empty() {
                true => {
                    "; a run keeps no compiled file beside its sources, so set `build` in the config"
                }
                false => "",
            };
            ensure!(lacking.is_empty(), "{}{remedy}", self.not_kept(&lacking));
            atomic::write(&root.join(BUILT), "").map_err(StoreError::writing(root))?;
        }
        let folders = ProgramFiles::named(program, rules)?.named_folders();
        match folders.iter().find(|folder| !relocation.path(folder).exists()) {
            Some(folder) => bail!(
                "its command names the folder {folder}, which run `{}` did not keep; list the folder \
                 under `sources` in the config, so that later runs keep it",
                self.run.name()
            ),
            None => Ok(()),
        }
    }

    /// Fails if the program would use something of today in place of what it had.
    fn check_surroundings(&self, files: &Fingerprint, relocation: &Relocation) -> Result<()> {
        let mut in_place = files.clone();
        in_place.retain(|key, _| variable_name(key).is_some() || relocation.stays_in_place(key));
        let changed = in_place
            .iter()
            .filter(|(key, hash)| !fingerprint::is_unchanged(&relocation.project, key, hash));
        let changed = Vec::from_iter(changed.map(|(key, _)| key.clone()));
        ensure!(changed.is_empty(), "{}", self.not_kept(&changed));
        for (key, hash) in &self.sources {
            let text = self.run.read_source(hash).unwrap_or_default();
            if let Some(path) = relocation.absolute_path_in(&String::from_utf8_lossy(&text)) {
                bail!(
                    "{key} contains the absolute path {path}, so it would use your present files"
                );
            }
        }
        Ok(())
    }

    /// Writes each file from the run's copy, or else from the user's file if that is unchanged. Returns
    /// the keys of the files that have neither.
    fn write_files(&self, files: &Fingerprint, relocation: &Relocation) -> Result<Vec<String>> {
        let all = BTreeMap::from_iter(files.iter().chain(&self.sources));
        let mut lacking = Vec::new();
        for (key, hash) in all.into_iter().filter(|(key, _)| relocation.moves(key)) {
            let (path, original) = (relocation.path(key), relocation.project.join(key));
            // An interrupted build may have left a part of the file.
            let _ = fs::remove_file(&path);
            let written = match self.run.read_source(hash) {
                Some(bytes) => write_source(&path, &bytes),
                None if fingerprint::is_unchanged(&relocation.project, key, hash) => {
                    atomic::in_folder(&path, || fs::copy(&original, &path)).map(drop)
                }
                None => {
                    lacking.push(key.clone());
                    path.parent().map_or(Ok(()), fs::create_dir_all)
                }
            };
            written.map_err(StoreError::writing(&path))?;
        }
        // No build makes these again.
        let sources =
            Vec::from_iter(lacking.iter().filter(|it| self.sources.contains_key(*it)).cloned());
        ensure!(sources.is_empty(), "{}", self.not_kept(&sources));
        Ok(lacking)
    }

    fn not_kept(&self, keys: &[String]) -> String {
        let describe = |key: &String| {
            variable_name(key)
                .map_or(key.clone(), |name| format!("the environment variable {name}"))
        };
        let verb = if keys.len() == 1 { "has" } else { "have" };
        let names = Vec::from_iter(keys.iter().map(describe)).join(", ");
        format!("run `{}` did not keep {names}, which {verb} changed since", self.run.name())
    }

    /// Gives the new run the same sources as the earlier run has, so that it can be restored too.
    pub(super) fn keep_sources(&self, manifest: &mut Manifest, copier: &Copier) -> Result<()> {
        let contents =
            self.sources.values().filter_map(|hash| Some((hash, self.run.read_source(hash)?)));
        let contents = BTreeMap::from_iter(contents);
        copier.keep_sources(contents.iter().map(|(hash, bytes)| (*hash, bytes)))?;
        let sources = Some(self.sources.clone()).filter(|sources| !sources.is_empty());
        manifest.sources.extend(sources.map(|sources| (self.solver.family.clone(), sources)));
        Ok(())
    }
}

/// The solver of `run` with this name, or the only one of this family. A tuning's family names its winner.
fn named<'run>(run: &'run Run, name: &str) -> Result<&'run Solver> {
    let Manifest { solvers, kind, .. } = run.manifest();
    ensure!(!kind.is_searching(), "run `{}` is a tuning that has no winner yet", run.name());
    let mut family = solvers.iter().filter(|solver| solver.family == name);
    let is_tuning = matches!(kind, RunKind::Tuning(_));
    let only = family.next().filter(|_| is_tuning || family.next().is_none());
    solvers.iter().find(|solver| solver.name == name).or(only).with_context(|| {
        let hint = suggest::hint(name, solvers.iter().map(|solver| &solver.name));
        format!("run `{}` has no strategy `{name}`; {hint}", run.name())
    })
}
