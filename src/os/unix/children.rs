//! Starting children and waiting for them.

use std::ffi::{OsStr, OsString};
use std::io;
use std::os::fd::BorrowedFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{Command, ExitStatus};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::process::{Pid, Resource, Rlimit, Signal, getrlimit, setrlimit};

use super::machine;
use crate::os::command::{CommandSpec, Exit, Limits, Stdout};

/// The stack where the memory limit is too high to serve as one. The C library reserves as much for
/// each thread, and the system refuses a reservation near the size of the machine.
const AMPLE_STACK_BYTES: u64 = 1 << 30;

/// A path that starts the executable which is running now, even if a rebuild has replaced its file.
pub(crate) fn own_image() -> io::Result<PathBuf> {
    let image = PathBuf::from("/proc/self/exe");
    if image.exists() { Ok(image) } else { std::env::current_exe() }
}

/// A command whose first word is the name that `executable` sees as its own.
pub(super) fn command(executable: &OsStr, words: &[OsString]) -> Command {
    let mut command = Command::new(executable);
    if let Some((name, arguments)) = words.split_first() {
        command.arg0(name).args(arguments);
    }
    command
}

/// Gives the child a session of its own, out of reach of the terminal's Ctrl-C.
pub(crate) fn detach(command: &mut Command) {
    // SAFETY: the closure makes one system call; it neither allocates nor locks.
    unsafe { command.pre_exec(|| Ok(rustix::process::setsid().map(drop)?)) };
}

/// Gives the child a process group and a stack as large as its memory, as contests do, and sets the
/// backstops that act if its guard is killed.
///
/// Address space and file size stay unlimited, since Java and Go reserve far more memory than they
/// use, and .NET maps a file of two terabytes. The closure also makes the standard library fork
/// instead of vfork, after which the child would start with the guard's whole peak memory.
pub(super) fn confine(command: &mut Command, spec: &CommandSpec) {
    let (limits, joins_streams) = (spec.limits, matches!(spec.stdout, Stdout::WithStderr));
    command.process_group(0);
    let stack = limits.map(|limits| stack_bytes(&limits));
    let prepare = move || {
        if let Some((limits, stack)) = limits.zip(stack) {
            set_soft_limit(Resource::Core, |_| 0);
            set_soft_limit(Resource::Stack, |inherited| inherited.max(stack));
            if let Some(cpu_ms) = limits.cpu_ms {
                set_soft_limit(Resource::Cpu, |_| cpu_ms / 1000 + 2);
            }
        }
        if joins_streams {
            rustix::stdio::dup2_stdout(rustix::stdio::stderr())?;
        }
        #[cfg(target_os = "linux")]
        let _ = rustix::process::set_parent_process_death_signal(Some(Signal::KILL));
        Ok(())
    };
    // SAFETY: the closure only makes system calls; it neither allocates nor locks.
    unsafe { command.pre_exec(prepare) };
}

/// A megabyte over the limit, so that endless recursion is `memory` and not a crash just short of it.
fn stack_bytes(limits: &Limits) -> u64 {
    let whole = limits.memory_mb.saturating_add(1).saturating_mul(1 << 20);
    if whole < machine::physical_bytes() / 2 { whole } else { AMPLE_STACK_BYTES }
}

/// Goes as far towards the wanted value as the hard limit allows, which needs no privilege.
fn set_soft_limit(resource: Resource, wanted: impl Fn(u64) -> u64) {
    let Rlimit { current, maximum } = getrlimit(resource);
    let value = wanted(current.unwrap_or(u64::MAX)).min(maximum.unwrap_or(u64::MAX));
    let _ = setrlimit(resource, Rlimit { current: (value < u64::MAX).then_some(value), maximum });
}

/// A child that has ended. The figures include the descendants that it waited for.
pub(super) struct Reaped {
    pub(super) id: i32,
    pub(super) exit: Exit,
    pub(super) cpu: Duration,
    pub(super) peak_kb: u64,
}

/// The answer of [`reap`].
pub(super) enum Reaping {
    Ended(Reaped),
    /// A signal has suspended the child with this id.
    Suspended(i32),
    StillRunning,
    NoChildren,
}

/// Collects the news of any one child, without waiting.
pub(super) fn reap() -> Reaping {
    let mut status = 0;
    // SAFETY: rusage is plain data, valid when zeroed, and wait4 gets valid pointers. rustix has no
    // wait that gives the usage.
    let (id, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(-1, &mut status, libc::WNOHANG | libc::WUNTRACED, &mut usage), usage)
    };
    if id <= 0 {
        return if id == 0 { Reaping::StillRunning } else { Reaping::NoChildren };
    }
    let status = ExitStatus::from_raw(status);
    let Some(exit) = status.code().map(Exit::Status).or(status.signal().map(Exit::Signal)) else {
        return Reaping::Suspended(id);
    };
    let duration =
        |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    let units_per_kb = if cfg!(target_vendor = "apple") { 1024 } else { 1 };
    Reaping::Ended(Reaped {
        id,
        exit,
        cpu: duration(usage.ru_utime) + duration(usage.ru_stime),
        peak_kb: usage.ru_maxrss as u64 / units_per_kb,
    })
}

/// Kills the process group that `leader` founded, if anything is left of it.
pub(super) fn kill_group(leader: i32) {
    if let Some(leader) = Pid::from_raw(leader) {
        let _ = rustix::process::kill_process_group(leader, Signal::KILL);
    }
}

/// Waits until one of `sources` has something to read or has lost its other end, a signal comes, or
/// `timeout` passes. Says which are ready.
pub(super) fn readable<const COUNT: usize>(
    sources: [Option<BorrowedFd<'_>>; COUNT],
    timeout: Option<Duration>,
) -> [bool; COUNT] {
    poll(sources, PollFlags::IN, timeout)
}

/// Whether nothing is left at the other end of this pipe or socket.
pub(super) fn is_hung_up(end: BorrowedFd<'_>) -> bool {
    poll([Some(end)], PollFlags::empty(), Some(Duration::ZERO))[0]
}

fn poll<const COUNT: usize>(
    sources: [Option<BorrowedFd<'_>>; COUNT],
    wanted: PollFlags,
    timeout: Option<Duration>,
) -> [bool; COUNT] {
    let mut polled: Vec<PollFd<'_>> =
        sources.iter().flatten().map(|&source| PollFd::from_borrowed_fd(source, wanted)).collect();
    let timeout = timeout.and_then(|timeout| Timespec::try_from(timeout).ok());
    // A signal ends the wait with an error, and with nothing ready.
    let _ = rustix::event::poll(&mut polled, timeout.as_ref());
    let mut answers = polled.iter().map(|entry| !entry.revents().is_empty());
    sources.map(|source| source.is_some() && answers.next() == Some(true))
}
