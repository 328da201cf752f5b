//! The exit codes with which Windows ends a process.

use windows_sys::Win32::Foundation as codes;

use crate::command::Exit;

/// The exception codes that the runtimes of Microsoft's C++, GCC and .NET use for a `throw`.
const THROWN: [u32; 3] = [0xE06D_7363, 0x2047_4343, 0xE043_4352];

/// Interprets an exit code. A small negative number is the program's own status, as from `return -1`.
pub(super) fn exit(code: u32) -> Exit {
    let is_exception = code >> 28 == 0xC || meaning(code.cast_signed()).is_some();
    if is_exception { Exit::Signal(code.cast_signed()) } else { Exit::Status(code.cast_signed()) }
}

fn meaning(code: i32) -> Option<&'static str> {
    Some(match code {
        codes::STATUS_ACCESS_VIOLATION => "access violation",
        codes::STATUS_STACK_OVERFLOW => "stack overflow",
        codes::STATUS_INTEGER_DIVIDE_BY_ZERO => "division by zero",
        codes::STATUS_INTEGER_OVERFLOW => "integer overflow",
        codes::STATUS_ILLEGAL_INSTRUCTION => "illegal instruction",
        codes::STATUS_PRIVILEGED_INSTRUCTION => "privileged instruction",
        codes::STATUS_BREAKPOINT => "breakpoint",
        codes::STATUS_HEAP_CORRUPTION => "heap corruption",
        // Every runtime uses this code to abort.
        codes::STATUS_STACK_BUFFER_OVERRUN => "abort, or a buffer overrun",
        codes::STATUS_NO_MEMORY => "out of memory",
        codes::STATUS_DLL_NOT_FOUND => "a DLL that it needs is not on the PATH",
        codes::STATUS_ENTRYPOINT_NOT_FOUND => "a DLL on the PATH is not the version that it needs",
        codes::STATUS_INVALID_IMAGE_FORMAT => "a DLL on the PATH is for another processor",
        codes::STATUS_DLL_INIT_FAILED => "a DLL failed to start",
        codes::STATUS_CONTROL_C_EXIT => "Ctrl-C",
        _ if THROWN.contains(&code.cast_unsigned()) => "uncaught exception",
        _ => return None,
    })
}

/// Such as `exception 0xC00000FD (stack overflow)`.
pub fn signal_name(code: i32) -> String {
    let meaning = meaning(code).map(|meaning| format!(" ({meaning})")).unwrap_or_default();
    format!("exception {code:#010X}{meaning}")
}

/// Whether a command ended as it does on Ctrl-Break, or when its console is closed.
pub fn was_killed_externally(exit: &Exit) -> bool {
    *exit == Exit::Signal(codes::STATUS_CONTROL_C_EXIT)
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_exception_is_named_and_a_program_s_own_code_is_a_status() {
        for (code, words) in [
            (3, "exited with status 3"),
            (u32::MAX, "exited with status -1"),
            (0xC000_00FD, "was killed by exception 0xC00000FD (stack overflow)"),
            (0xC000_1234, "was killed by exception 0xC0001234"),
            (0xE06D_7363, "was killed by exception 0xE06D7363 (uncaught exception)"),
        ] {
            assert_eq!(super::exit(code).to_string(), words);
        }
    }
}
