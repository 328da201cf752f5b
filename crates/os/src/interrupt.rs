//! Stopping work early, on Ctrl-C or at the first error.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How often a waiting thread checks whether it must stop.
pub const POLLING_INTERVAL: Duration = Duration::from_millis(25);

/// Tools such as `timeout` send two signals in a row, so only a Ctrl-C after this delay skips the
/// clean-up.
const FORCE_EXIT_DELAY: Duration = Duration::from_secs(2);

static FIRST_INTERRUPTION: OnceLock<(Interruption, Instant)> = OnceLock::new();
static IS_OUTDATED: AtomicBool = AtomicBool::new(false);

/// Why the harness was asked to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Interruption {
    /// Ctrl-C or SIGTERM.
    Deliberate,
    /// The terminal was closed.
    HangUp,
}

/// The work was stopped by Ctrl-C, SIGTERM or SIGHUP, or because it was outdated.
#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
pub struct Interrupted;

/// Records an interruption. Returns whether the first interruption was so long ago that the process
/// should exit at once.
pub(super) fn record(interruption: Interruption) -> bool {
    FIRST_INTERRUPTION.get_or_init(|| (interruption, Instant::now())).1.elapsed() > FORCE_EXIT_DELAY
}

/// While this is set, all work stops as it would on Ctrl-C.
pub fn set_outdated(is_outdated: bool) {
    IS_OUTDATED.store(is_outdated, Ordering::SeqCst);
}

/// Fails once the harness has been interrupted, and while its work is outdated.
pub fn check() -> Result<(), Interrupted> {
    let must_stop = FIRST_INTERRUPTION.get().is_some() || IS_OUTDATED.load(Ordering::SeqCst);
    if must_stop { Err(Interrupted) } else { Ok(()) }
}

/// Whether the first interruption was Ctrl-C or SIGTERM, and not the loss of the terminal.
pub fn was_deliberate() -> bool {
    matches!(FIRST_INTERRUPTION.get(), Some((Interruption::Deliberate, _)))
}

/// Shared by the workers of one stage, so that any worker can stop all the others.
#[derive(Debug, Default)]
pub struct Cancellation(AtomicBool);

impl Cancellation {
    pub fn request(&self) {
        self.0.store(true, Ordering::SeqCst);
    }

    /// Whether a worker requested the cancellation, which it does on an error.
    pub fn has_failed(&self) -> bool {
        self.0.load(Ordering::SeqCst)
    }

    /// Whether a worker requested the cancellation or the harness was interrupted.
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
