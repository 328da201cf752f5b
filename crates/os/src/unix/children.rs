//! Starting copies of this executable, and waiting for children.

use std::io;
use std::os::fd::BorrowedFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{Command, ExitStatus};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::process::{Pid, Signal};

use crate::command::Exit;

/// Whether the running executable is protected from writes, and [`own_executable`] still leads to it after a
/// rebuild has replaced its file.
pub const OWN_EXECUTABLE_IS_PINNED: bool = cfg!(target_os = "linux");

/// A path that starts this executable.
pub fn own_executable() -> io::Result<PathBuf> {
    let image = PathBuf::from("/proc/self/exe");
    if image.exists() { Ok(image) } else { std::env::current_exe() }
}

/// Gives the child its own session, so that the terminal's Ctrl-C does not reach it.
pub fn detach(command: &mut Command) {
    // SAFETY: the closure makes one system call; it neither allocates nor locks.
    unsafe { command.pre_exec(|| Ok(rustix::process::setsid().map(drop)?)) };
}

/// Continues as `command` in this process. Returns only if it cannot start.
pub fn replace_process(mut command: Command) -> io::Error {
    command.exec()
}

/// A child that has ended. The figures include the descendants that it waited for.
pub(super) struct Reaped {
    pub(super) id: i32,
    pub(super) exit: Exit,
    pub(super) cpu: Duration,
    pub(super) peak_kb: u64,
}

/// The result of [`reap`].
pub(super) enum Reaping {
    Ended(Reaped),
    /// A signal has suspended the child with this id.
    Suspended(i32),
    StillRunning,
    NoChildren,
}

/// Collects the change of state of any one child, without waiting.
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

/// Kills the process group of `leader`, if any of its processes is left.
pub(super) fn kill_group(leader: i32) {
    signal_group(leader, Signal::KILL);
}

pub(super) fn signal_group(leader: i32, signal: Signal) {
    if let Some(leader) = Pid::from_raw(leader) {
        let _ = rustix::process::kill_process_group(leader, signal);
    }
}

/// Waits until one of `sources` is readable or closed at its other end, a signal arrives, or `timeout`
/// passes. Returns which sources are ready.
pub(super) fn readable<const COUNT: usize>(
    sources: [Option<BorrowedFd<'_>>; COUNT],
    timeout: Option<Duration>,
) -> [bool; COUNT] {
    poll(sources, PollFlags::IN, timeout).map(|events| !events.is_empty())
}

/// Whether the other end of this pipe or socket is closed.
pub(super) fn is_hung_up(end: BorrowedFd<'_>) -> bool {
    // macOS reports no events unless at least one kind is requested.
    let [events] = poll([Some(end)], PollFlags::OUT, Some(Duration::ZERO));
    events.intersects(PollFlags::HUP | PollFlags::ERR)
}

fn poll<const COUNT: usize>(
    sources: [Option<BorrowedFd<'_>>; COUNT],
    wanted: PollFlags,
    timeout: Option<Duration>,
) -> [PollFlags; COUNT] {
    let mut polled: Vec<PollFd<'_>> =
        sources.iter().flatten().map(|&source| PollFd::from_borrowed_fd(source, wanted)).collect();
    let timeout = timeout.and_then(|timeout| Timespec::try_from(timeout).ok());
    // A signal ends the wait with an error, and with nothing ready.
    let _ = rustix::event::poll(&mut polled, timeout.as_ref());
    let mut events = polled.iter().map(PollFd::revents);
    sources.map(|source| source.and_then(|_| events.next()).unwrap_or(PollFlags::empty()))
}
