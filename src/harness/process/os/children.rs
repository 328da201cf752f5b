//! Starting children and waiting for them.

use std::ffi::{OsStr, OsString};
use std::io;
use std::os::fd::{AsRawFd, BorrowedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{Command, ExitStatus};
use std::time::Duration;

use crate::harness::process::Ending;
use crate::harness::store::Limits;

/// A path that starts the executable which is running now, even if a rebuild has replaced its file.
pub(crate) fn own_image() -> io::Result<PathBuf> {
    let image = PathBuf::from("/proc/self/exe");
    if image.exists() { Ok(image) } else { std::env::current_exe() }
}

/// A command whose first word is the name that `executable` sees as its own.
pub(crate) fn command(executable: &OsStr, words: &[OsString]) -> Command {
    let mut command = Command::new(executable);
    if let Some((name, arguments)) = words.split_first() {
        command.arg0(name).args(arguments);
    }
    command
}

/// Gives the child a session of its own, out of reach of the terminal's Ctrl-C.
pub(crate) fn detach(command: &mut Command) {
    // SAFETY: setsid is async-signal-safe, and the closure touches no memory.
    unsafe {
        command
            .pre_exec(|| if libc::setsid() < 0 { Err(io::Error::last_os_error()) } else { Ok(()) })
    };
}

/// Gives the child a process group, caps its files, and sets the backstops that act if its guard is
/// killed.
///
/// Address space stays unlimited, since Java and Go reserve far more than they use. The closure
/// also makes the standard library fork instead of vfork, after which the child would start with
/// the guard's whole peak memory.
pub(crate) fn confine(command: &mut Command, limits: Option<Limits>) {
    command.process_group(0);
    let cap = |resource, value: u64| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: both calls get a valid pointer. They can only lower a limit, which needs no
        // privilege.
        unsafe {
            libc::getrlimit(resource, &mut limit);
            limit.rlim_cur = (limit.rlim_cur as u128).min(value.into()) as libc::rlim_t;
            libc::setrlimit(resource, &limit);
        }
    };
    let prepare = move || {
        if let Some(limits) = limits {
            cap(libc::RLIMIT_CORE, 0);
            cap(libc::RLIMIT_CPU, limits.cpu_ms / 1000 + 2);
            // One byte more shows that the cap was passed, not just reached.
            cap(libc::RLIMIT_FSIZE, limits.output_bytes().saturating_add(1));
        }
        #[cfg(target_os = "linux")]
        // SAFETY: this option takes one integer.
        unsafe {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
        }
        Ok(())
    };
    // SAFETY: the closure only makes system calls; it neither allocates nor locks.
    unsafe { command.pre_exec(prepare) };
}

/// A child that has ended. The figures include the descendants that it waited for.
pub(crate) struct Reaped {
    pub(crate) id: i32,
    pub(crate) ending: Ending,
    pub(crate) cpu: Duration,
    pub(crate) peak_kb: u64,
}

/// The answer of [`reap`].
pub(crate) enum Reaping {
    Ended(Reaped),
    StillRunning,
    NoChildren,
}

/// Collects any one child that has ended, without waiting.
pub(crate) fn reap() -> Reaping {
    let mut status = 0;
    // SAFETY: rusage is plain data, valid when zeroed, and wait4 gets valid pointers.
    let (id, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(-1, &mut status, libc::WNOHANG, &mut usage), usage)
    };
    if id <= 0 {
        return if id == 0 { Reaping::StillRunning } else { Reaping::NoChildren };
    }
    let status = ExitStatus::from_raw(status);
    let duration =
        |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    let units_per_kb = if cfg!(target_vendor = "apple") { 1024 } else { 1 };
    Reaping::Ended(Reaped {
        id,
        ending: status
            .signal()
            .map_or(Ending::Exited(status.code().unwrap_or_default()), Ending::Signalled),
        cpu: duration(usage.ru_utime) + duration(usage.ru_stime),
        peak_kb: usage.ru_maxrss as u64 / units_per_kb,
    })
}

/// Kills the process group that `leader` founded, if anything is left of it.
pub(crate) fn kill_group(leader: i32) {
    // SAFETY: no memory is involved.
    unsafe { libc::killpg(leader, libc::SIGKILL) };
}

/// Waits until a read of one of `sources` would not block, a signal comes, or `timeout` passes.
/// Says which are ready.
pub(crate) fn readable<const COUNT: usize>(
    sources: [Option<BorrowedFd<'_>>; COUNT],
    timeout: Duration,
) -> [bool; COUNT] {
    let mut polled = sources.map(|source| libc::pollfd {
        fd: source.map_or(-1, |fd| fd.as_raw_fd()),
        events: libc::POLLIN,
        revents: 0,
    });
    let milliseconds = timeout.as_micros().div_ceil(1000).try_into().unwrap_or(i32::MAX);
    // SAFETY: the pointer and the length describe `polled`.
    unsafe { libc::poll(polled.as_mut_ptr(), COUNT as libc::nfds_t, milliseconds) };
    polled.map(|entry| entry.revents != 0)
}
