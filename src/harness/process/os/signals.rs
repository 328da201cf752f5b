//! Signals: those that interrupt the harness, and the one that tells a guard of a child's end.

use std::io::{self, Read};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use libc::c_int;

use crate::harness::process::Ending;

/// Tools such as `timeout` signal twice in a row, so only a later Ctrl-C means "stop tidying up".
const IMPATIENCE: Duration = Duration::from_secs(2);

static FIRST_INTERRUPTION: OnceLock<(Interruption, Instant)> = OnceLock::new();

/// Why the harness was asked to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Interruption {
    /// Ctrl-C or SIGTERM.
    Cancel,
    /// The terminal went away.
    HangUp,
}

/// Whether any interruption has come.
pub(crate) fn is_interrupted() -> bool {
    FIRST_INTERRUPTION.get().is_some()
}

/// Whether the first interruption was meant, unlike the loss of a terminal.
pub(crate) fn is_cancelled() -> bool {
    matches!(FIRST_INTERRUPTION.get(), Some((Interruption::Cancel, _)))
}

/// From now on Ctrl-C, SIGTERM and SIGHUP set [`is_interrupted`], and a file size limit is an error
/// and not a death.
pub(crate) fn catch_interruptions() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    survive(SIGXFSZ)?;
    // Under `nohup` a hang-up must stay ignored.
    let caught = [SIGINT, SIGTERM].into_iter().chain((!is_ignored(SIGHUP)).then_some(SIGHUP));
    let mut signals = signal_hook::iterator::Signals::new(caught)?;
    std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            let kind = if signal == SIGHUP { Interruption::HangUp } else { Interruption::Cancel };
            if FIRST_INTERRUPTION.get_or_init(|| (kind, Instant::now())).1.elapsed() > IMPATIENCE
                && signal == SIGINT
            {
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

/// Makes `signal` harmless with a handler, which children do not inherit as they would an ignored
/// signal.
fn survive(signal: c_int) -> io::Result<()> {
    signal_hook::flag::register(signal, std::sync::Arc::default()).map(drop)
}

/// Becomes readable when a child has ended.
pub(crate) struct ChildAlarm(UnixStream);

impl ChildAlarm {
    pub(crate) fn bell(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }

    /// Call only when the bell is readable.
    pub(crate) fn silence(&self) {
        let _ = (&self.0).read(&mut [0; 256]);
    }
}

/// Makes this process adopt its orphaned descendants, and outlast the signals that ask a whole tree
/// to stop.
pub(crate) fn become_guard(name: &str) -> io::Result<ChildAlarm> {
    let name = std::ffi::CString::new(name)?;
    #[cfg(target_os = "linux")]
    // SAFETY: the first option takes an integer, the second a string that ends in a zero.
    unsafe {
        libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong);
        libc::prctl(libc::PR_SET_NAME, name.as_ptr());
    }
    [libc::SIGINT, libc::SIGTERM, libc::SIGHUP].into_iter().try_for_each(survive)?;
    let (bell, clapper) = UnixStream::pair()?;
    signal_hook::low_level::pipe::register(libc::SIGCHLD, clapper)?;
    Ok(ChildAlarm(bell))
}

/// Whether a command ended as it would if someone else had killed it, or the program that its shell
/// waited for.
pub(crate) fn is_sent_from_outside(ending: &Ending) -> bool {
    let signal = match *ending {
        Ending::Signalled(signal) => signal,
        Ending::Exited(status) => status - 128,
        _ => return *ending == Ending::Unguarded,
    };
    [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGKILL].contains(&signal)
}

/// Such as `signal 11 (SIGSEGV)`.
pub(crate) fn signal_name(signal: c_int) -> String {
    match signal_hook::low_level::signal_name(signal) {
        Some(name) => format!("signal {signal} ({name})"),
        None => format!("signal {signal}"),
    }
}
