//! Append-only files of JSON lines.

use std::path::Path;
use std::{fs, io};

use serde::de::DeserializeOwned;

use super::StoreError;

/// Every whole entry of the journal at `path`; none if there is no such file.
///
/// A line that a crash or a full disk tore does not parse. It is passed over, which makes its work missing again.
pub(super) fn read<Entry: DeserializeOwned>(path: &Path) -> Result<Vec<Entry>, StoreError> {
    match fs::read(path) {
        Ok(bytes) => {
            Ok(bytes.split(|&byte| byte == b'\n').flat_map(serde_json::from_slice).collect())
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
        Err(error) => Err(StoreError::reading(path)(error)),
    }
}
