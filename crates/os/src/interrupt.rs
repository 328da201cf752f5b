//! Stopping work early, on Ctrl-C or at the first error.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How long a wait may last before it looks whether to stop.
pub const POLLING_INTERVAL: Duration = Duration::from_millis(25);

/// Tools such as `timeout` signal twice in a row, so only a later Ctrl-C means "stop tidying up".
const IMPATIENCE: Duration = Duration::from_secs(2);

static FIRST: OnceLock<(Interruption, Instant)> = OnceLock::new();
static IS_OUTDATED: AtomicBool = AtomicBool::new(false);

/// Why the harness was asked to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Interruption {
    /// Ctrl-C or SIGTERM.
    Deliberate,
    /// The terminal went away.
    HangUp,
}

/// The work was given up because of Ctrl-C, SIGTERM or SIGHUP, or because it was outdated.
#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
pub struct Interrupted;

/// Takes note of an interruption, and says whether the first came so long ago that the user has lost
/// patience.
pub(super) fn note(interruption: Interruption) -> bool {
    FIRST.get_or_init(|| (interruption, Instant::now())).1.elapsed() > IMPATIENCE
}

/// While this is set, all work stops as it would on Ctrl-C.
pub fn set_outdated(is_outdated: bool) {
    IS_OUTDATED.store(is_outdated, Ordering::SeqCst);
}

/// Fails once the harness has been interrupted, and while its work is outdated.
pub fn check() -> Result<(), Interrupted> {
    let must_stop = FIRST.get().is_some() || IS_OUTDATED.load(Ordering::SeqCst);
    if must_stop { Err(Interrupted) } else { Ok(()) }
}

/// Whether the first interruption was meant, unlike the loss of a terminal.
pub fn was_deliberate() -> bool {
    matches!(FIRST.get(), Some((Interruption::Deliberate, _)))
}

/// Shared by the workers of one stage, so that one of them can stop all.
#[derive(Debug, Default)]
pub struct Cancellation(AtomicBool);

impl Cancellation {
    pub fn request(&self) {
        self.0.store(true, Ordering::SeqCst);
    }

    /// Whether a worker asked for it, which it does on an error.
    pub fn has_failed(&self) -> bool {
        self.0.load(Ordering::SeqCst)
    }

    /// Whether a worker asked for it or the harness was interrupted.
    pub fn is_requested(&self) -> bool {
        self.has_failed() || check().is_err()
    }

    /// Sleeps for `duration`, or until the work is cancelled.
    pub fn sleep(&self, duration: Duration) {
        let began = Instant::now();
        while began.elapsed() < duration && !self.is_requested() {
            std::thread::sleep(POLLING_INTERVAL);
        }
    }
}
