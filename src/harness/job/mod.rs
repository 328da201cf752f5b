//! One job, from its folder to its record. Begin at [`Executor::run`].

mod attempt;
mod executor;
mod folder;
mod progress;
mod record;
mod scoring;
mod verdict;

pub(crate) use attempt::KeptOutput;
pub(crate) use executor::Executor;
pub(crate) use folder::remove_tree;
pub(crate) use progress::Progress;
pub(crate) use record::{Job, Record};
pub(crate) use scoring::{Conditions, LoadedTest};
