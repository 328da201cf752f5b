//! Tests, solvers, jobs and scores, for any problem.
//!
//! Each module imports only from the modules before it: `parallel`, `formula`, `judge`, `suite`,
//! `solvers`, `program`, `config`, `job`, `store`, `custom_problem`, `context`, `executor`, `run`.
//! Any module may emit an [`Event`], and no module prints. To follow a run, begin at [`run::run`].
//!
//! This crate is internal to party-bench, and its API can change in any release.

pub mod config;
mod context;
mod custom_problem;
mod event;
pub mod executor;
pub mod formula;
pub mod job;
pub mod judge;
pub mod parallel;
pub mod program;
pub mod run;
pub mod solvers;
pub mod store;
pub mod suite;

pub use context::Context;
pub use custom_problem::CustomProblem;
pub use event::{Event, Events, Progress, Stage};
