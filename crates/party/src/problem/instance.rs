//! One test: the map, home, the parties and the shops.

use std::fmt;

use super::limits::GROUPS;
use super::timetable::Timetable;
use super::{Cell, Terrain, Time};

/// A party: where it is held, and when.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Party {
    /// The venue.
    pub cell: Cell,
    /// When the party starts.
    pub start: Time,
    /// How long the party lasts. The length may be zero.
    pub length: Time,
}

impl Party {
    /// When the party ends.
    pub fn end(&self) -> Time {
        self.start + self.length
    }
}

/// A test that keeps every guarantee of the statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    terrain: Terrain,
    home: Cell,
    parties: Vec<Party>,
    shops: Vec<Cell>,
    timetable: Timetable,
    has_shop: Vec<bool>,
}

impl Instance {
    /// The caller must have checked the statement's guarantees.
    pub(crate) fn new(terrain: Terrain, home: Cell, parties: Vec<Party>, shops: Vec<Cell>) -> Self {
        let timetable = Timetable::new(&terrain, &parties);
        let mut has_shop = vec![false; terrain.size().pow(2)];
        for shop in &shops {
            has_shop[shop.row_major(terrain.size())] = true;
        }
        Self { terrain, home, parties, shops, timetable, has_shop }
    }

    /// The map.
    pub fn terrain(&self) -> &Terrain {
        &self.terrain
    }

    /// Where the walk starts, at time 0.
    pub fn home(&self) -> Cell {
        self.home
    }

    /// The parties, in the order of the input.
    pub fn parties(&self) -> &[Party] {
        &self.parties
    }

    /// The shops, in the order of the input. A shop may be listed twice.
    pub fn shops(&self) -> &[Cell] {
        &self.shops
    }

    /// The party that a `+` in `cell` at time `now` joins, as an index into [`Self::parties`].
    pub(crate) fn next_party(&self, cell: Cell, now: Time) -> Option<usize> {
        self.timetable.next_party(cell, now)
    }

    /// The first contest group, 1 to 4, whose limits admit this instance.
    #[doc(hidden)]
    pub fn group(&self) -> u8 {
        let exceeds = |&&(size, parties): &&(usize, usize)| {
            self.terrain.size() > size || self.parties.len() > parties
        };
        1 + GROUPS.iter().take_while(exceeds).count() as u8
    }

    pub(crate) fn has_shop(&self, cell: Cell) -> bool {
        self.has_shop[cell.row_major(self.terrain.size())]
    }

    pub(super) fn timetable(&self) -> &Timetable {
        &self.timetable
    }
}

/// The text of `party.in`, laid out as in the statement.
impl fmt::Display for Instance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.terrain.size();
        writeln!(formatter, "{size} {} {}", self.parties.len(), self.shops.len())?;
        for cell in self.terrain.cells() {
            let separator = if usize::from(cell.column) + 1 == size { '\n' } else { ' ' };
            write!(formatter, "{}{separator}", self.terrain.height(cell))?;
        }
        writeln!(formatter, "{} {}", self.home.row + 1, self.home.column + 1)?;
        for Party { cell, start, length } in &self.parties {
            writeln!(formatter, "{} {} {start} {length}", cell.row + 1, cell.column + 1)?;
        }
        for shop in &self.shops {
            writeln!(formatter, "{} {}", shop.row + 1, shop.column + 1)?;
        }
        Ok(())
    }
}
