//! Tests, solvers, jobs and scores, for any problem.
//!
//! Each folder imports only from those before it: `judge`, `suite`, `solvers`, `config`, `process`,
//! `job`, `store`, `slurm`, `run`. To follow a run, begin at [`run`].

pub(crate) mod config;
pub(crate) mod job;
pub(crate) mod judge;
pub(crate) mod process;
pub(crate) mod run;
pub(crate) mod slurm;
pub(crate) mod solvers;
pub(crate) mod store;
pub(crate) mod suite;
