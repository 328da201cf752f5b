//! A job's private folder, and what the job left in it.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use os::{FileIdentity, Finished, Limits};
use walkdir::WalkDir;

use super::workspace::{PrivateFolder, Workspace, remove_tree};
use crate::judge::Rules;
use crate::{Event, Events};

/// With this much free disk space, a full disk cannot have truncated an output.
const MIN_FREE_BYTES: u128 = 1 << 20;
/// Larger than a disk block, so that the write must allocate a new block.
const PROBE_BYTES: usize = 8192;
/// If a folder cannot be linked, each job gets its entries one by one, up to this many entries.
const MAX_ENTRIES: usize = 1000;

/// What the job left at the path of its output.
pub(super) enum Output {
    /// `is_movable` is true for a regular file with no other links, which the store can take by
    /// renaming.
    Written {
        bytes: Vec<u8>,
        is_movable: bool,
    },
    TooLarge,
    /// There is no readable output, for this reason.
    Absent(String),
}

impl Output {
    /// Empty unless the output was written.
    pub(super) fn bytes(&self) -> &[u8] {
        if let Self::Written { bytes, .. } = self { bytes } else { &[] }
    }
}

/// Emptied or removed when dropped.
pub(super) struct JobFolder<'run> {
    workspace: &'run Workspace,
    folder: PrivateFolder,
    output: PathBuf,
    has_no_processes: bool,
}

impl<'run> JobFolder<'run> {
    /// Makes a folder with `files`, each a name with its contents, and a link to each of `links`.
    pub(super) fn new<'a>(
        workspace: &'run Workspace,
        rules: &Rules,
        files: &[(&str, &[u8])],
        links: impl IntoIterator<Item = &'a PathBuf>,
        events: &dyn Events,
    ) -> Result<Self> {
        let create = || -> io::Result<Self> {
            let folder = workspace.lend(files)?;
            let output = folder.path.join(rules.output_name());
            let folder = Self { workspace, folder, output, has_no_processes: false };
            for target in links {
                link(target, &folder.path().join(target.file_name().unwrap_or_default()), events)?;
            }
            Ok(folder)
        };
        create().with_context(|| cannot_write(workspace.path()))
    }

    /// The folder's absolute path.
    pub(super) fn path(&self) -> &Path {
        &self.folder.path
    }

    pub(super) fn output_path(&self) -> &Path {
        &self.output
    }

    /// Call with all the commands that ran here, once they have ended.
    pub(super) fn note_exits<'a>(&mut self, commands: impl IntoIterator<Item = &'a Finished>) {
        self.has_no_processes = commands.into_iter().all(|command| command.is_gone);
    }

    /// Never blocks and never reads past the limit, whatever kind of file the job left as its output.
    pub(super) fn output(&self, limits: &Limits) -> Output {
        let (path, name) = (&self.output, self.output.file_name().unwrap_or_default().display());
        let read = || {
            let entry = fs::symlink_metadata(path)?;
            let is_movable = entry.is_file() && FileIdentity::of(path)?.link_count() == 1;
            let file = if entry.is_symlink() { fs::metadata(path)? } else { entry };
            Ok(if !file.is_file() {
                Output::Absent(format!("{name} is not a regular file"))
            } else if file.len() > limits.output_bytes() {
                Output::TooLarge
            } else {
                let mut bytes = Vec::with_capacity(file.len() as usize);
                os::open_nonblocking(path)?.take(file.len()).read_to_end(&mut bytes)?;
                Output::Written { bytes, is_movable }
            })
        };
        read().unwrap_or_else(|error: io::Error| match error.kind() {
            io::ErrorKind::NotFound => Output::Absent(format!("the program did not write {name}")),
            _ => Output::Absent(format!("cannot read {name}: {error}")),
        })
    }

    /// Fails if a write by the job may have failed because of a full disk, a quota or an inherited limit
    /// on file size. The job's result would then say nothing about the program. Even a valid output may
    /// be truncated.
    pub(super) fn check_disk_space(&self, job_failed: bool) -> Result<()> {
        let parent = self.workspace.path();
        let is_nearly_full = os::free_bytes(parent).is_some_and(|free| free < MIN_FREE_BYTES);
        let written = fs::symlink_metadata(&self.output).map_or(0, |output| output.len());
        // After a failed write, the file's size is a multiple of the sector size.
        let ends_at_sector = written > 0 && written.is_multiple_of(512);
        if !(job_failed || is_nearly_full || ends_at_sector) {
            return Ok(());
        }
        let probe = |mut file: File| {
            file.seek(SeekFrom::Start(written))?;
            file.write_all(&[1; PROBE_BYTES]).and(os::close(file))
        };
        // The file keeps its name until it is closed. Otherwise NFS need not send the data to the
        // server.
        let named =
            tempfile::NamedTempFile::new_in(parent).map(tempfile::NamedTempFile::into_parts);
        named.and_then(|(file, _name)| probe(file)).with_context(|| cannot_write(parent))
    }
}

/// Links `path` to `target`. If the system or the drive has no such links, this copies a file, or makes
/// a new folder with the same entries.
fn link(target: &Path, path: &Path, events: &dyn Events) -> io::Result<()> {
    // A solver and its tester may name the same file, so the link may exist already.
    if os::link(target, path).is_ok() || path.symlink_metadata().is_ok() {
        return Ok(());
    } else if !target.is_dir() {
        return fs::copy(target, path).map(drop);
    }
    let entries = Vec::from_iter(WalkDir::new(target).into_iter().flatten().take(MAX_ENTRIES + 1));
    if entries.len() > MAX_ENTRIES {
        events.emit(Event::FolderNotLinked(target));
        return Ok(());
    }
    entries.iter().try_for_each(|entry| {
        let path = path.join(entry.path().strip_prefix(target).map_err(io::Error::other)?);
        if entry.path().is_dir() { fs::create_dir(path) } else { link(entry.path(), &path, events) }
    })
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

impl Drop for JobFolder<'_> {
    fn drop(&mut self) {
        if self.has_no_processes {
            self.workspace.take_back(std::mem::take(&mut self.folder));
        } else {
            remove_tree(self.path());
        }
    }
}
