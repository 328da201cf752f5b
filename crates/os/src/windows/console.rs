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

/// As on Unix after a second Ctrl-C.
const INTERRUPTED_STATUS: i32 = 130;

/// From now on Ctrl-C, Ctrl-Break and the closing of the console fail [`interrupt::check`], and no crash
/// or missing DLL opens a dialog, here or in a child.
pub fn catch_interruptions() -> io::Result<()> {
    // SAFETY: no memory is involved, and the handler is a plain function.
    unsafe {
        SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX | SEM_NOOPENFILEERRORBOX);
        // A launcher may have left Ctrl-C ignored.
        SetConsoleCtrlHandler(None, false.into());
        succeeded(SetConsoleCtrlHandler(Some(on_event), true.into()))
    }
}

/// The system calls it on a thread of its own.
extern "system" fn on_event(event: u32) -> BOOL {
    if ![CTRL_C_EVENT, CTRL_BREAK_EVENT].contains(&event) {
        interrupt::note(Interruption::HangUp);
        // The process is ended once this returns, or else a few seconds later. Those go to the log.
        loop {
            std::thread::park();
        }
    }
    if interrupt::note(Interruption::Deliberate) {
        std::process::exit(INTERRUPTED_STATUS);
    }
    true.into()
}

/// Gives the child a process group of its own, out of reach of the console's Ctrl-C.
pub fn detach(command: &mut Command) {
    command.creation_flags(CREATE_NEW_PROCESS_GROUP);
}

/// Asks the console to understand the escape sequences for colours, and says whether it does. What passes
/// for a terminal and is no console, as that of Git Bash, always does.
pub fn enable_colours() -> bool {
    [STD_OUTPUT_HANDLE, STD_ERROR_HANDLE].into_iter().all(|stream| {
        let (mut mode, wanted) = (0, ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
        // SAFETY: the pointer is valid for the one write, and a handle that is no console's only fails.
        unsafe {
            let console = GetStdHandle(stream);
            GetConsoleMode(console, &raw mut mode) == 0
                || SetConsoleMode(console, mode | wanted) != 0
        }
    })
}
