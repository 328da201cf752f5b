//! Why a text or a file is not an instance.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::{fmt, io};

use crate::problem::limits::MAX_END;
use crate::problem::{Cell, Time};

/// A file that cannot be read as an instance. The message names the file, the line and the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The system could not read the file.
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// The operating system's error.
        cause: io::Error,
    },
    /// The file does not hold a legal instance.
    #[error("{}, {cause}", path.display())]
    Malformed {
        /// The file.
        path: PathBuf,
        /// What is wrong with the file.
        cause: ParseError,
    },
}

/// A text that is not a legal instance. The message names the line and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct ParseError {
    pub(super) line: usize,
    pub(super) cause: Box<Cause>,
}

impl ParseError {
    /// The number of the line with the error, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }
}

/// Parties and shops are numbered from 1 here.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Cause {
    #[error("the file is empty")]
    Empty,
    #[error("the file is incomplete: it ends before {0}")]
    CutShort(Field),
    #[error("expected an integer for {field}, found `{word}`")]
    NotANumber { field: Field, word: String },
    #[error("{field} is {word}, out of the range {} to {}", range.start(), range.end())]
    OutOfRange { field: Field, word: String, range: RangeInclusive<u64> },
    #[error("extra `{0}` after the last shop; do N, P and K match the rest of the file?")]
    Extra(String),
    #[error("party {party} ends at {end}, after the limit of {MAX_END}")]
    EndsTooLate { party: usize, end: Time },
    #[error("party {party} is held at home, {cell}")]
    PartyAtHome { party: usize, cell: Cell },
    #[error("shop {shop} is at home, {cell}")]
    ShopAtHome { shop: usize, cell: Cell },
    #[error("party {party} is held at a shop: {cell} is shop {shop}, on line {shop_line}")]
    PartyAtShop { party: usize, cell: Cell, shop: usize, shop_line: usize },
    #[error("party {party} overlaps party {other}, on line {other_line}, in cell {cell}")]
    Overlap { party: usize, cell: Cell, other: usize, other_line: usize },
}

/// What a number in the file stands for. Indices count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Field {
    Header(&'static str),
    Height(Cell),
    Row(Place),
    Column(Place),
    Start(usize),
    Length(usize),
}

/// Something that the file gives a cell for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Home,
    Party(usize),
    Shop(usize),
}

impl fmt::Display for Field {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Header(name) => formatter.write_str(name),
            Self::Height(cell) => write!(formatter, "the height of cell {cell}"),
            Self::Row(place) => write!(formatter, "the row of {place}"),
            Self::Column(place) => write!(formatter, "the column of {place}"),
            Self::Start(party) => write!(formatter, "the start of {}", Place::Party(party)),
            Self::Length(party) => write!(formatter, "the length of {}", Place::Party(party)),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Home => formatter.write_str("home"),
            Self::Party(index) => write!(formatter, "party {}", index + 1),
            Self::Shop(index) => write!(formatter, "shop {}", index + 1),
        }
    }
}
