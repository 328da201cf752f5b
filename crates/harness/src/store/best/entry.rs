//! The file that holds one test's best score: a line of JSON, then the output.
//!
//! With both in one file, a single rename replaces them together.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use util::atomic::Draft;
use util::hash::ContentHash;

use crate::judge::Score;
use crate::store::error::StoreError;

/// The version that this release writes.
const FORMAT: u32 = 1;
/// What an imported score has in place of a strategy.
const IMPORTED_SOLVER: &str = "imported";

/// A best score, and the solver that reached it first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Best {
    pub score: Score,
    /// The test's name in `run`.
    pub test: String,
    #[serde(rename = "strategy")]
    pub solver: String,
    pub run: String,
    /// When the run was created, or when the score was imported.
    pub date: String,
    /// The table or the folder that the score was imported from. `run` is then empty.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub imported: Option<String>,
}

impl Best {
    /// A score on the test with the name `test` that is imported now from `source`.
    pub(crate) fn imported(score: Score, test: &str, source: &Path) -> Self {
        Self {
            score,
            test: test.to_owned(),
            solver: IMPORTED_SOLVER.to_owned(),
            run: String::new(),
            date: humantime::format_rfc3339_micros(SystemTime::now()).to_string(),
            imported: Some(source.to_string_lossy().into_owned()),
        }
    }
}

/// The first line of the file: the fields of a [`Best`], and two more.
#[derive(Serialize, Deserialize)]
struct Header<Fields> {
    format: u32,
    #[serde(flatten)]
    best: Fields,
    /// For detecting a truncated file.
    #[serde(rename = "schedule_bytes")]
    output_bytes: Option<usize>,
}

/// The file of `test` in `folder`.
pub(super) fn path(folder: &Path, test: &ContentHash) -> PathBuf {
    folder.join(format!("{test}.best"))
}

/// The best score in the file of `test` in `folder`.
pub(super) fn read(folder: &Path, test: &ContentHash) -> Result<Option<Best>, StoreError> {
    Ok(open(&path(folder, test))?.map(|(best, _)| best))
}

/// A draft that replaces the file at `path` with this best score and its output.
pub(super) fn draft(path: &Path, best: &Best, output: &[u8]) -> Result<Draft, StoreError> {
    let header = Header { format: FORMAT, best, output_bytes: Some(output.len()) };
    let header = serde_json::to_vec(&header).expect("texts and numbers serialise");
    Draft::new(path, &[&header, &b"\n"[..], output].concat()).map_err(StoreError::writing(path))
}

/// The best score and a reader of its output. A file that a power cut damaged counts as missing, so that
/// the next run replaces it. A file from a later release is an error, so that no run replaces it.
pub(super) fn open(path: &Path) -> Result<Option<(Best, impl Read + use<>)>, StoreError> {
    let file = match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        file => file.map_err(StoreError::reading(path))?,
    };
    let size = file.metadata().map_err(StoreError::reading(path))?.len();
    let (mut reader, mut line) = (BufReader::new(file), Vec::new());
    reader.read_until(b'\n', &mut line).map_err(StoreError::reading(path))?;
    let Ok(Header { format, best: IgnoredAny, output_bytes }) = serde_json::from_slice(&line)
    else {
        return Ok(None);
    };
    if format > FORMAT {
        return Err(StoreError::TooNew { path: path.to_owned(), found: format, newest: FORMAT });
    }
    let is_complete =
        output_bytes.is_some_and(|bytes| line.len().saturating_add(bytes) as u64 == size);
    // Parsed separately from the header, because a flattened score would be rounded.
    Ok(serde_json::from_slice(&line).ok().filter(|_| is_complete).map(|best| (best, reader)))
}
