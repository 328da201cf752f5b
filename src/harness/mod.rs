//! Suites, jobs, child processes and their limits, the run store, Slurm.

pub(crate) mod best;
pub(crate) mod bounds;
pub(crate) mod config;
mod difference;
pub(crate) mod entrants;
pub(crate) mod execute;
mod ignored;
mod intake;
mod job;
pub(crate) mod merge;
pub(crate) mod process;
mod progress;
pub(crate) mod recheck;
pub(crate) mod request;
pub(crate) mod setup;
pub(crate) mod share;
pub(crate) mod slurm;
pub(crate) mod stop;
pub(crate) mod store;
pub(crate) mod suite;
mod toml_file;
pub(crate) mod workers;
