//! Whether a file is a program that this machine can start.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::store_stub;
use crate::syntax;

/// A running executable cannot be written to, but it can be renamed and replaced by another file.
pub const OWN_EXECUTABLE_IS_PINNED: bool = false;

/// What to do about a file that is not [executable](is_executable).
pub const HOW_TO_RUN: &str =
    "build it for Windows, or put its interpreter before it in the command";

/// The first bytes of every Windows executable.
const SIGNATURE: &[u8] = b"MZ";

/// A path that starts this executable.
pub fn own_executable() -> io::Result<PathBuf> {
    std::env::current_exe()
}

/// Whether `path` is a file that Windows may run, judged by its extension or else by its first bytes.
pub fn is_executable(path: &Path) -> bool {
    let has_signature = || start_of(path).is_some_and(|start| start.starts_with(SIGNATURE));
    path.is_file() && (syntax::has_program_extension(path) || has_signature())
}

/// Says why the system cannot start the executable file at `path`, if it cannot. An unreadable file may
/// still start, as the aliases of the Microsoft Store do.
pub fn check_format(path: &Path) -> Result<(), String> {
    if store_stub::is_python_stub(path) {
        return Err("it is only a shortcut to the Microsoft Store; install Python, \
                    or write `py` or the full path of an installed Python"
            .to_owned());
    }
    let start = start_of(path).filter(|_| !syntax::is_batch_file(path));
    let kind = match start.as_deref() {
        None => return Ok(()),
        Some(start) if start.starts_with(SIGNATURE) => return Ok(()),
        Some(b"\x7fELF") => "built for Linux",
        Some([0xcf | 0xce, 0xfa, 0xed, 0xfe]) => "built for macOS",
        Some(_) => "not in an executable format of this system",
    };
    Err(format!("it is {kind}; build it on this machine, or put the program that runs it first"))
}

fn start_of(path: &Path) -> Option<Vec<u8>> {
    let mut start = Vec::new();
    File::open(path).ok()?.take(4).read_to_end(&mut start).ok()?;
    Some(start)
}
