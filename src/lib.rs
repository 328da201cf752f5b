//! A parallel experiment harness for contest problems, and a solver for the problem `party`.

mod atomic;
pub mod bound;
pub mod cli;
mod console;
mod contests;
mod deadline;
mod escape;
mod fields;
mod gitignore;
mod harness;
mod hash;
mod metrics;
mod os;
mod plural;
pub mod problem;
mod report;
pub mod routing;
mod search;
#[path = "../strategies/mod.rs"]
pub mod strategies;
mod suggest;
mod text;
mod toml_file;
mod tune;
mod whole;

pub use deadline::Deadline;
