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

/// After this call, Ctrl-C, SIGTERM and SIGHUP make [`interrupt::check`] fail, and exceeding a file size
/// limit gives an error instead of killing the process. Call it before any thread starts.
pub fn catch_interruptions() -> io::Result<()> {
    // If SIGCHLD were ignored, the exit status of a child could not be read.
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
            if interrupt::record(kind) && signal == SIGINT {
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

/// Restores the default action of every signal, since a launcher may have ignored some. Call it before
/// any thread starts.
fn restore_defaults() {
    for signal in 1..=HIGHEST_SIGNAL {
        // SAFETY: the default action runs none of our code. For the kernel, that action is a zeroed
        // sigaction of at most four words. A signal that cannot be changed only gives an error.
        unsafe {
            // The C library refuses to change two signals that it reserves for threads, but it spawns
            // processes with those signals ignored.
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

/// Installs a handler that does nothing. Children would inherit an ignored signal, but not a handler.
fn survive(signal: c_int) -> io::Result<()> {
    signal_hook::flag::register(signal, Arc::default()).map(drop)
}

/// The signals that a guard has received.
pub(super) struct GuardSignals {
    child_events: UnixStream,
    suspension: Arc<AtomicBool>,
}

impl GuardSignals {
    /// Gives this process, and so its jobs, the signal state of a new terminal, whatever its launcher
    /// set. The guard itself survives the signals that ask an entire process tree to stop.
    pub(super) fn listen() -> io::Result<Self> {
        restore_defaults();
        [SIGINT, SIGTERM, SIGHUP, SIGXFSZ, libc::SIGPIPE].into_iter().try_for_each(survive)?;
        let suspension = Arc::default();
        for signal in [SIGTSTP, SIGCONT] {
            signal_hook::flag::register(signal, Arc::clone(&suspension))?;
        }
        let (child_events, writer) = UnixStream::pair()?;
        signal_hook::low_level::pipe::register(SIGCHLD, writer)?;
        unblock_all();
        Ok(Self { child_events, suspension })
    }

    /// Becomes readable when a child changes state.
    pub(super) fn child_events(&self) -> BorrowedFd<'_> {
        self.child_events.as_fd()
    }

    /// Call only when [`Self::child_events`] is readable.
    pub(super) fn clear_child_events(&self) {
        let _ = (&self.child_events).read(&mut [0; 256]);
    }

    /// Whether someone has suspended or continued this process since the last call.
    pub(super) fn take_suspension(&self) -> bool {
        self.suspension.swap(false, Ordering::SeqCst)
    }
}

/// Whether `exit` suggests that someone else killed the command, or killed the program that the
/// command's shell was waiting for.
pub fn was_killed_externally(exit: &Exit) -> bool {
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
