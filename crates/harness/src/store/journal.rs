//! Append-only files of JSON lines.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use util::hash::ContentHash;

use super::error::StoreError;
use super::layout;
use crate::job::Record;
use crate::judge::Score;

/// An upper bound on a test's score.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BoundRecord {
    pub hash: ContentHash,
    pub bound: Score,
    /// The version of the method that proved it.
    pub method: u32,
    /// The time budget, if the computation was stopped because the budget ran out.
    pub cut_short_ms: Option<u64>,
}

/// All that a folder's journals hold.
#[derive(Default)]
pub(crate) struct JournalEntries {
    pub records: Vec<Record>,
    pub bounds: Vec<BoundRecord>,
}

impl JournalEntries {
    pub(crate) fn read(folder: &Path) -> Result<Self, StoreError> {
        let mut entries = Self::default();
        JournalReader::new(folder.to_owned()).read_into(&mut entries).map(|()| entries)
    }
}

/// Reads a folder's journals while another process writes them.
pub(crate) struct JournalReader {
    folder: PathBuf,
    records_read: u64,
    bounds_read: u64,
}

impl JournalReader {
    pub(crate) fn new(folder: PathBuf) -> Self {
        Self { folder, records_read: 0, bounds_read: 0 }
    }

    /// Adds the entries that were written since the last call.
    pub(crate) fn read_into(&mut self, entries: &mut JournalEntries) -> Result<(), StoreError> {
        os::refresh_folder(&self.folder);
        entries.records.extend(read(&self.folder.join(layout::JOURNAL), &mut self.records_read)?);
        entries.bounds.extend(read(&self.folder.join(layout::BOUNDS), &mut self.bounds_read)?);
        Ok(())
    }
}

/// The writing end of a journal. The caller must hold the folder's lock.
pub(super) struct Journal {
    path: PathBuf,
    state: Mutex<JournalState>,
}

#[derive(Default)]
struct JournalState {
    /// Opened for the first entry, and again after a failed write.
    file: Option<Arc<File>>,
    /// The file, while it has entries that may not be on the disk yet.
    unsynced: Option<Arc<File>>,
    is_name_synced: bool,
}

impl Journal {
    pub(super) fn at(path: PathBuf) -> Self {
        Self { path, state: Mutex::default() }
    }

    /// Once this returns, the entry survives the death of the process.
    pub(super) fn append(&self, entry: &impl Serialize) -> Result<(), StoreError> {
        let append = || {
            let line = serde_json::to_string(entry)? + "\n";
            let mut state = self.state();
            let file = state.file.take().map_or_else(|| self.open().map(Arc::new), Ok)?;
            (&*file).write_all(line.as_bytes())?;
            state.unsynced = Some(Arc::clone(&file));
            state.file = Some(file);
            Ok(())
        };
        append().map_err(StoreError::writing(&self.path))
    }

    /// Once this returns, the entries so far survive a power cut. Appending goes on meanwhile.
    pub(super) fn sync(&self) -> Result<(), StoreError> {
        let Some(file) = self.state().unsynced.take() else { return Ok(()) };
        os::sync_file(&file).map_err(StoreError::writing(&self.path))?;
        let is_new = !std::mem::replace(&mut self.state().is_name_synced, true);
        let folder = self.path.parent().filter(|_| is_new);
        folder.map_or(Ok(()), os::sync_folder).map_err(StoreError::writing(&self.path))
    }

    fn state(&self) -> MutexGuard<'_, JournalState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Removes an incomplete last line, which would otherwise corrupt the next line.
    fn open(&self) -> io::Result<File> {
        let mut file = File::options().create(true).append(true).open(&self.path)?;
        if file.metadata()?.len() > 0 {
            let bytes = fs::read(&self.path)?;
            let last_line = bytes.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
            if serde_json::from_slice::<serde::de::IgnoredAny>(last_line).is_ok() {
                file.write_all(b"\n")?;
            } else {
                // Windows cannot truncate a file that is open only for appending.
                let complete_bytes = (bytes.len() - last_line.len()) as u64;
                File::options().write(true).open(&self.path)?.set_len(complete_bytes)?;
            }
        }
        Ok(file)
    }
}

/// Reads every complete entry from byte `offset` on, and moves `offset` past the last line break. A
/// missing file has no entries.
///
/// A line that a crash or a full disk left incomplete does not parse. It is skipped, so its work counts
/// as missing again.
fn read<Entry: DeserializeOwned>(path: &Path, offset: &mut u64) -> Result<Vec<Entry>, StoreError> {
    let mut entries = Vec::new();
    let read = File::open(path).and_then(|mut file| {
        let length = file.metadata()?.len();
        file.seek(SeekFrom::Start(*offset))?;
        let mut rest = BufReader::with_capacity(1 << 16, file.take(length.saturating_sub(*offset)));
        let mut line = Vec::new();
        while rest.read_until(b'\n', &mut line)? > 0 {
            entries.extend(serde_json::from_slice(&line).ok());
            *offset += if line.ends_with(b"\n") { line.len() as u64 } else { 0 };
            line.clear();
        }
        Ok(())
    });
    match read {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            Err(StoreError::reading(path)(error))
        }
        _ => Ok(entries),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reader_that_follows_a_journal_sees_each_entry_once() {
        let folder = tempfile::tempdir().unwrap();
        let (path, mut offset) = (folder.path().join("journal"), 0);
        for entry in [11, 22, 33] {
            Journal::at(path.clone()).append(&entry).unwrap();
            assert_eq!(read::<u8>(&path, &mut offset).unwrap(), [entry]);
        }
    }

    #[test]
    fn a_journal_cut_at_any_byte_keeps_its_complete_entries_and_takes_new_ones() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("journal");
        let complete = "[\"one\"]\n[\"два\"]\n".as_bytes();
        for length in 0..=complete.len() {
            fs::write(&path, &complete[..length]).unwrap();
            let mut expected: Vec<[String; 1]> = read(&path, &mut 0).unwrap();
            assert_eq!(
                expected.len(),
                complete[..length].iter().filter(|&&byte| byte == b']').count()
            );
            Journal::at(path.clone()).append(&["new"]).unwrap();
            expected.push(["new".to_owned()]);
            assert_eq!(read::<[String; 1]>(&path, &mut 0).unwrap(), expected);
            assert_eq!(fs::read_to_string(&path).unwrap().lines().count(), expected.len());
        }
    }
}
