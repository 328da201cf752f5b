//! Facts about this machine and its files.

use std::ffi::CString;
use std::fs::{File, Metadata};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::Path;

/// A positive value from sysconf(3).
pub(super) fn setting(name: libc::c_int) -> u64 {
    // SAFETY: no memory is involved.
    unsafe { libc::sysconf(name) }.max(1) as u64
}

pub(crate) fn memory_bytes() -> u64 {
    setting(libc::_SC_PHYS_PAGES) * setting(libc::_SC_PAGESIZE)
}

pub(crate) fn host_name() -> String {
    let mut name = [0u8; 256];
    // SAFETY: the pointer and the length describe `name`.
    unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len()) };
    String::from_utf8_lossy(name.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}

/// The room that an ordinary user has on the disk that holds `path`.
pub(crate) fn free_bytes(path: &Path) -> Option<u128> {
    let path = CString::new(path.as_os_str().as_bytes()).ok()?;
    // SAFETY: statvfs is plain data, valid when zeroed, and the path ends in a zero.
    unsafe {
        let mut disk: libc::statvfs = std::mem::zeroed();
        (libc::statvfs(path.as_ptr(), &mut disk) == 0)
            .then(|| u128::from(disk.f_bavail) * u128::from(disk.f_frsize))
    }
}

/// Whether `path` is a file that this user may run.
pub(crate) fn is_executable(path: &Path) -> bool {
    // SAFETY: the path ends in a zero.
    let allowed = |path: CString| unsafe { libc::access(path.as_ptr(), libc::X_OK) == 0 };
    path.is_file() && CString::new(path.as_os_str().as_bytes()).is_ok_and(allowed)
}

/// Whether a file has no other name through which it could change.
pub(crate) fn is_only_link(metadata: &Metadata) -> bool {
    metadata.nlink() == 1
}

/// Makes `link` a symbolic link to `target`.
pub(crate) fn link(target: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, link)
}

/// Opens `path` for reads that fail where they would wait.
pub(crate) fn open_without_waiting(path: &Path) -> io::Result<File> {
    File::options().read(true).custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY).open(path)
}

/// Lets the owner of a folder list it and change it.
pub(crate) fn open_to_owner(folder: &Path) -> io::Result<()> {
    std::fs::set_permissions(folder, std::fs::Permissions::from_mode(0o700))
}

/// Fails if the existing file at `path` would refuse a write. Changes nothing, and does not wait
/// for a pipe's reader.
pub(crate) fn check_writable(path: &Path) -> io::Result<()> {
    let mut file =
        File::options().append(true).custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY).open(path)?;
    io::Write::write(&mut file, &[]).map(drop)
}
