//! An executor for tests, which starts no process.

use anyhow::Result;
use util::atomic;
use util::hash::ContentHash;

use super::{Executor, Outcome, WorkQueue};
use crate::job::Record;
use crate::judge::Judgement;
use crate::judge::placeholders::SEED;
use crate::solvers::Solver;

/// Takes batches of jobs as a cluster does, and calls a function for the result of each job.
///
/// The function gets the solver, with the job's values and `seed` as its parameters, and the test's name.
/// It returns `None` for a job that is lost.
pub struct MockExecutor<Judge>(pub Judge);

impl<Judge: Fn(&Solver, &str) -> Option<Judgement> + Sync> Executor for MockExecutor<Judge> {
    fn execute(&self, queue: &WorkQueue<'_>) -> Result<Outcome> {
        let manifest = queue.run.manifest();
        while let batch @ [_, ..] = &queue.next_batch()?[..] {
            let mut has_lost = false;
            for &job in batch {
                let (solver, test) = (&manifest.solvers[job.solver], &manifest.tests[job.test]);
                let mut values = solver.values_on(test, &manifest.rules)?;
                values.insert(SEED.to_owned(), job.repeat.to_string());
                let (solver, test) = (&solver.with_values(&values), &test.name);
                let Some(judgement) = self.0(solver, test) else {
                    has_lost = true;
                    continue;
                };
                atomic::write_unreferenced(&queue.run.output_path(job), b"")?;
                let record = Record::new(test, &solver.name, job.repeat, judgement);
                queue.add_record(
                    job,
                    Record { output_hash: Some(ContentHash::of(b"")), ..record },
                )?;
            }
            if has_lost {
                break;
            }
        }
        Ok(Outcome::Finished)
    }
}
