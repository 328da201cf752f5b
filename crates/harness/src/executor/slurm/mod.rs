//! Running a run's jobs as a Slurm job array, over a shared file system.
//!
//! Whatever the run lacks is split into a *batch* of shards, one for each task. A task stores its
//! outputs in the run but keeps journals of its own, since appends from several hosts to one file
//! can interleave. The process that holds the run copies those into the run's journals, as they
//! grow or at any later time.
//!
//! Slurm reuses ids, so an array is known by a job name that is its batch's alone.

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
