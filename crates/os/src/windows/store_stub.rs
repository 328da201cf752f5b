//! The `python.exe` and `python3.exe` that Windows has before Python is installed.
//!
//! They only advertise the Microsoft Store. Like the real Python from the Store, they are *app execution
//! aliases*: empty files whose reparse data names the program to start.

use std::fs::File;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use std::ptr::{null, null_mut};

use windows_sys::Win32::Storage::FileSystem::{
    FILE_FLAG_OPEN_REPARSE_POINT, MAXIMUM_REPARSE_DATA_BUFFER_SIZE,
};
use windows_sys::Win32::System::IO::DeviceIoControl;

use super::handles::succeeded;

/// Defined here, because its module in `windows-sys` is large and would slow down the build.
const FSCTL_GET_REPARSE_POINT: u32 = 0x0009_00a8;
const STUB_PROGRAM: &str = r"\AppInstallerPythonRedirector.exe";

pub(super) fn is_python_stub(path: &Path) -> bool {
    reparse_data(path).is_some_and(|data| names_stub(&data))
}

/// The layout of an alias's data is not documented, so all of it is searched as text.
fn names_stub(data: &[u16]) -> bool {
    String::from_utf16_lossy(data).contains(STUB_PROGRAM)
}

/// `None` for an ordinary file.
fn reparse_data(path: &Path) -> Option<Vec<u16>> {
    let file = File::options()
        .access_mode(0)
        .custom_flags(FILE_FLAG_OPEN_REPARSE_POINT)
        .open(path)
        .ok()?;
    let mut data = vec![0_u16; MAXIMUM_REPARSE_DATA_BUFFER_SIZE as usize / size_of::<u16>()];
    let mut bytes = 0;
    // SAFETY: the handle is open, `data` has the size that is given, and the call takes no input.
    let status = unsafe {
        DeviceIoControl(
            file.as_raw_handle(),
            FSCTL_GET_REPARSE_POINT,
            null(),
            0,
            data.as_mut_ptr().cast(),
            MAXIMUM_REPARSE_DATA_BUFFER_SIZE,
            &raw mut bytes,
            null_mut(),
        )
    };
    data.truncate(bytes as usize / size_of::<u16>());
    succeeded(status).ok().map(|()| data)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_alias_of_the_store_s_installer_is_a_stub() {
        let alias = |program: &str| {
            let texts = format!("Package\0Package!App\0C:\\WindowsApps\\Package\\{program}\0");
            Vec::from_iter([0x1b, 0x8000, 0xd800, 0, 3, 0].into_iter().chain(texts.encode_utf16()))
        };
        assert!(names_stub(&alias("AppInstallerPythonRedirector.exe")));
        assert!(!names_stub(&alias("python3.13.exe")));
        assert!(!is_python_stub(&std::env::current_exe().unwrap()));
    }
}
