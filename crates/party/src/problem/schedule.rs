//! Reads `party.out` as a stream of tokens.

use std::io;
use std::path::Path;

use util::text;

use super::{Cakes, Direction};

/// A schedule that visits 100 000 parties across the largest map takes a small part of this.
const LARGEST_FILE_MB: u64 = 1024;

/// The bytes of a schedule file, for [`check`](super::check). An error names the file.
pub fn read_schedule(path: &Path) -> io::Result<Vec<u8>> {
    text::read(path, LARGEST_FILE_MB).map_err(|cause| {
        io::Error::new(cause.kind(), format!("cannot read {}: {cause}", path.display()))
    })
}

/// One instruction. A number that does not fit reads as `Cakes::MAX`, which no rule allows.
#[derive(Clone, Copy)]
pub(super) enum Token {
    Step(Direction),
    Buy(Cakes),
    Join(Cakes),
    /// A character that is not an instruction. Nothing is read after it.
    Unknown(char),
}

/// The tokens of a schedule, each with the position of its first character, from 1.
pub(super) struct Tokens<'a> {
    line: &'a str,
    offset: usize,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { line: text.trim_matches(text::is_blank), offset: 0 }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.line.is_empty()
    }

    /// Reads the digits that follow, if any, as the rest of a number that begins with `value`.
    fn number(&mut self, mut value: Cakes) -> Cakes {
        while let Some(digit @ b'0'..=b'9') = self.line.as_bytes().get(self.offset) {
            value = value.saturating_mul(10).saturating_add(Cakes::from(digit - b'0'));
            self.offset += 1;
        }
        value
    }
}

impl Iterator for Tokens<'_> {
    type Item = (usize, Token);

    #[inline]
    fn next(&mut self) -> Option<(usize, Token)> {
        // The text before this token is ASCII, so the byte offset is also the number of characters.
        let start = self.offset;
        let byte = *self.line.as_bytes().get(start)?;
        self.offset += 1;
        let token = match byte {
            b'U' => Token::Step(Direction::Up),
            b'D' => Token::Step(Direction::Down),
            b'L' => Token::Step(Direction::Left),
            b'R' => Token::Step(Direction::Right),
            b'+' => Token::Join(self.number(0)),
            b'0'..=b'9' => Token::Buy(self.number(Cakes::from(byte - b'0'))),
            _ => {
                self.offset = self.line.len();
                Token::Unknown(self.line[start..].chars().next()?)
            }
        };
        Some((start + 1, token))
    }
}
