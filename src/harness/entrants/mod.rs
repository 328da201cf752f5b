//! Who takes part in a run: choosing them, building them, recognising them again, and starting
//! them.

mod build;
pub(crate) mod fingerprint;
mod lineup;
mod paths;
mod placeholders;
mod starter;
mod sweep;

pub(crate) use build::build_all;
pub(crate) use lineup::choose;
pub(crate) use starter::Starter;

/// The names of a job's files in its private folder.
pub(crate) const INPUT: &str = "party.in";
pub(crate) const OUTPUT: &str = "party.out";
