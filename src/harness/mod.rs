//! Suites, jobs, child processes and their limits, the run store, Slurm.

pub(crate) mod store;
