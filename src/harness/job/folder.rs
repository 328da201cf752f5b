//! A job's private folder, and what the job left in it.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::harness::judge::Rules;
use crate::os::{self, Limits};

/// With more room than this, the disk did not cut an output short.
const AMPLE_BYTES: u128 = 1 << 20;
/// More than a block, so that writing it needs a new one.
const PROBE_BYTES: usize = 8192;

/// What stands where the output should be.
pub(super) enum Output {
    /// `is_movable` if the file is the job's alone, so that the store can take it as it is.
    Written {
        bytes: Vec<u8>,
        is_movable: bool,
    },
    TooLarge,
    /// Nothing that could be read, for this reason.
    Absent(String),
}

/// Removed when dropped.
pub(super) struct JobFolder {
    path: PathBuf,
    output: PathBuf,
}

impl JobFolder {
    /// A new folder under `parent`, with a copy of the test and a symbolic link to each of `links`.
    pub(super) fn new<'a>(
        parent: &Path,
        rules: &Rules,
        input: &[u8],
        links: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Self> {
        let create = || -> io::Result<Self> {
            let builder = || tempfile::Builder::new().prefix("job-").tempdir_in(parent);
            let path =
                builder().or_else(|_| fs::create_dir_all(parent).and_then(|()| builder()))?.keep();
            let folder = Self { output: path.join(rules.output_name()), path };
            write(&folder.path.join(rules.input_name()), input)?;
            for target in links {
                match os::link(target, &folder.path.join(target.file_name().unwrap_or_default())) {
                    // A solver and its tester may name the same thing.
                    Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                    result => result?,
                }
            }
            Ok(folder)
        };
        create().with_context(|| cannot_write(parent))
    }

    /// Absolute.
    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn output_path(&self) -> &Path {
        &self.output
    }

    /// Gives a scorer the output of a job.
    pub(super) fn put_output(&self, bytes: &[u8]) -> Result<()> {
        write(&self.output, bytes).with_context(|| cannot_write(&self.output))
    }

    /// Never waits and never reads past the limit, whatever the job made of its output file.
    pub(super) fn output(&self, limits: &Limits) -> Output {
        let (path, name) = (&self.output, self.output.file_name().unwrap_or_default().display());
        let read = || {
            let entry = fs::symlink_metadata(path)?;
            let is_movable = entry.is_file() && os::is_only_link(&entry);
            let file = if entry.is_symlink() { fs::metadata(path)? } else { entry };
            Ok(if !file.is_file() {
                Output::Absent(format!("{name} is not a regular file"))
            } else if file.len() > limits.output_bytes() {
                Output::TooLarge
            } else {
                let mut bytes = Vec::with_capacity(file.len() as usize);
                os::open_without_waiting(path)?.take(file.len()).read_to_end(&mut bytes)?;
                Output::Written { bytes, is_movable }
            })
        };
        read().unwrap_or_else(|error: io::Error| match error.kind() {
            io::ErrorKind::NotFound => Output::Absent(format!("the program did not write {name}")),
            _ => Output::Absent(format!("cannot read {name}: {error}")),
        })
    }

    /// Fails if the job may have been refused a write: by a full disk, a quota or an inherited
    /// limit on file size. Its result would then say nothing about the program. Even a valid
    /// output may be only the start of one.
    pub(super) fn check_room(&self, job_failed: bool) -> Result<()> {
        let parent = self.path.parent().unwrap_or(&self.path);
        let is_tight = os::free_bytes(parent).is_some_and(|free| free < AMPLE_BYTES);
        let written = fs::symlink_metadata(&self.output).map_or(0, |output| output.len());
        // A refused write leaves a whole number of sectors.
        let is_round = written > 0 && written.is_multiple_of(512);
        if !(job_failed || is_tight || is_round) {
            return Ok(());
        }
        let probe = |mut file: File| {
            file.seek(SeekFrom::Start(written))?;
            file.write_all(&[1; PROBE_BYTES]).and(os::close(file))
        };
        // It has a name until it is closed, or NFS would have no reason to send it.
        let named =
            tempfile::NamedTempFile::new_in(parent).map(tempfile::NamedTempFile::into_parts);
        named.and_then(|(file, _name)| probe(file)).with_context(|| cannot_write(parent))
    }
}

fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::create(path)?;
    file.write_all(bytes).and(os::close(file))
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

impl Drop for JobFolder {
    fn drop(&mut self) {
        remove_tree(&self.path);
    }
}

/// Removes a tree, even if a job has locked its own folders. What resists is left: it costs only
/// space.
pub(crate) fn remove_tree(folder: &Path) {
    if fs::remove_dir_all(folder).is_err() {
        unlock(folder);
        let _ = fs::remove_dir_all(folder);
    }
}

fn unlock(folder: &Path) {
    if folder.symlink_metadata().is_ok_and(|entry| entry.is_dir())
        && os::open_to_owner(folder).is_ok()
    {
        fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .for_each(|entry| unlock(&entry.path()));
    }
}
