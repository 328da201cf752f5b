//! Running a run's jobs as a Slurm job array, over a shared file system.
//!
//! The run's missing work is split into a *batch* of shards, one for each task. A task stores its
//! outputs in the run but keeps its own journals, because appends from several hosts to one file can
//! interleave. The process that holds the run's lock copies the tasks' entries into the run's journals,
//! while the tasks run or at any later time.
//!
//! Slurm reuses ids, so an array is identified by a job name that is unique to its batch.

mod batch;
mod client;
mod collector;
mod options;
mod script;
mod submission;
mod task;

pub use batch::Batch;
pub(crate) use collector::SlurmCollector;
pub(super) use options::task_memory_bytes;
pub use options::{SlurmMode, SlurmOptions};
pub(crate) use submission::SlurmExecutor;
pub use task::run_task;
