//! Handles, strings and errors in the forms that the Windows API uses.

use std::ffi::OsStr;
use std::io;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::io::{AsRawHandle, BorrowedHandle, FromRawHandle, OwnedHandle};
use std::time::Duration;

use windows_sys::Win32::Foundation::{
    DUPLICATE_SAME_ACCESS, DuplicateHandle, HANDLE, WAIT_OBJECT_0,
};
use windows_sys::Win32::System::Threading::{
    GetCurrentProcess, OpenProcess, WaitForMultipleObjects,
};
use windows_sys::core::BOOL;

/// The result of a call that returns zero when it fails.
pub(super) fn succeeded(status: BOOL) -> io::Result<()> {
    if status == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// The result of a call that returns null when it fails.
///
/// # Safety
/// Nothing else may own `handle`.
pub(super) unsafe fn owned(handle: HANDLE) -> io::Result<OwnedHandle> {
    succeeded((!handle.is_null()).into())?;
    // SAFETY: the handle is open, and the caller transfers its ownership.
    Ok(unsafe { OwnedHandle::from_raw_handle(handle) })
}

/// `text` as null-terminated UTF-16. Fails if `text` contains a null character.
pub(super) fn wide(text: impl AsRef<OsStr>) -> io::Result<Vec<u16>> {
    let mut units = Vec::from_iter(text.as_ref().encode_wide());
    if units.contains(&0) {
        return Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            "a path, argument or environment variable contains a null character",
        ));
    }
    units.push(0);
    Ok(units)
}

pub(super) fn open_process(id: u32, rights: u32) -> io::Result<OwnedHandle> {
    // SAFETY: the call takes no pointers, and the handle is new.
    unsafe { owned(OpenProcess(rights, 0, id)) }
}

/// A copy of `handle` that a child can inherit.
pub(super) fn inheritable(handle: &OwnedHandle) -> io::Result<OwnedHandle> {
    duplicate(None, handle.as_raw_handle(), true)
}

/// Duplicates into this process the handle that has the value `handle` in `process`.
pub(super) fn taken_from(process: BorrowedHandle<'_>, handle: usize) -> io::Result<OwnedHandle> {
    duplicate(Some(process), std::ptr::without_provenance_mut(handle), false)
}

fn duplicate(
    process: Option<BorrowedHandle<'_>>,
    handle: HANDLE,
    is_inheritable: bool,
) -> io::Result<OwnedHandle> {
    let mut copy = std::ptr::null_mut();
    // SAFETY: the pointer is valid for the one write, the copy is new, and an invalid handle only gives
    // an error.
    unsafe {
        let ours = GetCurrentProcess();
        let source = process.map_or(ours, |process| process.as_raw_handle());
        succeeded(DuplicateHandle(
            source,
            handle,
            ours,
            &raw mut copy,
            0,
            is_inheritable.into(),
            DUPLICATE_SAME_ACCESS,
        ))?;
        owned(copy)
    }
}

/// Waits until one of `objects` is signalled or `timeout` passes. A process is signalled when it ends.
/// Returns the index of the first signalled object.
pub(super) fn wait_for_any(objects: &[BorrowedHandle<'_>], timeout: Duration) -> Option<usize> {
    let (count, milliseconds) = (objects.len() as u32, timeout.as_millis() as u32);
    // SAFETY: the list has `count` handles, which are open and have the layout of raw handles.
    let status = unsafe { WaitForMultipleObjects(count, objects.as_ptr().cast(), 0, milliseconds) };
    Some(status.wrapping_sub(WAIT_OBJECT_0) as usize).filter(|&index| index < objects.len())
}
