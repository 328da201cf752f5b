//! The console: Ctrl-C, its closing, and colours.

use std::io;
use std::os::windows::process::CommandExt;
use std::process::Command;

use windows_sys::Win32::System::Console::{
    CTRL_BREAK_EVENT, CTRL_C_EVENT, ENABLE_PROCESSED_OUTPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING,
    GetConsoleMode, GetStdHandle, STD_ERROR_HANDLE, STD_OUTPUT_HANDLE, SetConsoleCtrlHandler,
    SetConsoleMode,
};
use windows_sys::Win32::System::Diagnostics::Debug::{
    SEM_FAILCRITICALERRORS, SEM_NOGPFAULTERRORBOX, SEM_NOOPENFILEERRORBOX, SetErrorMode,
};
use windows_sys::Win32::System::Threading::CREATE_NEW_PROCESS_GROUP;
use windows_sys::core::BOOL;

use super::handles::succeeded;
use crate::interrupt::{self, Interruption};

/// The same exit status as on Unix after a second Ctrl-C.
const INTERRUPTED_STATUS: i32 = 130;

/// After this call, Ctrl-C, Ctrl-Break and closing the console make [`interrupt::check`] fail. A crash
/// or a missing DLL opens no dialog, in this process or in a child.
pub fn catch_interruptions() -> io::Result<()> {
    // SAFETY: the calls take no data pointers, and the handler is a plain function.
    unsafe {
        SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX | SEM_NOOPENFILEERRORBOX);
        // A launcher may have left Ctrl-C ignored.
        SetConsoleCtrlHandler(None, false.into());
        succeeded(SetConsoleCtrlHandler(Some(on_event), true.into()))
    }
}

/// Windows calls this handler on a separate thread.
extern "system" fn on_event(event: u32) -> BOOL {
    if ![CTRL_C_EVENT, CTRL_BREAK_EVENT].contains(&event) {
        interrupt::record(Interruption::HangUp);
        // Windows ends the process when this returns, or else after a few seconds. Blocking here leaves
        // those seconds for writing the log.
        loop {
            std::thread::park();
        }
    }
    if interrupt::record(Interruption::Deliberate) {
        std::process::exit(INTERRUPTED_STATUS);
    }
    true.into()
}

/// Gives the child its own process group, so that the console's Ctrl-C does not reach it.
pub fn detach(command: &mut Command) {
    command.creation_flags(CREATE_NEW_PROCESS_GROUP);
}

/// Runs `command` and exits with its status, because Windows cannot replace a process. Returns only if
/// the command cannot start.
pub fn replace_process(mut command: Command) -> io::Error {
    match command.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(1)),
        Err(error) => error,
    }
}

/// Enables the escape sequences for colours, and returns whether they work. They always work in a
/// terminal that is not a Windows console, such as Git Bash.
pub fn enable_colours() -> bool {
    [STD_OUTPUT_HANDLE, STD_ERROR_HANDLE].into_iter().all(|stream| {
        let (mut mode, wanted) = (0, ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
        // SAFETY: the pointer is valid for the one write, and a handle that is not a console only fails.
        unsafe {
            let console = GetStdHandle(stream);
            GetConsoleMode(console, &raw mut mode) == 0
                || SetConsoleMode(console, mode | wanted) != 0
        }
    })
}
