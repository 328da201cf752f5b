//! From a program to the commands that start it, and the threads that drive them.

mod launcher;
mod mirror;
mod pinned;
mod search_paths;
mod workers;

pub(crate) use launcher::{JobValues, Launcher};
pub(crate) use pinned::{PinnedProgram, Pinning, Review, keep_copies};
pub(crate) use search_paths::is_search_path;
pub(crate) use workers::Workers;
