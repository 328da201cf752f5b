//! Suites, jobs, child processes and their limits, the run store, Slurm.

pub(crate) mod best;
pub(crate) mod ignored;
pub(crate) mod store;
pub(crate) mod suite;
pub(crate) mod toml_file;
