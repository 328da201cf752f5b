//! An external program's files: the list of them, their fingerprint, the run's copy of them, and the
//! command that starts the program.

mod cargo;
mod files;
pub mod fingerprint;
mod launcher;
mod mirror;
mod paths;
mod pinned;
mod references;
mod search;
mod search_paths;
#[cfg(test)]
mod tests;
mod variables;

pub(crate) use files::{ProgramFile, ProgramFiles, is_written_by_people};
pub use launcher::{JobValues, Launcher};
pub use paths::BaseFolder;
pub(crate) use paths::SEPARATORS;
pub(crate) use pinned::{PinnedProgram, Pinning, Review, keep_copies};
pub(crate) use search::{check_source_pattern, normalised};
pub(crate) use search_paths::is_search_path;
