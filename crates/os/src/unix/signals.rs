//! Signals: those that interrupt the harness, and those that a guard listens for.

use std::io::{self, Read};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use libc::{SIGCHLD, SIGCONT, SIGHUP, SIGINT, SIGKILL, SIGTERM, SIGTSTP, SIGXFSZ, c_int};

use crate::command::Exit;
use crate::interrupt::{self, Interruption};

/// The last of Linux's real-time signals.
const HIGHEST_SIGNAL: c_int = 64;

/// From now on Ctrl-C, SIGTERM and SIGHUP fail [`interrupt::check`], and a file size limit is an
/// error and not a death. Call it before any thread starts.
pub fn catch_interruptions() -> io::Result<()> {
    // With SIGCHLD ignored, no child's status could be had.
    survive(SIGCHLD)?;
    // Under `nohup` a hang-up must stay ignored.
    let caught = [SIGINT, SIGTERM].into_iter().chain((!is_ignored(SIGHUP)).then_some(SIGHUP));
    let mut signals = signal_hook::iterator::Signals::new(caught)?;
    survive(SIGXFSZ)?;
    unblock_all();
    std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            let kind =
                if signal == SIGHUP { Interruption::HangUp } else { Interruption::Deliberate };
            if interrupt::note(kind) && signal == SIGINT {
                signal_hook::low_level::exit(128 + SIGINT);
            }
        }
    })?;
    Ok(())
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: sigaction is plain data, valid when zeroed. With no new action the call only reads.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Stops ignoring any signal that a launcher left so. Call it before any thread starts.
fn restore_defaults() {
    for signal in 1..=HIGHEST_SIGNAL {
        // SAFETY: the default action runs none of our code. To the kernel it is all zeros, in a
        // sigaction of at most four words. Signals that cannot be changed just give an error.
        unsafe {
            // The C library refuses two that it keeps for threads, yet spawns with them ignored.
            #[cfg(target_os = "linux")]
            libc::syscall(
                libc::SYS_rt_sigaction,
                signal,
                &[0_u64; 4],
                0_usize,
                HIGHEST_SIGNAL as usize / 8,
            );
            libc::signal(signal, libc::SIG_DFL);
        }
    }
}

fn unblock_all() {
    // SAFETY: the set is initialised before it is used.
    unsafe {
        let mut none: libc::sigset_t = std::mem::zeroed();
        libc::sigemptyset(&mut none);
        libc::pthread_sigmask(libc::SIG_SETMASK, &none, std::ptr::null_mut());
    }
}

/// Makes `signal` harmless with a handler, which children do not inherit as they would an ignored
/// signal.
fn survive(signal: c_int) -> io::Result<()> {
    signal_hook::flag::register(signal, Arc::default()).map(drop)
}

/// The signals that a guard has had.
pub(super) struct GuardSignals {
    bell: UnixStream,
    suspension: Arc<AtomicBool>,
}

impl GuardSignals {
    /// Gives this process, and so its jobs, the signal state of a new terminal, whatever its
    /// launcher left. The guard itself outlasts the signals that ask a whole tree to stop.
    pub(super) fn listen() -> io::Result<Self> {
        restore_defaults();
        [SIGINT, SIGTERM, SIGHUP, SIGXFSZ, libc::SIGPIPE].into_iter().try_for_each(survive)?;
        let suspension = Arc::default();
        for signal in [SIGTSTP, SIGCONT] {
            signal_hook::flag::register(signal, Arc::clone(&suspension))?;
        }
        let (bell, clapper) = UnixStream::pair()?;
        signal_hook::low_level::pipe::register(SIGCHLD, clapper)?;
        unblock_all();
        Ok(Self { bell, suspension })
    }

    /// Becomes readable when a child has news.
    pub(super) fn bell(&self) -> BorrowedFd<'_> {
        self.bell.as_fd()
    }

    /// Call only when the bell is readable.
    pub(super) fn silence(&self) {
        let _ = (&self.bell).read(&mut [0; 256]);
    }

    /// Whether someone has suspended or continued this process since the last call.
    pub(super) fn take_suspension(&self) -> bool {
        self.suspension.swap(false, Ordering::SeqCst)
    }
}

/// Whether a command ended as it would if someone else had killed it, or the program that its shell
/// waited for.
pub fn is_sent_from_outside(exit: &Exit) -> bool {
    let signal = match *exit {
        Exit::Signal(signal) => signal,
        Exit::Status(status) => status - 128,
        _ => return *exit == Exit::Unguarded,
    };
    [SIGINT, SIGTERM, SIGHUP, SIGKILL].contains(&signal)
}

/// Such as `signal 11 (SIGSEGV)`.
pub fn signal_name(signal: c_int) -> String {
    match signal_hook::low_level::signal_name(signal) {
        Some(name) => format!("signal {signal} ({name})"),
        None => format!("signal {signal}"),
    }
}
