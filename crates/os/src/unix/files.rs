//! File operations that the standard library does not offer.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::fd::{AsRawFd, IntoRawFd};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::Path;

/// Changes whenever a file is written or replaced. Getting it does not read the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileStamp {
    inode: u64,
    size: u64,
    modified: (i64, i64),
}

impl FileStamp {
    /// `None` if there is no such file.
    pub fn of(path: &Path) -> Option<Self> {
        let file = fs::metadata(path).ok()?;
        Some(Self {
            inode: file.ino(),
            size: file.len(),
            modified: (file.mtime(), file.mtime_nsec()),
        })
    }
}

/// Stays equal while a path leads to the same file or folder, with the same owner, permissions and
/// number of hard links.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileIdentity([u64; 6]);

impl FileIdentity {
    /// Does not follow a symbolic link.
    pub fn of(path: &Path) -> io::Result<Self> {
        let file = path.symlink_metadata()?;
        let [mode, user, group] = [file.mode(), file.uid(), file.gid()].map(u64::from);
        Ok(Self([file.nlink(), file.dev(), file.ino(), mode, user, group]))
    }

    /// The number of hard links to the file.
    pub fn link_count(&self) -> u64 {
        self.0[0]
    }
}

/// Closes `file` and reports the error that dropping it would hide. NFS reports a full disk or an
/// exceeded quota only on close.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor is ours, and is not used again.
    if unsafe { libc::close(file.into_raw_fd()) } == 0 {
        Ok(())
    } else {
        Err(io::Error::last_os_error())
    }
}

/// Waits until the contents of `file` are on disk, if its file system supports that.
pub fn sync_file(file: &File) -> io::Result<()> {
    or_plain_sync(file.sync_data(), file)
}

/// Waits until the entries of `folder` are on disk, if its file system supports that.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    let synced = File::open(folder).and_then(|folder| or_plain_sync(folder.sync_all(), &folder));
    match synced {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(()),
        // Some systems sync only what is open for writing, which a folder cannot be.
        Err(error) if error.raw_os_error() == Some(libc::EBADF) => Ok(()),
        result => result,
    }
}

/// On macOS the standard library syncs with `F_FULLFSYNC`. A file system that refuses it may still
/// support `fsync`.
fn or_plain_sync(synced: io::Result<()>, file: &File) -> io::Result<()> {
    match synced {
        Err(error) if is_unsupported(&error) => plain_sync(file),
        result => result,
    }
}

fn plain_sync(file: &File) -> io::Result<()> {
    // SAFETY: the descriptor is open.
    let status = unsafe { libc::fsync(file.as_raw_fd()) };
    ignore_unsupported(if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) })
}

/// External drives, network shares and the shared folders of virtual machines lack some operations, and
/// party-bench must still work there.
fn ignore_unsupported(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

/// Each file system has its own way to say that it lacks an operation.
fn is_unsupported(error: &io::Error) -> bool {
    let codes = [libc::EINVAL, libc::ENOSYS, libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOTTY];
    error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

/// Makes a file that another machine has put into `folder` visible here. NFS caches "no such file" for
/// up to a minute, unless the folder is opened again.
pub fn refresh_folder(folder: &Path) {
    let _ = fs::read_dir(folder);
}

/// Waits until the contents of `files` are on disk. They must be on one file system.
pub fn sync_all(files: &[&Path]) -> io::Result<()> {
    /// For more files than this, syncing the entire file system is faster than syncing each file.
    #[cfg(target_os = "linux")]
    const MAX_SEPARATE_SYNCS: usize = 64;
    #[cfg(target_os = "linux")]
    if files.len() > MAX_SEPARATE_SYNCS {
        return ignore_unsupported(
            rustix::fs::syncfs(File::open(files[0])?).map_err(io::Error::from),
        );
    }
    for (file, remaining) in files.iter().zip((0..files.len()).rev()) {
        let file = File::options().write(true).open(file)?;
        // On macOS a full sync flushes the drive's entire cache. That is slow, and needed only once.
        if cfg!(target_os = "macos") && remaining > 0 {
            plain_sync(&file)?;
        } else {
            sync_file(&file)?;
        }
    }
    Ok(())
}

/// The disk space that is available to an ordinary user on the disk that holds `path`.
pub fn free_bytes(path: &Path) -> Option<u128> {
    rustix::fs::statvfs(path).ok().map(|disk| u128::from(disk.f_bavail) * u128::from(disk.f_frsize))
}

/// Whether `error` means only that another process has the file open. On Unix that is never an error.
pub fn is_in_use_error(_: &io::Error) -> bool {
    false
}

/// Renames `from` to `to` atomically, even if `to` exists.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

/// Whether [`link`] works for any file or folder, needs no privilege and leaves its target unchanged.
pub const HAS_SYMBOLIC_LINKS: bool = true;

/// Makes `link` a symbolic link to `target`.
pub fn link(target: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, link)
}

/// Opens `path` for non-blocking reads.
pub fn open_nonblocking(path: &Path) -> io::Result<File> {
    File::options().read(true).custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY).open(path)
}

/// Lets the owner of a folder list it and change it.
pub fn grant_owner_access(folder: &Path) -> io::Result<()> {
    fs::set_permissions(folder, fs::Permissions::from_mode(0o700))
}

/// Makes a file executable for everyone who may read it, if its file system has permissions.
pub fn make_executable(file: &Path) -> io::Result<()> {
    let mode = fs::metadata(file)?.mode();
    match fs::set_permissions(file, fs::Permissions::from_mode(mode | (mode & 0o444) >> 2)) {
        // On a FAT drive, only the options of the mount decide the permissions.
        Err(error) if error.raw_os_error() == Some(libc::EPERM) => Ok(()),
        result => ignore_unsupported(result),
    }
}

/// Fails if the existing file at `path` would refuse a write. Changes nothing, and does not wait
/// for a pipe's reader.
pub fn check_writable(path: &Path) -> io::Result<()> {
    let mut file =
        File::options().append(true).custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY).open(path)?;
    io::Write::write(&mut file, &[]).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sync_fails_only_if_data_may_be_lost() {
        let file = tempfile::tempfile().unwrap();
        let after = |code| or_plain_sync(Err(io::Error::from_raw_os_error(code)), &file).is_ok();
        let refusals = [libc::ENOTTY, libc::ENOTSUP, libc::EOPNOTSUPP, libc::EINVAL, libc::ENOSYS];
        assert_eq!(refusals.map(after), [true; 5]);
        assert_eq!([libc::EIO, libc::ENOSPC, libc::EDQUOT].map(after), [false; 3]);
    }
}
