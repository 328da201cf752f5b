//! Where jobs run: on this machine, on a Slurm cluster, or in a mock for tests.
//!
//! An [`Executor`] takes jobs from a [`WorkQueue`] and gives back their records. The queue applies
//! `--reuse`, asks a race or a tuning which jobs may start, writes the journal and emits the events. So
//! these features work with every executor.

mod bounds;
mod local;
mod mock;
mod queue;
mod reuse;
pub mod slurm;

use anyhow::Result;
pub(crate) use local::{LocalExecutor, load_test};
pub use mock::MockExecutor;
pub(crate) use queue::WorkOrder;
pub use queue::{Scheduler, WorkQueue};
pub(crate) use reuse::Reusable;

/// Runs jobs somewhere.
pub trait Executor: Sync {
    /// Runs the jobs in `queue`, and proves the bounds in `queue`.
    ///
    /// A job's output must be in the run's folder before its record goes to the queue. A job may be left
    /// without a record, such as one on a machine that is lost, and a resume runs it again. An
    /// interruption is an error.
    fn execute(&self, queue: &WorkQueue<'_>) -> Result<Outcome>;

    /// Whether [`Self::execute`] may be called while an earlier call is running. The later jobs then
    /// start on the workers that the earlier call has no more jobs for.
    fn can_overlap(&self) -> bool {
        false
    }
}

/// The state of the work when an executor returns.
pub enum Outcome {
    /// No job is running any more.
    Finished,
    /// The jobs continue without this process. If there is a `script`, the user must still submit it.
    Detached { script: Option<String> },
}
