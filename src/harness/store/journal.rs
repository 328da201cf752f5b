//! Append-only files of JSON lines.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::StoreError;

/// The writing end of a journal. The caller must hold the folder's lock.
pub(super) struct Journal {
    path: PathBuf,
    /// Opened by the first entry, and again after a failed one.
    file: Mutex<Option<File>>,
}

impl Journal {
    pub(super) fn at(path: PathBuf) -> Self {
        Self { path, file: Mutex::new(None) }
    }

    /// Once this returns, the entry survives the death of the process.
    pub(super) fn append(&self, entry: &impl Serialize) -> Result<(), StoreError> {
        let append = || {
            let line = serde_json::to_string(entry)? + "\n";
            let mut slot = self.file.lock().unwrap_or_else(PoisonError::into_inner);
            let mut file = slot.take().map_or_else(|| self.open(), Ok)?;
            file.write_all(line.as_bytes())?;
            *slot = Some(file);
            Ok(())
        };
        append().map_err(StoreError::writing(&self.path))
    }

    /// Drops a torn last line, which would otherwise spoil the next one.
    fn open(&self) -> io::Result<File> {
        let mut file = File::options().create(true).append(true).open(&self.path)?;
        if file.metadata()?.len() > 0 {
            let bytes = fs::read(&self.path)?;
            let last_line = bytes.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
            if serde_json::from_slice::<serde::de::IgnoredAny>(last_line).is_ok() {
                file.write_all(b"\n")?;
            } else {
                file.set_len((bytes.len() - last_line.len()) as u64)?;
            }
        }
        Ok(file)
    }
}

/// Every whole entry from byte `offset` on, which moves past the last line end. None if there is no
/// such file.
///
/// A line that a crash or a full disk tore does not parse. It is passed over, which makes its work
/// missing again.
pub(super) fn read<Entry: DeserializeOwned>(
    path: &Path,
    offset: &mut u64,
) -> Result<Vec<Entry>, StoreError> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|mut file| {
        let length = file.metadata()?.len();
        file.seek(SeekFrom::Start(*offset))?;
        file.take(length.saturating_sub(*offset)).read_to_end(&mut bytes)
    });
    if let Err(error) = read
        && error.kind() != io::ErrorKind::NotFound
    {
        return Err(StoreError::reading(path)(error));
    }
    *offset += bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last as u64 + 1);
    Ok(bytes.split(|&byte| byte == b'\n').flat_map(serde_json::from_slice).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_journal_cut_at_any_byte_keeps_its_whole_entries_and_takes_new_ones() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("journal");
        let whole = "[\"one\"]\n[\"два\"]\n".as_bytes();
        for length in 0..=whole.len() {
            fs::write(&path, &whole[..length]).unwrap();
            let mut expected: Vec<[String; 1]> = read(&path, &mut 0).unwrap();
            assert_eq!(
                expected.len(),
                whole[..length].iter().filter(|&&byte| byte == b']').count()
            );
            Journal::at(path.clone()).append(&["new"]).unwrap();
            expected.push(["new".to_owned()]);
            assert_eq!(read::<[String; 1]>(&path, &mut 0).unwrap(), expected);
            assert_eq!(fs::read_to_string(&path).unwrap().lines().count(), expected.len());
        }
    }
}
