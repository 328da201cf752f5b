//! One writer at a time in a folder.

use std::fs::{self, File, TryLockError};
use std::path::Path;

use super::error::StoreError;
use super::layout;

/// The exclusive right to write in a folder. The system releases it when the process ends, even in a
/// crash.
///
/// Some cluster file systems are mounted without locks. There, taking a lock always succeeds, because
/// working without a lock is better than not working.
pub struct Lock(File);

impl Lock {
    /// Fails with [`StoreError::Busy`] instead of waiting.
    pub fn take(folder: &Path) -> Result<Self, StoreError> {
        let lock = Self::open(folder)?;
        match lock.0.try_lock() {
            Err(TryLockError::WouldBlock) => Err(StoreError::Busy(folder.to_owned())),
            Ok(()) | Err(TryLockError::Error(_)) => Ok(lock),
        }
    }

    /// Waits and ignores Ctrl-C, so use it only for a lock that is held briefly.
    pub(crate) fn wait_for(folder: &Path) -> Result<Self, StoreError> {
        let lock = Self::open(folder)?;
        let _ = lock.0.lock();
        Ok(lock)
    }

    fn open(folder: &Path) -> Result<Self, StoreError> {
        let path = folder.join(layout::LOCK);
        fs::create_dir_all(folder)
            .and_then(|()| File::options().create(true).write(true).truncate(false).open(&path))
            .map(Self)
            .map_err(StoreError::writing(&path))
    }
}
