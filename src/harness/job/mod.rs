//! One job, from its folder to its record. Begin at [`Executor::run`].

mod attempt;
mod by_hand;
mod executor;
mod folder;
mod links;
mod progress;
mod record;
mod scoring;
mod verdict;
mod workspace;

pub(crate) use by_hand::ByHand;
pub(crate) use executor::{Executor, JobResult};
pub(crate) use progress::Progress;
pub(crate) use record::{Job, Record};
pub(crate) use scoring::{Conditions, LoadedTest};
pub(crate) use workspace::{Workspace, remove_tree};
