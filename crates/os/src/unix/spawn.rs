//! Starting a guard's commands.
//!
//! The standard library can set a child's limits only after a fork, and then runs enough code in the
//! child to fault in a good part of this executable. That was a third of a quick job's cost. Here all is
//! made ready first, and the child makes nothing but system calls.

use std::ffi::{CString, OsStr, OsString, c_char, c_int, c_void};
use std::io::{self, PipeWriter, Read};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;

use rustix::io::Errno;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::machine;
use crate::command::Limits;

/// The stack where the memory limit is too high to serve as one. The C library reserves as much for
/// each thread, and the system refuses a reservation near the size of the machine.
const AMPLE_STACK_BYTES: u64 = 1 << 30;
/// What the child runs on until its program starts.
#[cfg(target_os = "linux")]
const FIRST_STACK_BYTES: usize = 64 << 10;
/// Runs a script that names no interpreter, as a shell would.
const SHELL: &std::ffi::CStr = c"/bin/sh";

/// Variables as a process gets them: `NAME=VALUE`.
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

    /// These with `changes` on top. Of two changes to one name, the later counts.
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

/// All that a new process is given.
pub(super) struct Birth<'a> {
    pub(super) executable: &'a OsStr,
    /// The name that it sees as its own, then its arguments.
    pub(super) words: Vec<&'a OsString>,
    pub(super) folder: &'a OsStr,
    /// What it inherits, and what is set on top.
    pub(super) environment: [&'a Environment; 2],
    /// Its stdin, stdout and stderr. None of them is one of ours.
    pub(super) streams: [OwnedFd; 3],
    pub(super) limits: Option<Limits>,
}

/// A [`Birth`] in the form that the system calls take.
struct Nursery<'a> {
    executable: CString,
    /// Ends with a null pointer, like the next two.
    words: Vec<*const c_char>,
    words_for_shell: Vec<*const c_char>,
    environment: Vec<*const c_char>,
    folder: CString,
    streams: &'a [OwnedFd; 3],
    limits: Vec<(Resource, Rlimit)>,
    /// Closes by itself when the program starts.
    complaint: PipeWriter,
}

impl Birth<'_> {
    /// Gives the id of the child, which leads a process group of its own.
    pub(super) fn start(self) -> io::Result<i32> {
        let text = |text: &OsStr| CString::new(text.as_bytes());
        let words = self.words.iter().map(|word| text(word)).collect::<Result<Vec<_>, _>>()?;
        let executable = text(self.executable)?;
        let list = |entries: &mut dyn Iterator<Item = &CString>| {
            Vec::from_iter(entries.map(|entry| entry.as_ptr()).chain([std::ptr::null()]))
        };
        let mut words_for_shell = list(&mut [&executable].into_iter().chain(words.iter().skip(1)));
        words_for_shell.insert(0, SHELL.as_ptr());
        let (mut complaints, complaint) = io::pipe()?;
        let nursery = Nursery {
            executable,
            words: list(&mut words.iter()),
            words_for_shell,
            environment: list(&mut self.environment[0].with(self.environment[1])),
            folder: text(self.folder)?,
            streams: &self.streams,
            limits: self.limits.as_ref().map(soft_limits).unwrap_or_default(),
            complaint,
        };
        let is_weighed = self.limits.is_some_and(|limits| limits.memory_mb < u64::MAX);
        let id = split(&nursery, is_weighed)?;
        drop(nursery);
        let mut number = [0; 4];
        if complaints.read_exact(&mut number).is_err() {
            return Ok(id);
        }
        let child = rustix::process::Pid::from_raw(id);
        while rustix::process::waitpid(child, rustix::process::WaitOptions::empty()).err()
            == Some(Errno::INTR)
        {}
        Err(io::Error::from_raw_os_error(i32::from_ne_bytes(number)))
    }
}

/// Starts [`in_child`]. A child that borrows our memory starts much sooner than one with a copy, but
/// begins with our whole peak, so one that `is_weighed` gets the copy.
#[cfg(target_os = "linux")]
fn split(nursery: &Nursery<'_>, is_weighed: bool) -> io::Result<i32> {
    let mut stack = Vec::<u128>::with_capacity(FIRST_STACK_BYTES / size_of::<u128>());
    let top = stack.spare_capacity_mut().as_mut_ptr_range().end;
    let flags = libc::CLONE_VFORK | libc::SIGCHLD | if is_weighed { 0 } else { libc::CLONE_VM };
    // SAFETY: a guard has one thread, which stands still until the child has started its program or
    // ended. So the stack and the nursery outlast their use, and the child writes to nothing else but
    // errno and the atomics of our signal handlers.
    let id = unsafe {
        libc::clone(in_child, top.cast(), flags, std::ptr::from_ref(nursery).cast_mut().cast())
    };
    if id < 0 { Err(io::Error::last_os_error()) } else { Ok(id) }
}

#[cfg(not(target_os = "linux"))]
fn split(nursery: &Nursery<'_>, _is_weighed: bool) -> io::Result<i32> {
    // SAFETY: a guard has one thread, and the child only makes system calls.
    match unsafe { libc::fork() } {
        0 => Ok(in_child(std::ptr::from_ref(nursery).cast_mut().cast())),
        ..0 => Err(io::Error::last_os_error()),
        id => Ok(id),
    }
}

/// Never returns.
extern "C" fn in_child(nursery: *mut c_void) -> c_int {
    // SAFETY: `split` passes a nursery that outlasts this.
    let nursery = unsafe { &*nursery.cast::<Nursery<'_>>() };
    let error = nursery.settle().map_or_else(Errno::raw_os_error, |()| nursery.start_program());
    let _ = rustix::io::write(&nursery.complaint, &error.to_ne_bytes());
    // SAFETY: this ends the process without touching what it may share with its parent.
    unsafe { libc::_exit(127) }
}

impl Nursery<'_> {
    fn settle(&self) -> Result<(), Errno> {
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

    /// Returns only with the number of an error.
    fn start_program(&self) -> c_int {
        let start = |executable: *const c_char, words: &[*const c_char]| {
            // SAFETY: the texts end with a zero and the lists with a null pointer, and all are alive.
            unsafe { libc::execve(executable, words.as_ptr(), self.environment.as_ptr()) };
            io::Error::last_os_error().raw_os_error().unwrap_or_default()
        };
        match start(self.executable.as_ptr(), &self.words) {
            libc::ENOEXEC => start(SHELL.as_ptr(), &self.words_for_shell),
            error => error,
        }
    }
}

/// A stack as large as the memory, as contests give, and the backstop that acts if the guard is killed.
/// Each goes as far as the hard limit allows, which needs no privilege.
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

/// A megabyte over the limit, so that endless recursion is `memory` and not a crash just short of it.
fn stack_bytes(limits: &Limits) -> u64 {
    let whole = limits.memory_mb.saturating_add(1).saturating_mul(1 << 20);
    if whole < machine::physical_bytes() / 2 { whole } else { AMPLE_STACK_BYTES }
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
