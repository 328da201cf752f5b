//! Running the programs' build commands, each once.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::Path;

use anyhow::{Context as _, Result, ensure};
use os::interrupt::{self, Cancellation, Interrupted};
use os::{CommandSpec, Exit, Runner, Stdout};
use serde::{Deserialize, Serialize};

use super::build_stamp::BuildStamp;
use crate::judge::{Program, Rules};
use crate::program::{BaseFolder, fingerprint};
use crate::solvers::Solver;
use crate::store::{FIRST_FORMAT, Lock, Manifest, Shard, StoreError, read_document, write_cached};
use crate::{Context, Event, Events};

/// The folder in the store with the lock and the records of the builds.
const FOLDER: &str = ".build";

/// The last build that a shard made.
#[derive(Serialize, Deserialize)]
struct SharedBuild {
    format: u32,
    /// The solvers, with their fingerprints after the build.
    solvers: Vec<Solver>,
    rules: Rules,
    used_by: Vec<Shard>,
}

/// Builds what needs building, then takes the fingerprints of the solvers and the judge.
///
/// Shards in one folder share a build. Otherwise each shard would replace the executable while the
/// others run it, and a build that is not reproducible would prevent the merge.
pub(super) fn build_all(manifest: &mut Manifest, context: &Context<'_>) -> Result<()> {
    let take_fingerprints = |manifest: &mut Manifest| {
        manifest.rules = fingerprint::with_judge(&manifest.rules)?;
        fingerprint::take(&mut manifest.solvers, &manifest.rules)
    };
    if builds(manifest).is_empty() {
        return take_fingerprints(manifest);
    }
    let folder = context.store.root().join(FOLDER);
    let _lock = wait_for_lock(&folder)?;
    let path = folder.join("shards.json");
    let mut used_by = earlier_users(&path, manifest).unwrap_or_default();
    match used_by.first() {
        Some(first) => context.events.emit(Event::BuildShared(*first)),
        None => builds(manifest)
            .into_iter()
            .try_for_each(|program| build_if_needed(program, &manifest.rules, context))?,
    }
    take_fingerprints(manifest)?;
    if let Some(shard) = manifest.shard {
        used_by.push(shard);
        let (solvers, rules) = (manifest.solvers.clone(), manifest.rules.clone());
        write_cached(&path, &SharedBuild { format: FIRST_FORMAT, solvers, rules, used_by })?;
    }
    Ok(())
}

/// `rules` with their judge built and fingerprinted.
pub(super) fn build_judge(rules: &Rules, context: &Context<'_>) -> Result<Rules> {
    build_problem(rules, context)?;
    fingerprint::with_judge(rules)
}

/// Builds the judge and the generator.
pub(super) fn build_problem(rules: &Rules, context: &Context<'_>) -> Result<()> {
    let first = rules.programs().next().filter(|(_, program)| !program.build.is_empty());
    first.into_iter().try_for_each(|program| build_if_needed(program, rules, context))
}

fn build_if_needed(
    (name, program): (&str, &Program),
    rules: &Rules,
    context: &Context<'_>,
) -> Result<()> {
    let stamp = BuildStamp::new(program, rules, context.store.root().join(FOLDER));
    if !stamp.as_ref().is_some_and(BuildStamp::is_up_to_date) {
        build(name, program, Vec::new(), context.events)?;
        stamp.iter().for_each(BuildStamp::write);
    }
    Ok(())
}

/// The shards that use the last build, if the shard of `manifest` can use it too. A shard that is
/// started a second time gets a new build.
fn earlier_users(path: &Path, manifest: &Manifest) -> Option<Vec<Shard>> {
    let (shard, last): (Shard, SharedBuild) = (manifest.shard?, read_document(path).ok()?);
    let is_sibling = |user: &Shard| user.count == shard.count && user.index != shard.index;
    let has_same_commands = last
        .solvers
        .iter()
        .map(|solver| &solver.launch)
        .eq(manifest.solvers.iter().map(|solver| &solver.launch));
    let can_join = last.used_by.iter().all(is_sibling) && has_same_commands;
    let is_unchanged = || {
        let judge = fingerprint::with_judge(&manifest.rules).ok();
        fingerprint::find_change(&last.solvers).is_none() && judge.as_ref() == Some(&last.rules)
    };
    (can_join && is_unchanged()).then_some(last.used_by)
}

/// The distinct builds, each with the first program that needs it.
fn builds(manifest: &Manifest) -> Vec<(&str, &Program)> {
    let mut seen = HashSet::new();
    let is_new = |&(_, program): &(&str, &'_ Program)| {
        !program.build.is_empty() && seen.insert((program.build.clone(), program.folder.clone()))
    };
    let solvers = manifest.solvers.iter().filter_map(|it| Some((&*it.family, it.program()?)));
    let programs = manifest.rules.programs().map(|(name, program)| (name as &str, program));
    programs.chain(solvers).filter(is_new).collect()
}

pub(super) fn wait_for_lock(folder: &Path) -> Result<Lock> {
    loop {
        match Lock::take(folder) {
            Err(StoreError::Busy(_)) => std::thread::sleep(interrupt::POLLING_INTERVAL),
            lock => return Ok(lock?),
        }
        interrupt::check()?;
    }
}

/// A build runs under a guard like a job, so that Ctrl-C ends the compiler too, but with no limits.
pub(super) fn build(
    name: &str,
    program: &Program,
    environment: Vec<(OsString, OsString)>,
    events: &dyn Events,
) -> Result<()> {
    let command = program.build.join(" ");
    events.emit(Event::Building { name, command: &command });
    let base = BaseFolder::new(&program.folder)?;
    let executable =
        base.executable(&program.build[0]).with_context(|| format!("cannot build `{name}`"))?;
    let spec = CommandSpec {
        executable: executable.into(),
        words: program.build.iter().map(OsString::from).collect(),
        folder: base.folder().into(),
        environment,
        stdin: None,
        stdout: Stdout::Shown,
        output: None,
        limits: None,
        stop_signal: None,
        full_streams: [None, None],
    };
    let exit = Runner::default().run(spec, &Cancellation::default())?.ok_or(Interrupted)?.exit;
    interrupt::check()?;
    ensure!(exit == Exit::Status(0), "cannot build `{name}`: `{command}` {exit}");
    Ok(())
}
