//! Stopping parallel work early, on Ctrl-C or at the first error.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::process::os;

/// How long a wait may last before it looks whether to stop.
pub(crate) const POLLING_INTERVAL: Duration = Duration::from_millis(25);

/// The work was given up because of Ctrl-C, SIGTERM or SIGHUP.
#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
pub(crate) struct Interrupted;

/// Fails once the harness has been interrupted.
pub(crate) fn check() -> Result<(), Interrupted> {
    if os::is_interrupted() { Err(Interrupted) } else { Ok(()) }
}

/// Shared by the workers of one stage.
#[derive(Debug, Default)]
pub(crate) struct Stop(AtomicBool);

impl Stop {
    pub(crate) fn request(&self) {
        self.0.store(true, Ordering::SeqCst);
    }

    /// Whether a worker asked for the stop, which it does on an error.
    pub(crate) fn has_failed(&self) -> bool {
        self.0.load(Ordering::SeqCst)
    }

    /// Whether a worker asked for it or the harness was interrupted.
    pub(crate) fn is_requested(&self) -> bool {
        self.has_failed() || check().is_err()
    }

    /// Sleeps for `duration`, or until a stop is requested.
    pub(crate) fn sleep(&self, duration: Duration) {
        let began = Instant::now();
        while began.elapsed() < duration && !self.is_requested() {
            std::thread::sleep(POLLING_INTERVAL);
        }
    }
}
