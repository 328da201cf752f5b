//! Splits a text into numbers in one pass, without allocating.

use util::text::is_blank;

/// A run of characters between blanks.
#[derive(Clone, Copy)]
pub(super) struct Word {
    /// The word's byte offset in the text.
    pub(super) offset: usize,
    /// `None` unless the word is an integer. `u64::MAX` if the integer is negative or does not fit.
    pub(super) value: Option<u64>,
}

/// The words of a text.
pub(super) struct Words<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Words<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    /// Handles everything but a short run of digits between ASCII blanks.
    #[cold]
    fn next_unusual(&mut self) -> Option<Word> {
        let rest = self.text[self.offset..].trim_start_matches(is_blank);
        let offset = self.text.len() - rest.len();
        let word = first_word(rest);
        self.offset = offset + word.len();
        let digits = word.strip_prefix(['+', '-']).unwrap_or(word);
        let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        let value = is_number.then(|| word.parse().unwrap_or(u64::MAX));
        (!word.is_empty()).then_some(Word { offset, value })
    }
}

impl Iterator for Words<'_> {
    type Item = Word;

    #[inline(always)]
    fn next(&mut self) -> Option<Word> {
        /// A number with no more digits than this cannot overflow.
        const SAFE_DIGITS: usize = u64::MAX.ilog10() as usize;
        let bytes = self.text.as_bytes();
        let is_space = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_whitespace);
        let mut at = self.offset;
        while is_space(at) {
            at += 1;
        }
        let offset = at;
        let mut value: u64 = 0;
        while let Some(digit @ b'0'..=b'9') = bytes.get(at) {
            value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            at += 1;
        }
        if at - offset > SAFE_DIGITS || !is_space(at) {
            return self.next_unusual();
        }
        self.offset = at + 1;
        Some(Word { offset, value: Some(value) })
    }
}

/// `text` up to its first blank.
pub(super) fn first_word(text: &str) -> &str {
    text.split(is_blank).next().unwrap_or_default()
}
