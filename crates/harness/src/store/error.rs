//! What can go wrong with a stored run.

use std::io;
use std::path::{Path, PathBuf};

/// A run could not be found, read or written.
#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("cannot read {}: {cause}", path.display())]
    Read { path: PathBuf, cause: io::Error },
    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error("{} is damaged: {cause}", path.display())]
    Damaged { path: PathBuf, cause: String },
    #[error("{} has format {found}, but this release reads only formats up to {newest}; \
     upgrade party-bench", path.display())]
    TooNew { path: PathBuf, found: u32, newest: u32 },
    #[error("there is no run `{name}`; {hint}")]
    Unknown { name: String, hint: String },
    #[error("there are no runs in {}; make one with `party-bench run`", .0.display())]
    Empty(PathBuf),
    #[error(
        "cannot open the latest run: {0}\nTo use an older run, give its name. \
         `party-bench list runs` shows the names."
    )]
    Latest(Box<StoreError>),
    #[error("there is no matching run to resume in {}; to start a new run, leave out --resume", .0.display())]
    NothingToResume(PathBuf),
    #[error("{} already exists, and a run is never overwritten; continue it with --resume, \
     or choose another --name", .0.display())]
    Exists(PathBuf),
    #[error("another party-bench process is using {}; wait for it to finish, or stop it", .0.display())]
    Busy(PathBuf),
    #[error("{name:?} cannot be the name of a run: {why}")]
    BadName { name: String, why: &'static str },
}

impl StoreError {
    /// For `map_err` on a read of `path`.
    pub fn reading(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Read { path: path.to_owned(), cause }
    }

    /// For `map_err` on a write to `path`.
    pub fn writing(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Write { path: path.to_owned(), cause }
    }
}
