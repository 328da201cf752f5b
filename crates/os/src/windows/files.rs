//! File operations that the standard library does not offer.

use std::fs::{self, File};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsRawHandle, IntoRawHandle};
use std::path::Path;
use std::ptr::null_mut;
use std::time::Duration;

use windows_sys::Win32::Foundation::{
    CloseHandle, ERROR_ACCESS_DENIED, ERROR_INVALID_FUNCTION, ERROR_LOCK_VIOLATION,
    ERROR_NOT_SUPPORTED, ERROR_SHARING_VIOLATION, ERROR_USER_MAPPED_FILE,
};
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_ATTRIBUTE_ARCHIVE, FILE_FLAG_BACKUP_SEMANTICS,
    FILE_FLAG_OPEN_REPARSE_POINT, GetDiskFreeSpaceExW, GetFileInformationByHandle,
};

use super::handles::{succeeded, wide};

/// A rename is retried after each of these pauses, which add up to about five seconds.
const PAUSES_MS: [u64; 14] = [1, 2, 5, 10, 20, 50, 100, 200, 300, 500, 700, 1000, 1000, 1000];

/// Changes whenever a file is written or replaced. Getting it does not read the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileStamp([u32; 6]);

impl FileStamp {
    /// `None` if there is no such file.
    pub fn of(path: &Path) -> Option<Self> {
        let file = information(path, 0).ok()?;
        Some(Self([
            file.nFileIndexHigh,
            file.nFileIndexLow,
            file.nFileSizeHigh,
            file.nFileSizeLow,
            file.ftLastWriteTime.dwHighDateTime,
            file.ftLastWriteTime.dwLowDateTime,
        ]))
    }
}

/// Stays equal while a path leads to the same file or folder, with the same attributes and number of
/// hard links.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileIdentity([u32; 5]);

impl FileIdentity {
    /// Does not follow a link.
    pub fn of(path: &Path) -> io::Result<Self> {
        let file = information(path, FILE_FLAG_OPEN_REPARSE_POINT)?;
        Ok(Self([
            file.nNumberOfLinks,
            file.dwVolumeSerialNumber,
            file.nFileIndexHigh,
            file.nFileIndexLow,
            file.dwFileAttributes & !FILE_ATTRIBUTE_ARCHIVE,
        ]))
    }

    /// The number of hard links to the file.
    pub fn link_count(&self) -> u64 {
        self.0[0].into()
    }
}

/// Opens the file with no access rights, so that it blocks no other process.
fn information(path: &Path, flags: u32) -> io::Result<BY_HANDLE_FILE_INFORMATION> {
    let file = File::options()
        .access_mode(0)
        .custom_flags(FILE_FLAG_BACKUP_SEMANTICS | flags)
        .open(path)?;
    let mut information = BY_HANDLE_FILE_INFORMATION::default();
    // SAFETY: the handle is open, and the pointer is valid for the one write.
    succeeded(unsafe { GetFileInformationByHandle(file.as_raw_handle(), &raw mut information) })?;
    Ok(information)
}

/// Closes `file` and reports the error that dropping it would hide.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the handle is ours, and is not used again.
    succeeded(unsafe { CloseHandle(file.into_raw_handle()) })
}

/// Waits until the contents of `file` are on disk, if its file system supports that.
pub fn sync_file(file: &File) -> io::Result<()> {
    match file.sync_data() {
        Err(error) if is_among(&error, &[ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED]) => Ok(()),
        result => result,
    }
}

/// Waits until the entries of `folder` are on disk. Errors are ignored, because many file systems do not
/// support this and each reports a different error.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    let opened = File::options().write(true).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(folder);
    let _ = opened.and_then(|folder| folder.sync_all());
    Ok(())
}

/// Does nothing, because no cluster's task writes into a folder on Windows.
pub fn refresh_folder(_: &Path) {}

/// Waits until the contents of `files` are on disk.
pub fn sync_all(files: &[&Path]) -> io::Result<()> {
    files.iter().try_for_each(|file| sync_file(&File::options().write(true).open(file)?))
}

/// The disk space that is available to this user on the disk that holds the folder `path`.
pub fn free_bytes(path: &Path) -> Option<u128> {
    // The path of a network share must end in a backslash.
    let (folder, mut free) = (wide(path.join("")).ok()?, 0);
    // SAFETY: the string is null-terminated, `free` is valid for a write, and the other pointers may be
    // null.
    let status =
        unsafe { GetDiskFreeSpaceExW(folder.as_ptr(), &raw mut free, null_mut(), null_mut()) };
    succeeded(status).ok().map(|()| free.into())
}

/// Renames `from` to `to` atomically, even if `to` exists. Waits while a virus scanner, an indexer or a
/// reader has either file open.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    for pause in PAUSES_MS {
        match fs::rename(from, to) {
            Err(error) if is_in_use_error(&error) => {
                std::thread::sleep(Duration::from_millis(pause))
            }
            result => return result,
        }
    }
    fs::rename(from, to)
}

/// Whether `error` may mean only that another process has the file open.
pub fn is_in_use_error(error: &io::Error) -> bool {
    let codes = [
        ERROR_ACCESS_DENIED,
        ERROR_SHARING_VIOLATION,
        ERROR_LOCK_VIOLATION,
        ERROR_USER_MAPPED_FILE,
    ];
    is_among(error, &codes)
}

fn is_among(error: &io::Error, codes: &[u32]) -> bool {
    error.raw_os_error().is_some_and(|code| codes.contains(&code.cast_unsigned()))
}

/// A symbolic link needs a privilege that few users have.
pub const HAS_SYMBOLIC_LINKS: bool = false;

/// Makes `link` a junction if `target` is a folder, and otherwise a hard link. Only NTFS and ReFS
/// support these, and a hard link must be on the same drive as its target.
pub fn link(target: &Path, link: &Path) -> io::Result<()> {
    if !target.is_dir() {
        return fs::hard_link(target, link);
    }
    // A junction begins as an empty folder.
    junction::create(target, link).inspect_err(|error| {
        if error.kind() != io::ErrorKind::AlreadyExists {
            let _ = fs::remove_dir(link);
        }
    })
}

/// Opens the regular file at `path`. Reads from such a file never block.
pub fn open_nonblocking(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Lets a folder that is marked read-only be removed.
pub fn grant_owner_access(folder: &Path) -> io::Result<()> {
    let mut permissions = folder.metadata()?.permissions();
    #[expect(clippy::permissions_set_readonly_false, reason = "on Windows it only clears a flag")]
    permissions.set_readonly(false);
    fs::set_permissions(folder, permissions)
}

/// Does nothing, because on Windows everyone who may read a file may start it.
pub fn make_executable(_: &Path) -> io::Result<()> {
    Ok(())
}

/// Fails if the existing file at `path` would refuse a write. Changes nothing.
pub fn check_writable(path: &Path) -> io::Result<()> {
    File::options().append(true).open(path).map(drop)
}
