//! Running one job, from making its folder to making its record. Begin at `JobRunner::run`.

mod attempt;
mod conditions;
mod folder;
mod generator;
mod output_scorer;
mod printed;
mod record;
mod repro;
mod runner;
mod verdict;
mod workers;
mod workspace;

pub(crate) use conditions::{Conditions, LoadedTest};
pub(crate) use generator::Generator;
pub(crate) use output_scorer::OutputScorer;
pub use record::{Job, MetricValue, Metrics, Record};
pub use repro::{ReproCommand, StoredFiles};
pub(crate) use runner::{JobResult, JobRunner};
pub use workers::Workers;
pub(crate) use workspace::{Workspace, remove_tree};
