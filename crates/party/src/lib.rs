//! The problem `party`: its rules, shortest paths, the search and upper bounds. This crate starts no
//! process and stores nothing.
//!
//! This crate is internal to party-bench. Only the items that `party_bench` exports are stable.
//! Members marked `#[doc(hidden)]` are for the other crates of party-bench, and are not stable.

#![warn(missing_docs)]

pub mod bound;
mod deadline;
pub mod plan;
pub mod problem;
pub mod routing;
#[allow(missing_docs)]
pub mod search;

pub use deadline::Deadline;
