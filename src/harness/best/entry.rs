//! The file of one test's best: a line of JSON, then the schedule.
//!
//! With both in one file, a single rename replaces them together.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::atomic;
use crate::harness::store::StoreError;
use crate::problem::Score;

/// The version that this release writes.
const FORMAT: u32 = 1;

/// A best score, and who reached it first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Best {
    pub(crate) score: Score,
    /// The test's name in that run.
    pub(crate) test: String,
    pub(crate) strategy: String,
    pub(crate) run: String,
    /// When the run was created.
    pub(crate) date: String,
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: u32,
    #[serde(flatten)]
    best: Best,
    /// Reveals a file that lost its end.
    schedule_bytes: usize,
}

pub(super) fn write(path: &Path, best: &Best, schedule: &[u8]) -> Result<(), StoreError> {
    let header = Header { format: FORMAT, best: best.clone(), schedule_bytes: schedule.len() };
    let header = serde_json::to_vec(&header).expect("texts and integers serialise");
    atomic::write(path, [&header, &b"\n"[..], schedule].concat()).map_err(StoreError::writing(path))
}

/// The best and a reader of its schedule. A file that a power cut damaged counts as none, so that
/// the next run replaces it; one from a later release is an error, so that no run does.
pub(super) fn open(path: &Path) -> Result<Option<(Best, impl Read + use<>)>, StoreError> {
    let file = match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        file => file.map_err(StoreError::reading(path))?,
    };
    let size = file.metadata().map_err(StoreError::reading(path))?.len();
    let (mut reader, mut line) = (BufReader::new(file), Vec::new());
    reader.read_until(b'\n', &mut line).map_err(StoreError::reading(path))?;
    let header: serde_json::Value = serde_json::from_slice(&line).unwrap_or_default();
    if let Some(format) = header["format"].as_u64().filter(|&format| format > FORMAT.into()) {
        let cause = format!("it has format {format}, from a later release; upgrade party-bench");
        return Err(StoreError::reading(path)(io::Error::other(cause)));
    }
    let is_whole =
        |header: &Header| line.len().saturating_add(header.schedule_bytes) as u64 == size;
    Ok(Header::deserialize(header).ok().filter(is_whole).map(|header| (header.best, reader)))
}
