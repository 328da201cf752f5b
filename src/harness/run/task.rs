//! What one task of a Slurm array does.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Result, bail};

use super::execute::Stage;
use super::frontend::Frontend;
use super::reuse::Reusable;
use crate::harness::process::Workers;
use crate::harness::slurm::Batch;
use crate::harness::solvers::fingerprint;
use crate::harness::store::{BoundEffort, JournalEntries, Run, RunWriter, Store};

/// Does what is left of shard `task` of the batch in `folder`. A task that Slurm starts again
/// repeats nothing.
pub(crate) fn run_task(
    store: &Store,
    (folder, task): (&Path, usize),
    array_id: u64,
    workers: &Workers,
    frontend: &dyn Frontend,
) -> Result<()> {
    let batch = Batch::open(folder)?;
    let assignment = batch.assignment(task)?;
    batch.announce(array_id)?;
    let writer = &RunWriter::open(&batch.task_folder(task))?;
    let mut run = Run::open(batch.run_folder())?;
    let rules = &run.manifest().rules;
    let problem = &*frontend.problem(Some(rules))?;

    let solvers =
        run.manifest().solvers.iter().filter_map(|solver| Some((solver.program()?, &solver.files)));
    let mut programs = solvers.chain(rules.judging.program().zip(Some(&rules.judge_files)));
    if let Some(other) =
        programs.find_map(|(program, files)| fingerprint::other_executable(program, files))
    {
        bail!("this node would run another program: {other}");
    }

    let own: HashSet<_> = assignment.share.jobs.iter().collect();
    run.forget_lost(|job| own.contains(&job));
    run.absorb(run.only_new(JournalEntries::read(writer.folder())?));
    let effort = problem.bounder().zip(assignment.bound_budget);
    let effort = effort.map(|(bounder, budget)| BoundEffort { method: bounder.method, budget });
    let share = assignment.share.without_finished(&run, effort);
    let (steering, reusable) = (&(), &Reusable::default());
    Stage { run: &run, writer, problem, frontend, store, workers, steering, reusable }
        .execute(&share, effort)
}
