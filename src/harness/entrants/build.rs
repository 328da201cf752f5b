//! Running the programs' build commands, each once.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::fingerprint;
use super::paths::Base;
use crate::harness::process::{Ending, Order, Runner, Streams};
use crate::harness::progress::say;
use crate::harness::stop::{self, Interrupted, Stop};
use crate::harness::store::{
    Entrant, FORMAT, Launch, Lock, Program, Shard, Store, StoreError, read_document, write_document,
};

/// The last build that a shard made.
#[derive(Serialize, Deserialize)]
struct SharedBuild {
    format: u32,
    /// With their fingerprints after the build.
    entrants: Vec<Entrant>,
    used_by: Vec<Shard>,
}

/// Builds what needs building, then takes the entrants' fingerprints.
///
/// Shards in one folder share a build. Otherwise each would replace the executable under the
/// others' jobs, and a build that does not give the same bytes twice would keep them from merging.
pub(crate) fn build_all(entrants: &mut [Entrant], shard: Option<Shard>) -> Result<()> {
    if builds(entrants).is_empty() {
        return fingerprint::take(entrants);
    }
    let folder = Store::here().root().join(".build");
    let _turn = wait_for_turn(&folder)?;
    let path = folder.join("shards.json");
    let mut used_by =
        shard.and_then(|shard| earlier_users(&path, entrants, shard)).unwrap_or_default();
    match used_by.first() {
        Some(first) => say(&format!("using the build of shard {first}")),
        None => {
            builds(entrants).into_iter().try_for_each(|(family, program)| build(family, program))?
        }
    }
    fingerprint::take(entrants)?;
    if let Some(shard) = shard {
        used_by.push(shard);
        write_document(
            &path,
            &SharedBuild { format: FORMAT, entrants: entrants.to_vec(), used_by },
        )?;
    }
    Ok(())
}

/// The shards that use the last build, if `shard` can join them. A shard that comes again begins a
/// new round.
fn earlier_users(path: &Path, entrants: &[Entrant], shard: Shard) -> Option<Vec<Shard>> {
    let last: SharedBuild = read_document(path).ok()?;
    let is_sibling = |user: &Shard| user.count == shard.count && user.index != shard.index;
    let has_same_commands =
        last.entrants.iter().map(|one| &one.launch).eq(entrants.iter().map(|one| &one.launch));
    let can_join = last.used_by.iter().all(is_sibling) && has_same_commands;
    (can_join && fingerprint::find_change(&last.entrants).is_none()).then_some(last.used_by)
}

/// The distinct builds, each with the first program that asks for it.
fn builds(entrants: &[Entrant]) -> Vec<(&str, &Program)> {
    let mut builds: Vec<(&str, &Program)> = Vec::new();
    for entrant in entrants {
        if let Launch::Program(program) = &entrant.launch
            && !program.build.is_empty()
            && builds.iter().all(|(_, other)| {
                (&other.build, &other.folder) != (&program.build, &program.folder)
            })
        {
            builds.push((&entrant.family, program));
        }
    }
    builds
}

fn wait_for_turn(folder: &Path) -> Result<Lock> {
    loop {
        match Lock::take(folder) {
            Err(StoreError::Busy(_)) => std::thread::sleep(stop::POLLING_INTERVAL),
            lock => return Ok(lock?),
        }
        stop::check()?;
    }
}

/// A build runs under a guard like a job, so that Ctrl-C ends the compiler too, but with no limits.
fn build(family: &str, program: &Program) -> Result<()> {
    let command = program.build.join(" ");
    say(&format!("building {family}: {command}"));
    let base = Base::new(&program.folder)?;
    let order = Order {
        executable: base
            .executable(&program.build[0])
            .with_context(|| format!("cannot build `{family}`"))?
            .into(),
        words: program.build.iter().map(OsString::from).collect(),
        folder: base.folder().into(),
        environment: Vec::new(),
        streams: Streams::Shown,
        limits: None,
    };
    let ending = Runner::default().run(&order, &Stop::default())?.ok_or(Interrupted)?.ending;
    stop::check()?;
    ensure!(ending == Ending::Exited(0), "cannot build `{family}`: `{command}` {ending}");
    Ok(())
}
