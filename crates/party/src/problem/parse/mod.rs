//! Reads `party.in`, and checks every guarantee of the statement.

mod error;
#[cfg(test)]
mod tests;
mod words;

use std::ops::RangeInclusive;
use std::path::Path;

use error::{Cause, Field, Place};
pub use error::{ParseError, ReadError};
use util::text;
use words::{Word, Words, first_word};

use super::limits::{MAX_END, MAX_HEIGHT, MAX_LENGTH, MAX_PARTIES, MAX_SIZE, MIN_SIZE};
use super::{Cell, Instance, Party, Terrain};

/// Twenty times the size of the largest instance, which allows for wide encodings and padding.
const LARGEST_FILE_MB: u64 = 64;

impl Instance {
    /// Reads an instance file; see [`Instance::parse`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let path = path.as_ref();
        let bytes = text::read(path, LARGEST_FILE_MB)
            .map_err(|cause| ReadError::Unreadable { path: path.to_owned(), cause })?;
        Self::parse(&bytes).map_err(|cause| ReadError::Malformed { path: path.to_owned(), cause })
    }

    /// Parses the contents of `party.in`, in any Unicode encoding and with any white space.
    ///
    /// ```
    /// # use party_bench_party as party_bench;
    /// # use party_bench::problem::Instance;
    /// let instance = Instance::parse(b"3 1 1  0 0 0 0 0 0 0 0 0  1 1  1 2 5 10  2 1")?;
    /// assert_eq!(instance.parties()[0].end(), 15);
    /// # Ok::<(), party_bench::problem::ParseError>(())
    /// ```
    pub fn parse(bytes: &[u8]) -> Result<Self, ParseError> {
        let text = text::decode(bytes);
        Parser { text: &text, words: Words::new(&text), last_offset: 0 }.instance()
    }
}

struct Parser<'a> {
    text: &'a str,
    words: Words<'a>,
    /// Where the word read last begins.
    last_offset: usize,
}

impl Parser<'_> {
    fn instance(mut self) -> Result<Instance, ParseError> {
        let size = self.count("N (the size of the map)", MIN_SIZE..=MAX_SIZE)?;
        let party_count = self.count("P (the number of parties)", 1..=MAX_PARTIES)?;
        let shop_count = self.count("K (the number of shops)", 1..=size)?;
        let terrain = self.terrain(size)?;
        let home = self.cell(Place::Home, size)?;
        let mut parties = Vec::with_capacity(party_count);
        for index in 0..party_count {
            parties.push(self.party(index, size)?);
        }
        let shops = (0..shop_count).map(|index| self.cell(Place::Shop(index), size));
        let shops = shops.collect::<Result<_, _>>()?;
        if let Some(extra) = self.words.next() {
            return Err(self.error_at(extra.offset, Cause::Extra(self.quote(extra))));
        }
        let instance = Instance::new(terrain, home, parties, shops);
        self.find_clash(&instance).map_or(Ok(instance), Err)
    }

    fn terrain(&mut self, size: usize) -> Result<Terrain, ParseError> {
        let mut heights = Vec::with_capacity(size * size);
        for row in 0..size as u8 {
            for column in 0..size as u8 {
                let field = Field::Height(Cell { row, column });
                heights.push(self.number(field, 0..=u64::from(MAX_HEIGHT))? as u8);
            }
        }
        Ok(Terrain::new(size, heights))
    }

    fn party(&mut self, index: usize, size: usize) -> Result<Party, ParseError> {
        let party = Party {
            cell: self.cell(Place::Party(index), size)?,
            start: self.number(Field::Start(index), 0..=MAX_END)?,
            length: self.number(Field::Length(index), 0..=MAX_LENGTH)?,
        };
        if party.end() > MAX_END {
            let cause = Cause::EndsTooLate { party: index + 1, end: party.end() };
            return Err(self.error_at(self.last_offset, cause));
        }
        Ok(party)
    }

    #[inline(always)]
    fn cell(&mut self, place: Place, size: usize) -> Result<Cell, ParseError> {
        let row = self.number(Field::Row(place), 1..=size as u64)?;
        let column = self.number(Field::Column(place), 1..=size as u64)?;
        Ok(Cell { row: row as u8 - 1, column: column as u8 - 1 })
    }

    fn count(
        &mut self,
        name: &'static str,
        range: RangeInclusive<usize>,
    ) -> Result<usize, ParseError> {
        let range = *range.start() as u64..=*range.end() as u64;
        Ok(self.number(Field::Header(name), range)? as usize)
    }

    #[inline(always)]
    fn number(&mut self, field: Field, range: RangeInclusive<u64>) -> Result<u64, ParseError> {
        match self.words.next() {
            Some(Word { offset, value: Some(value) }) if range.contains(&value) => {
                self.last_offset = offset;
                Ok(value)
            }
            word => Err(self.refuse(word, field, range)),
        }
    }

    #[cold]
    fn refuse(&self, found: Option<Word>, field: Field, range: RangeInclusive<u64>) -> ParseError {
        let cause = match found {
            None if self.text.chars().all(text::is_blank) => Cause::Empty,
            None => Cause::CutShort(field),
            Some(word) if word.value.is_none() => {
                Cause::NotANumber { field, word: self.quote(word) }
            }
            Some(word) => Cause::OutOfRange { field, word: self.quote(word), range },
        };
        self.error_at(found.map_or(self.last_offset, |word| word.offset), cause)
    }

    /// Finds two things that share a cell although the rules forbid it.
    fn find_clash(&self, instance: &Instance) -> Option<ParseError> {
        let (home, timetable) = (instance.home(), instance.timetable());
        let words_before_parties = 3 + instance.terrain().size().pow(2) + 2;
        let party_line = |index| self.line_of_word(words_before_parties + 4 * index);
        let words_before_shops = words_before_parties + 4 * instance.parties().len();
        let shop_line = |index| self.line_of_word(words_before_shops + 2 * index);
        let clash = |line, cause| Some(ParseError { line, cause: Box::new(cause) });

        if let Some(party) = timetable.first_listed(home) {
            return clash(party_line(party), Cause::PartyAtHome { party: party + 1, cell: home });
        }
        for (index, &cell) in instance.shops().iter().enumerate() {
            let shop = index + 1;
            if cell == home {
                return clash(shop_line(index), Cause::ShopAtHome { shop, cell });
            }
            if let Some(party) = timetable.first_listed(cell) {
                let shop_line = shop_line(index);
                let cause = Cause::PartyAtShop { party: party + 1, cell, shop, shop_line };
                return clash(party_line(party), cause);
            }
        }
        let (other, party) = timetable.find_overlap()?;
        let (cell, other_line) = (instance.parties()[party].cell, party_line(other));
        let cause = Cause::Overlap { party: party + 1, cell, other: other + 1, other_line };
        clash(party_line(party), cause)
    }

    /// Reads the text again, so that parsing a legal instance need not count lines.
    fn line_of_word(&self, index: usize) -> usize {
        let word = Words::new(self.text).nth(index);
        text::line_at(self.text, word.map_or(0, |word| word.offset))
    }

    fn quote(&self, word: Word) -> String {
        text::excerpt(first_word(&self.text[word.offset..]))
    }

    fn error_at(&self, offset: usize, cause: Cause) -> ParseError {
        ParseError { line: text::line_at(self.text, offset), cause: Box::new(cause) }
    }
}
