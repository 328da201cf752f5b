//! What the standard library does not offer for files.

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

/// A rename is tried again after each of these pauses, which come to about five seconds.
const PAUSES_MS: [u64; 14] = [1, 2, 5, 10, 20, 50, 100, 200, 300, 500, 700, 1000, 1000, 1000];

/// Changes whenever a file is written or replaced, and costs no read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileStamp([u32; 6]);

impl FileStamp {
    /// Absent if there is no such file.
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

/// Equal for two looks at a file or a folder while it is the same one, with the same attributes and as many
/// names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileIdentity([u32; 5]);

impl FileIdentity {
    /// Of a link itself.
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

    /// How many names the file has.
    pub fn link_count(&self) -> u64 {
        self.0[0].into()
    }
}

/// Asks for no access, so that it gets in no other process's way.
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

/// Waits until the disk has the contents of `file`, where its file system can say.
pub fn sync_file(file: &File) -> io::Result<()> {
    match file.sync_data() {
        Err(error) if is_among(&error, &[ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED]) => Ok(()),
        result => result,
    }
}

/// Waits until the disk has the names in `folder`, where its file system can say. Many cannot, each with an
/// error of its own.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    let opened = File::options().write(true).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(folder);
    let _ = opened.and_then(|folder| folder.sync_all());
    Ok(())
}

/// No cluster's task writes into a folder here.
pub fn refresh_folder(_: &Path) {}

/// Waits until the disk has the contents of `files`.
pub fn sync_all(files: &[&Path]) -> io::Result<()> {
    files.iter().try_for_each(|file| sync_file(&File::options().write(true).open(file)?))
}

/// The room that this user has on the disk that holds the folder `path`.
pub fn free_bytes(path: &Path) -> Option<u128> {
    // The path of a network share must end in a backslash.
    let (folder, mut free) = (wide(path.join("")).ok()?, 0);
    // SAFETY: the text ends with a zero, the one pointer is valid for a write, and the others may be null.
    let answer =
        unsafe { GetDiskFreeSpaceExW(folder.as_ptr(), &raw mut free, null_mut(), null_mut()) };
    succeeded(answer).ok().map(|()| free.into())
}

/// Gives `from` the name `to`, in one step even if a file has that name. Waits while a virus scanner, an
/// indexer or a reader holds either.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    for pause in PAUSES_MS {
        match fs::rename(from, to) {
            Err(error) if is_held(&error) => std::thread::sleep(Duration::from_millis(pause)),
            result => return result,
        }
    }
    fs::rename(from, to)
}

/// Whether `error` may say only that another process has the file open.
pub fn is_held(error: &io::Error) -> bool {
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

/// A symbolic link needs a right that few users have.
pub const HAS_SYMBOLIC_LINKS: bool = false;

/// Makes `link` a junction to the folder `target`, or a second name of the file. Only NTFS and ReFS have
/// either, and a second name must be on the same drive.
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

/// Opens the plain file at `path`, whose reads never wait.
pub fn open_without_waiting(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Lets a folder that is marked read-only be removed.
pub fn open_to_owner(folder: &Path) -> io::Result<()> {
    let mut permissions = folder.metadata()?.permissions();
    #[expect(clippy::permissions_set_readonly_false, reason = "it only clears the mark here")]
    permissions.set_readonly(false);
    fs::set_permissions(folder, permissions)
}

/// Whoever may read a file here may start it.
pub fn make_executable(_: &Path) -> io::Result<()> {
    Ok(())
}

/// Fails if the existing file at `path` would refuse a write. Changes nothing.
pub fn check_writable(path: &Path) -> io::Result<()> {
    File::options().append(true).open(path).map(drop)
}
