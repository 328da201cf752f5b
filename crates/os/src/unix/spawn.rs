//! Starting a guard's commands.
//!
//! The standard library can set a child's limits only after a fork, and then runs enough code in the
//! child to page in much of this executable. That would be a third of the cost of a quick job. This
//! module prepares everything first, so that the child makes only system calls.

use std::ffi::{CString, OsStr, OsString, c_char, c_int, c_void};
use std::io::{self, PipeWriter, Read};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;

use rustix::io::Errno;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::machine;
use crate::command::Limits;

/// The stack size if the memory limit is too high to use as the stack size. The C library reserves this
/// much for each thread, and the system refuses a reservation close to the machine's total memory.
const FALLBACK_STACK_BYTES: u64 = 1 << 30;
/// The size of the stack that the child uses until its program starts.
#[cfg(target_os = "linux")]
const INITIAL_STACK_BYTES: usize = 64 << 10;
/// Runs a script that names no interpreter, as a shell would.
const SHELL: &std::ffi::CStr = c"/bin/sh";

/// Environment variables in the form that a process gets: `NAME=VALUE`.
pub(super) struct Environment(Vec<CString>);

impl Environment {
    pub(super) fn new<'a>(
        variables: impl IntoIterator<Item = (&'a OsStr, &'a OsStr)>,
    ) -> io::Result<Self> {
        let entry = |(name, value): (&OsStr, &OsStr)| {
            CString::new([name.as_bytes(), b"=", value.as_bytes()].concat())
        };
        Ok(Self(variables.into_iter().map(entry).collect::<Result<_, _>>()?))
    }

    pub(super) fn of(variables: &[(OsString, OsString)]) -> io::Result<Self> {
        Self::new(variables.iter().map(|(name, value)| (&**name, &**value)))
    }

    /// These variables with `changes` applied. If a name is changed twice, the later change counts.
    fn with<'a>(&'a self, changes: &'a Self) -> impl Iterator<Item = &'a CString> {
        let is_set_in = |entry: &CString, later: &[CString]| {
            let name = entry.as_bytes().split_inclusive(|&byte| byte == b'=').next();
            later.iter().any(|other| name.is_some_and(|name| other.as_bytes().starts_with(name)))
        };
        let changed = changes.0.iter().zip(1..);
        let changed = changed.filter(move |&(entry, next)| !is_set_in(entry, &changes.0[next..]));
        let kept = self.0.iter().filter(move |entry| !is_set_in(entry, &changes.0));
        kept.chain(changed.map(|(entry, _)| entry))
    }
}

/// Everything that a new process is given.
pub(super) struct SpawnRequest<'a> {
    pub(super) executable: &'a OsStr,
    /// The name that the program sees as its own, then its arguments.
    pub(super) words: Vec<&'a OsString>,
    pub(super) folder: &'a OsStr,
    /// The inherited variables, and the variables that override them.
    pub(super) environment: [&'a Environment; 2],
    /// The child's stdin, stdout and stderr. None of them is one of this process's standard streams.
    pub(super) streams: [OwnedFd; 3],
    pub(super) limits: Option<Limits>,
}

/// A [`SpawnRequest`] in the form that the system calls take.
struct PreparedSpawn<'a> {
    executable: CString,
    /// Ends with a null pointer, like the next two fields.
    words: Vec<*const c_char>,
    words_for_shell: Vec<*const c_char>,
    environment: Vec<*const c_char>,
    folder: CString,
    streams: &'a [OwnedFd; 3],
    limits: Vec<(Resource, Rlimit)>,
    /// The child writes its errno here if it fails. The pipe closes automatically when the program
    /// starts.
    error_writer: PipeWriter,
}

impl SpawnRequest<'_> {
    /// Returns the id of the child, which leads its own process group.
    pub(super) fn start(self) -> io::Result<i32> {
        let text = |text: &OsStr| CString::new(text.as_bytes());
        let words = self.words.iter().map(|word| text(word)).collect::<Result<Vec<_>, _>>()?;
        let executable = text(self.executable)?;
        let list = |entries: &mut dyn Iterator<Item = &CString>| {
            Vec::from_iter(entries.map(|entry| entry.as_ptr()).chain([std::ptr::null()]))
        };
        let mut words_for_shell = list(&mut [&executable].into_iter().chain(words.iter().skip(1)));
        words_for_shell.insert(0, SHELL.as_ptr());
        let (mut error_reader, error_writer) = io::pipe()?;
        let prepared = PreparedSpawn {
            executable,
            words: list(&mut words.iter()),
            words_for_shell,
            environment: list(&mut self.environment[0].with(self.environment[1])),
            folder: text(self.folder)?,
            streams: &self.streams,
            limits: self.limits.as_ref().map(soft_limits).unwrap_or_default(),
            error_writer,
        };
        let is_memory_measured = self.limits.is_some_and(|limits| limits.memory_mb < u64::MAX);
        let id = fork_child(&prepared, is_memory_measured)?;
        drop(prepared);
        let mut errno = [0; 4];
        if error_reader.read_exact(&mut errno).is_err() {
            return Ok(id);
        }
        let child = rustix::process::Pid::from_raw(id);
        while rustix::process::waitpid(child, rustix::process::WaitOptions::empty()).err()
            == Some(Errno::INTR)
        {}
        Err(io::Error::from_raw_os_error(i32::from_ne_bytes(errno)))
    }
}

/// Starts [`in_child`]. A child that shares our memory starts much faster than a child with a copy, but
/// it inherits our entire peak memory. So the child gets a copy if `is_memory_measured`.
#[cfg(target_os = "linux")]
fn fork_child(prepared: &PreparedSpawn<'_>, is_memory_measured: bool) -> io::Result<i32> {
    let mut stack = Vec::<u128>::with_capacity(INITIAL_STACK_BYTES / size_of::<u128>());
    let top = stack.spare_capacity_mut().as_mut_ptr_range().end;
    let flags =
        libc::CLONE_VFORK | libc::SIGCHLD | if is_memory_measured { 0 } else { libc::CLONE_VM };
    // SAFETY: a guard has one thread, which is suspended until the child has started its program or
    // ended. So the stack and `prepared` outlive their use. Apart from its stack, the child writes only
    // to errno and to the atomics of our signal handlers.
    let id = unsafe {
        libc::clone(in_child, top.cast(), flags, std::ptr::from_ref(prepared).cast_mut().cast())
    };
    if id < 0 { Err(io::Error::last_os_error()) } else { Ok(id) }
}

#[cfg(not(target_os = "linux"))]
fn fork_child(prepared: &PreparedSpawn<'_>, _is_memory_measured: bool) -> io::Result<i32> {
    // SAFETY: a guard has one thread, and the child only makes system calls.
    match unsafe { libc::fork() } {
        0 => Ok(in_child(std::ptr::from_ref(prepared).cast_mut().cast())),
        ..0 => Err(io::Error::last_os_error()),
        id => Ok(id),
    }
}

/// Never returns.
extern "C" fn in_child(prepared: *mut c_void) -> c_int {
    // SAFETY: `fork_child` passes a `PreparedSpawn` that outlives this call.
    let prepared = unsafe { &*prepared.cast::<PreparedSpawn<'_>>() };
    let error = prepared.set_up().map_or_else(Errno::raw_os_error, |()| prepared.start_program());
    let _ = rustix::io::write(&prepared.error_writer, &error.to_ne_bytes());
    // SAFETY: this ends the process without touching what it may share with its parent.
    unsafe { libc::_exit(127) }
}

impl PreparedSpawn<'_> {
    fn set_up(&self) -> Result<(), Errno> {
        let [stdin, stdout, stderr] = self.streams;
        rustix::stdio::dup2_stdin(stdin)?;
        rustix::stdio::dup2_stdout(stdout)?;
        rustix::stdio::dup2_stderr(stderr)?;
        rustix::process::chdir(self.folder.as_c_str())?;
        rustix::process::setpgid(None, None)?;
        for &(resource, limit) in &self.limits {
            let _ = setrlimit(resource, limit);
        }
        #[cfg(target_os = "linux")]
        let _ =
            rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL));
        Ok(())
    }

    /// Returns only on failure, with the errno.
    fn start_program(&self) -> c_int {
        let start = |executable: *const c_char, words: &[*const c_char]| {
            // SAFETY: the strings and the lists are null-terminated, and all of them are still
            // allocated.
            unsafe { libc::execve(executable, words.as_ptr(), self.environment.as_ptr()) };
            io::Error::last_os_error().raw_os_error().unwrap_or_default()
        };
        match start(self.executable.as_ptr(), &self.words) {
            libc::ENOEXEC => start(SHELL.as_ptr(), &self.words_for_shell),
            error => error,
        }
    }
}

/// Allows a stack as large as the memory limit, as contests do, and sets a CPU limit in case the guard
/// is killed. Each soft limit is capped at its hard limit, so no privilege is needed.
///
/// Address space and file size stay unlimited, since Java and Go reserve far more memory than they
/// use, and .NET maps a file of two terabytes.
fn soft_limits(limits: &Limits) -> Vec<(Resource, Rlimit)> {
    let soft = |resource, wanted: &dyn Fn(u64) -> u64| {
        let Rlimit { current, maximum } = getrlimit(resource);
        let value = wanted(current.unwrap_or(u64::MAX)).min(maximum.unwrap_or(u64::MAX));
        (resource, Rlimit { current: (value < u64::MAX).then_some(value), maximum })
    };
    let stack = soft(Resource::Stack, &|inherited| inherited.max(stack_bytes(limits)));
    let cpu = limits.cpu_ms.map(|cpu_ms| soft(Resource::Cpu, &|_| cpu_ms / 1000 + 2));
    [soft(Resource::Core, &|_| 0), stack].into_iter().chain(cpu).collect()
}

/// One megabyte over the limit, so that endless recursion gets the verdict `memory` and not `crash`.
fn stack_bytes(limits: &Limits) -> u64 {
    let bytes = limits.memory_mb.saturating_add(1).saturating_mul(1 << 20);
    if bytes < machine::physical_bytes() / 2 { bytes } else { FALLBACK_STACK_BYTES }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_variable_is_given_once_with_its_last_value() {
        let environment = |text: &str| {
            let pairs = text.split(' ').flat_map(|entry| entry.split_once('='));
            Environment::new(pairs.map(|(name, value)| (name.as_ref(), value.as_ref()))).unwrap()
        };
        let [inherited, changes] = ["A=1 AB=2 C=x=y", "A=3 C=4 A=5"].map(environment);
        let entries = inherited.with(&changes).map(|entry| entry.to_str().unwrap());
        assert_eq!(Vec::from_iter(entries), ["AB=2", "C=4", "A=5"]);
    }
}
