//! One test: the map, home, the parties and the shops.

use super::{Cell, Terrain, Time};

/// A party: where it is held, and when.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Party {
    /// The venue.
    pub cell: Cell,
    /// When it starts.
    pub start: Time,
    /// How long it lasts; may be zero.
    pub length: Time,
}

impl Party {
    /// When it ends.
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
}

impl Instance {
    /// The caller vouches for the statement's guarantees.
    pub(crate) fn new(terrain: Terrain, home: Cell, parties: Vec<Party>, shops: Vec<Cell>) -> Self {
        Self { terrain, home, parties, shops }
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

    /// The shops, in the order of the input. One may be listed twice.
    pub fn shops(&self) -> &[Cell] {
        &self.shops
    }
}
