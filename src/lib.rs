//! A parallel experiment harness and a solver for the contest problem `party`.

mod atomic;
pub mod bound;
pub mod cli;
mod deadline;
mod escape;
mod harness;
mod plural;
pub mod problem;
mod report;
pub mod routing;
mod search;
#[path = "../strategies/mod.rs"]
pub mod strategies;
mod suggest;
mod text;
mod whole;

pub use deadline::Deadline;
