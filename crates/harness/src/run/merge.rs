//! Joining the shards of a run.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use os::interrupt;

use super::request::Request;
use crate::store::{
    LockedRun, Manifest, Run, Store, difference, outputs, read_request, share_copies,
    unfinished_jobs,
};

/// At most this many missing shards are listed. The others are only counted.
const MAX_LISTED: usize = 20;

/// Makes one run from `shards`, which are left unchanged. Unless `allow_partial`, every shard must be
/// present and finished.
pub fn merge(
    store: &Store,
    shards: &[Run],
    name: Option<&str>,
    allow_partial: bool,
) -> Result<Run> {
    let by_index = arrange(shards)?;
    if !allow_partial {
        check_complete(&by_index)?;
    }
    let shards: Vec<&Run> = by_index.into_values().collect();
    let request = Request { shard: None, ..read_request(shards[0])? };
    Ok(Run::open(&store.create_complete(name, &request, |locked| fill(locked, &shards))?)?)
}

/// The shards by their numbers, if they belong together.
fn arrange(shards: &[Run]) -> Result<BTreeMap<u32, &Run>> {
    let shard_of = |run: &Run| {
        run.manifest().shard.with_context(|| format!("run `{}` is not a shard", run.name()))
    };
    let first = shards.first().context("there are no shards to merge")?;
    let mut by_index = BTreeMap::new();
    for run in shards {
        let (shard, first_shard) = (shard_of(run)?, shard_of(first)?);
        let other_count = (shard.count != first_shard.count)
            .then(|| format!("they are shards {first_shard} and {shard}"));
        if let Some(cause) =
            other_count.or_else(|| difference::between(first.manifest(), run.manifest()))
        {
            bail!(
                "runs `{}` and `{}` are not shards of the same run: {cause}",
                first.name(),
                run.name()
            );
        }
        if let Some(duplicate) = by_index.insert(shard.index, run) {
            bail!("runs `{}` and `{}` are both shard {shard}", duplicate.name(), run.name());
        }
    }
    Ok(by_index)
}

fn check_complete(shards: &BTreeMap<u32, &Run>) -> Result<()> {
    let count = shards.values().find_map(|run| run.manifest().shard).map_or(0, |shard| shard.count);
    let mut absent = (1..=count).filter(|index| !shards.contains_key(index));
    let mut reasons: Vec<String> = absent
        .by_ref()
        .take(MAX_LISTED)
        .map(|index| format!("shard {index}/{count} is missing"))
        .collect();
    reasons
        .extend(absent.next().map(|_| format!("{} more shards are missing", absent.count() + 1)));
    for (index, run) in shards {
        let left = unfinished_jobs(run);
        if left > 0 {
            reasons.push(format!(
                "shard {index}/{count}, run `{}`, is unfinished: it lacks {left} of its jobs",
                run.name()
            ));
        }
    }
    ensure!(
        reasons.is_empty(),
        "cannot merge:\n  {}\nRun or resume those shards, \
         or use --partial to merge the results that exist.",
        reasons.join("\n  ")
    );
    Ok(())
}

fn fill(locked: &LockedRun, shards: &[&Run]) -> Result<()> {
    let note = shards.iter().find_map(|shard| shard.manifest().note.clone());
    let manifest =
        Manifest { date: locked.date.clone(), shard: None, note, ..shards[0].manifest().clone() };
    let merged = Run::new(locked.folder().to_owned(), manifest, Vec::new(), Vec::new());
    for shard in shards {
        interrupt::check()?;
        for (job, record) in shard.records() {
            outputs::share_files(&merged, job, shard, job)?;
            locked.writer.add_record(record)?;
        }
        share_copies(&merged, shard)?;
        shard.bound_records().try_for_each(|bound| locked.writer.add_bound(bound))?;
    }
    locked.writer.sync()?;
    Ok(locked.writer.write_manifest(merged.manifest())?)
}
