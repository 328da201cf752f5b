//! Versioned JSON files that are replaced atomically.

use std::path::Path;
use std::{fs, io};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use util::atomic;

use super::error::StoreError;

/// A file is marked with the oldest format whose readers would read it correctly.
pub(crate) const FIRST_FORMAT: u32 = 1;
/// Adds custom problems, tunings and races.
pub(super) const SECOND_FORMAT: u32 = 2;
/// Adds the standard judges, answers, generators, stop signals and `{best}`. The newest format that this
/// release reads.
pub(super) const NEWEST_FORMAT: u32 = 3;

/// Reads an object with a `format` field. The format is checked first, because a file in a later format
/// may not parse.
pub(crate) fn read_document<Document: DeserializeOwned>(
    path: &Path,
) -> Result<Document, StoreError> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }
    let bytes = fs::read(path).map_err(StoreError::reading(path))?;
    let damaged = |cause: String| StoreError::Damaged { path: path.to_owned(), cause };
    match serde_json::from_slice(&bytes).map_err(|error| damaged(error.to_string()))? {
        Versioned { format: found } if found > NEWEST_FORMAT => {
            Err(StoreError::TooNew { path: path.to_owned(), found, newest: NEWEST_FORMAT })
        }
        Versioned { format } => serde_json::from_slice(&bytes)
            .map_err(|error| damaged(format!("it is not valid in format {format}: {error}"))),
    }
}

/// Once this returns, the document survives a power cut.
pub(crate) fn write_document(path: &Path, document: &impl Serialize) -> Result<(), StoreError> {
    write_json(path, document, |text| atomic::write_durably(path, text))
}

/// Like [`write_document`], but does not wait for the disk. For a document that can be recomputed.
pub(crate) fn write_cached(path: &Path, document: &impl Serialize) -> Result<(), StoreError> {
    write_json(path, document, |text| atomic::write(path, text))
}

fn write_json(
    path: &Path,
    document: &impl Serialize,
    write: impl Fn(&str) -> io::Result<()>,
) -> Result<(), StoreError> {
    let text = serde_json::to_string_pretty(document).map(|text| text + "\n");
    text.map_err(io::Error::from)
        .and_then(|text| atomic::in_folder(path, || write(&text)))
        .map_err(StoreError::writing(path))
}
