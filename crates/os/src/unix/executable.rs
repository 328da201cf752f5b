//! Whether a file is a program that this machine can start.

use std::ffi::{CString, OsStr};
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::children;

/// Enough for an ELF file's headers and the path of its loader.
const HEADER_BYTES: u64 = 4096;
/// The type of the ELF segment that names the loader.
const PT_INTERP: usize = 3;

/// What to do about a file that is not [executable](is_executable).
pub const HOW_TO_RUN: &str =
    "run `chmod +x` on it, or put its interpreter before it in the command";

/// Whether `path` is a file that this user may run.
pub fn is_executable(path: &Path) -> bool {
    path.is_file() && rustix::fs::access(path, rustix::fs::Access::EXEC_OK).is_ok()
}

/// Says why the system cannot start the executable file at `path`, if it cannot.
///
/// Running a job would not show the cause: a file of unknown format is passed to the shell, and a
/// missing interpreter looks like a missing program.
pub fn check_format(path: &Path) -> Result<(), String> {
    let Some(start) = header(path) else { return Ok(()) };
    if let Some(script) = start.strip_prefix(b"#!") {
        return check_interpreter(script.split(|&byte| byte == b'\n').next().unwrap_or_default());
    }
    let is_text = !start.iter().take(256).any(|&byte| byte == 0) && !start.starts_with(b"\x7fELF");
    if is_text {
        return Ok(());
    }
    let own = children::own_executable().ok().and_then(|image| header(&image)).unwrap_or_default();
    // A Mach-O file begins with its magic number and its processor type, unless it is a universal
    // binary.
    let is_mach_o =
        start.get(..8) == own.get(..8) || start.starts_with(b"\xca\xfe\xba\xbe\0\0\0\x02");
    if cfg!(target_os = "macos") && is_mach_o {
        return Ok(());
    }
    let is_native =
        |start: &[u8]| start.get(..6) == own.get(..6) && start.get(18..20) == own.get(18..20);
    match loader(&start).filter(|_| is_native(&start)) {
        Some(None) => Ok(()),
        Some(Some(loader)) if loader.exists() => Ok(()),
        Some(Some(loader)) => Err(format!(
            "it is built for another system and needs the missing loader {}; build it on this machine",
            loader.display()
        )),
        None => try_to_start(path, &start),
    }
}

fn header(path: &Path) -> Option<Vec<u8>> {
    let mut start = Vec::new();
    File::open(path).ok()?.take(HEADER_BYTES).read_to_end(&mut start).ok()?;
    Some(start)
}

fn check_interpreter(line: &[u8]) -> Result<(), String> {
    let line = String::from_utf8_lossy(line);
    if line.ends_with('\r') {
        return Err(
            "its #! line ends in a carriage return; save the file with LF line endings".to_owned()
        );
    }
    let is_on_path = |name: &str| {
        std::env::var_os("PATH").is_none_or(|path| {
            std::env::split_paths(&path).any(|folder| is_executable(&folder.join(name)))
        })
    };
    match Vec::from_iter(line.split_whitespace())[..] {
        [first, ..] if first.starts_with('/') && !is_executable(Path::new(first)) => {
            Err(format!("its interpreter {first} is missing; install it, or correct the #! line"))
        }
        [first, name] if first.ends_with("/env") && !name.starts_with('-') && !is_on_path(name) => {
            Err(format!(
                "its interpreter {name} is not on the PATH; install it, or correct the #! line"
            ))
        }
        _ => Ok(()),
    }
}

/// The loader that a 64-bit little-endian ELF executable names, or `Some(None)` if it needs no loader.
/// `None` for any other file.
fn loader(start: &[u8]) -> Option<Option<&Path>> {
    let number = |offset: usize, bytes: usize| {
        let digits = start.get(offset..offset.checked_add(bytes)?)?.iter().rev();
        Some(digits.fold(0_usize, |value, &byte| value << 8 | usize::from(byte)))
    };
    if !start.starts_with(b"\x7fELF\x02\x01") {
        return None;
    }
    let (table, entry_size, entries) = (number(32, 8)?, number(54, 2)?, number(56, 2)?);
    for entry in 0..entries {
        let offset = table.checked_add(entry * entry_size)?;
        if number(offset, 4)? == PT_INTERP {
            let name = start.get(number(offset + 8, 8)?..)?;
            let name = &name[..name.iter().position(|&byte| byte == 0)?];
            return Some(Some(Path::new(OsStr::from_bytes(name))));
        }
    }
    (entries > 0).then_some(None)
}

/// An emulator or WSL may be able to run a file for another system. The only way to know is to try.
fn try_to_start(path: &Path, start: &[u8]) -> Result<(), String> {
    match spawn_without_shell(path) {
        Ok(mut child) => {
            let _ = child.kill().and_then(|()| child.wait());
            Ok(())
        }
        Err(error)
            if error.raw_os_error() == Some(libc::ENOEXEC)
                || error.kind() == ErrorKind::NotFound =>
        {
            let kind = match start {
                [b'M', b'Z', ..] => "built for Windows",
                [0xcf | 0xce, 0xfa, 0xed, 0xfe, ..] | [0xca, 0xfe, 0xba, 0xbe, ..] => {
                    "built for macOS, or is a Java class"
                }
                [0x7f, b'E', b'L', b'F', ..] => "built for another processor or system, or damaged",
                _ => "not in an executable format of this system",
            };
            Err(format!(
                "it is {kind}; build it on this machine, or put the program that runs it first"
            ))
        }
        Err(error) => Err(error.to_string()),
    }
}

/// The standard library starts a program with `posix_spawnp` or `execvp`. If the file's format is
/// unknown, those may start a shell on it and report success, as both do on macOS. `execv` never does.
fn spawn_without_shell(path: &Path) -> io::Result<Child> {
    let file = CString::new(path.as_os_str().as_bytes())?;
    let mut command = Command::new(path);
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    // SAFETY: the child only makes one system call, whose string and list are null-terminated.
    unsafe {
        command.pre_exec(move || {
            libc::execv(file.as_ptr(), [file.as_ptr(), std::ptr::null()].as_ptr());
            Err(io::Error::last_os_error())
        })
    };
    command.spawn()
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    #[test]
    fn a_file_that_only_a_shell_could_run_is_not_started() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("script");
        // Another process writes the file. If this one had it open while another test forked, it would
        // be busy (ETXTBSY).
        assert!(
            Command::new("sh")
                .args(["-c", r#"echo true >"$0""#])
                .arg(&path)
                .status()
                .unwrap()
                .success()
        );
        std::fs::set_permissions(&path, PermissionsExt::from_mode(0o755)).unwrap();
        let refusal = spawn_without_shell(&path).unwrap_err();
        assert_eq!(refusal.raw_os_error(), Some(libc::ENOEXEC));
        assert!(spawn_without_shell(Path::new("/bin/sh")).unwrap().wait().unwrap().success());
    }
}
