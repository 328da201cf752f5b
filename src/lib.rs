//! A parallel experiment harness and a solver for the contest problem `party`.

mod atomic;
pub mod cli;
mod deadline;
mod escape;
mod harness;
pub mod problem;
mod report;
#[path = "../strategies/mod.rs"]
pub mod strategies;
mod suggest;
mod text;

pub use deadline::Deadline;
