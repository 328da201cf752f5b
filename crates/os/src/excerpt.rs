//! The start and the end of a stream, however long the stream is.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

/// Bytes kept at each end. A runtime prints its error before a long stack trace. More would raise the
/// guard's peak memory, which a job inherits.
const KEPT_BYTES: usize = 128 << 10;

/// Stands in an excerpt for the part of the stream that is left out.
pub const GAP: &str = " [...]\n[...] ";

/// A longer stream gets no full copy, because the harness reads the copy into memory.
pub const MAX_FULL_STREAM_MB: usize = 64;

/// The first and the last bytes that came through a pipe.
#[derive(Default)]
pub(super) struct Excerpt {
    start: Vec<u8>,
    end: VecDeque<u8>,
    has_gap: bool,
    length: usize,
    /// Where the entire stream goes, once it is too long for the excerpt.
    copy_path: Option<PathBuf>,
    copy: Option<File>,
}

impl Excerpt {
    /// If the excerpt gets a [`GAP`], the file `copy_path` has the entire stream or does not exist.
    pub(super) fn new(copy_path: Option<PathBuf>) -> Self {
        Self { copy_path, ..Self::default() }
    }

    pub(super) fn keep(&mut self, bytes: &[u8]) {
        self.length += bytes.len();
        if self.length > 2 * KEPT_BYTES && self.write_copy(bytes).is_err() {
            self.copy = None;
            let _ = self.copy_path.take().map(fs::remove_file);
        }
        let (start, rest) = bytes.split_at(bytes.len().min(KEPT_BYTES - self.start.len()));
        self.start.extend(start);
        self.end.extend(rest);
        self.has_gap |= self.end.len() > KEPT_BYTES;
        self.end.drain(..self.end.len().saturating_sub(KEPT_BYTES));
    }

    fn write_copy(&mut self, bytes: &[u8]) -> io::Result<()> {
        let Some(path) = &self.copy_path else { return Ok(()) };
        if self.length > MAX_FULL_STREAM_MB << 20 {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let copy = match &mut self.copy {
            Some(copy) => copy,
            None => {
                let copy = self.copy.insert(File::create(path)?);
                copy.write_all(&self.start)?;
                copy.write_all(self.end.make_contiguous())?;
                copy
            }
        };
        copy.write_all(bytes)
    }

    /// A word that the gap cuts is left out, so that part of a number is never read as a number.
    pub(super) fn text(mut self) -> String {
        let is_in_word = |byte: &u8| byte.is_ascii_graphic();
        if self.has_gap {
            let word_end = self.start.iter().rposition(|byte| !is_in_word(byte));
            self.start.truncate(word_end.unwrap_or(KEPT_BYTES));
            self.start.extend(GAP.as_bytes());
            self.end.drain(..self.end.iter().position(|byte| !is_in_word(byte)).unwrap_or(0));
        }
        self.start.extend(self.end);
        String::from_utf8_lossy(&self.start).into_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn captured(text: &str) -> String {
        let mut excerpt = Excerpt::default();
        text.as_bytes().chunks(5000).for_each(|chunk| excerpt.keep(chunk));
        excerpt.text()
    }

    #[test]
    fn a_stream_is_kept_whole_while_it_fits_and_then_loses_only_whole_words() {
        let fitting = "12345 ".repeat(2 * KEPT_BYTES / 6);
        assert_eq!(captured(&fitting), fitting);
        let kept = captured(&format!("first {fitting}{fitting}last"));
        let mut words = Vec::from_iter(kept.split_whitespace());
        words.dedup();
        assert_eq!(words, ["first", "12345", "[...]", "12345", "last"]);
    }
}
