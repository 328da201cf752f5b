//! The start and the end of a stream, however long the stream is.

use std::collections::VecDeque;

/// Bytes kept at each end. A judge may print its score before or after a long report, and a runtime
/// prints its error before a long stack trace. More would raise the guard's peak memory, which a job
/// inherits.
const KEPT_BYTES: usize = 128 << 10;

/// The first and the last bytes that came through a pipe.
#[derive(Default)]
pub(super) struct Excerpt {
    start: Vec<u8>,
    end: VecDeque<u8>,
    has_gap: bool,
}

impl Excerpt {
    pub(super) fn keep(&mut self, bytes: &[u8]) {
        let (start, rest) = bytes.split_at(bytes.len().min(KEPT_BYTES - self.start.len()));
        self.start.extend(start);
        self.end.extend(rest);
        self.has_gap |= self.end.len() > KEPT_BYTES;
        self.end.drain(..self.end.len().saturating_sub(KEPT_BYTES));
    }

    /// A word that the gap cuts is left out, so that part of a number is never read as a number.
    pub(super) fn text(mut self) -> String {
        let is_in_word = |byte: &u8| byte.is_ascii_graphic();
        if self.has_gap {
            let word_end = self.start.iter().rposition(|byte| !is_in_word(byte));
            self.start.truncate(word_end.unwrap_or(KEPT_BYTES));
            self.start.extend(b" [...]\n[...] ");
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
