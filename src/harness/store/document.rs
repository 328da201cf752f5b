//! Versioned JSON files that are replaced whole.

use std::path::Path;
use std::{fs, io};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{FORMAT, StoreError};
use crate::atomic;

/// Reads an object with a `format` field. That is looked at first, since a later format may not
/// parse as this one.
pub(crate) fn read_document<Document: DeserializeOwned>(
    path: &Path,
) -> Result<Document, StoreError> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }
    let bytes = fs::read(path).map_err(StoreError::reading(path))?;
    let damaged = |error: serde_json::Error| StoreError::Damaged {
        path: path.to_owned(),
        cause: error.to_string(),
    };
    match serde_json::from_slice(&bytes).map_err(damaged)? {
        Versioned { format: found } if found > FORMAT => {
            Err(StoreError::TooNew { path: path.to_owned(), found })
        }
        Versioned { .. } => serde_json::from_slice(&bytes).map_err(damaged),
    }
}

pub(crate) fn write_document(path: &Path, document: &impl Serialize) -> Result<(), StoreError> {
    let text = serde_json::to_string_pretty(document).map_err(io::Error::from);
    text.and_then(|text| write_with_folder(path, (text + "\n").as_bytes()))
        .map_err(StoreError::writing(path))
}

/// Replaces a file atomically, and makes its folder if that is missing.
pub(super) fn write_with_folder(path: &Path, contents: &[u8]) -> io::Result<()> {
    in_folder(path, || atomic::write(path, contents))
}

/// Tries `create` before making the folder of `path`, since that nearly always exists.
pub(super) fn in_folder(path: &Path, create: impl Fn() -> io::Result<()>) -> io::Result<()> {
    match (create(), path.parent()) {
        (Err(error), Some(folder)) if error.kind() == io::ErrorKind::NotFound => {
            fs::create_dir_all(folder)?;
            create()
        }
        (result, _) => result,
    }
}
