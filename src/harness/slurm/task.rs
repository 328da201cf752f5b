//! What one task of the array does.

use std::path::Path;

use anyhow::{Result, bail};

use super::batch::{Array, Batch};
use crate::harness::entrants::fingerprint;
use crate::harness::execute::execute;
use crate::harness::store::{Entries, Ledger, Run};
use crate::harness::workers::Workers;

/// Does what is left of shard `task` of the batch in `folder`. A task that Slurm starts again
/// repeats nothing.
pub(crate) fn run_task(folder: &Path, task: usize, array_id: u64, workers: &Workers) -> Result<()> {
    let batch = Batch::open(folder)?;
    let assignment = batch.assignment(task)?;
    if batch.array()?.is_none() {
        // The script was submitted by hand, and this is how the run learns of it.
        batch.write_array(&Array { id: array_id, cluster: None })?;
    }
    let ledger = Ledger::open(&batch.task_folder(task))?;
    let mut run = Run::open(batch.run_folder())?;
    if let Some(change) = fingerprint::find_change(&run.manifest().strategies) {
        bail!(change);
    }
    run.absorb(run.only_new(Entries::read(ledger.folder())?));
    let share = assignment.share.without_finished(&run, assignment.bound_budget);
    execute(&run, &ledger, &share, assignment.bound_budget, workers)
}
