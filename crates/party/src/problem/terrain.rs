//! The map, and what a step on it costs.

use std::fmt;

use super::{Cakes, Time};

/// A square of the map. The fields count from 0; files and messages count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    /// Rows above this one.
    pub row: u8,
    /// Columns to the left of this one.
    pub column: u8,
}

impl Cell {
    /// The cell's index in a row-by-row listing of a map with `size` columns.
    #[doc(hidden)]
    pub fn row_major(self, size: usize) -> usize {
        usize::from(self.row) * size + usize::from(self.column)
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "({}, {})", u16::from(self.row) + 1, u16::from(self.column) + 1)
    }
}

/// One of the four steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Towards the first row.
    Up,
    /// Towards the last row.
    Down,
    /// Towards the first column.
    Left,
    /// Towards the last column.
    Right,
}

impl Direction {
    /// All four, in the order of the variants.
    pub const ALL: [Self; 4] = [Self::Up, Self::Down, Self::Left, Self::Right];

    /// The letter that stands for this step in a schedule.
    pub fn letter(self) -> char {
        match self {
            Self::Up => 'U',
            Self::Down => 'D',
            Self::Left => 'L',
            Self::Right => 'R',
        }
    }
}

/// The time of one step over a height difference of `climb`, carrying `cakes`.
pub fn step_time(climb: u8, cakes: Cakes) -> Time {
    (Time::from(climb) + Time::from(cakes)).saturating_pow(2).saturating_add(1)
}

/// The square map of heights.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Terrain {
    size: usize,
    heights: Vec<u8>,
}

impl Terrain {
    /// `heights` lists `size` rows of `size` cells, each within the statement's limits.
    pub(crate) fn new(size: usize, heights: Vec<u8>) -> Self {
        assert_eq!(heights.len(), size * size);
        Self { size, heights }
    }

    /// N: the number of rows, and of columns.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The height of a cell on the map.
    pub fn height(&self, cell: Cell) -> u8 {
        self.heights[cell.row_major(self.size)]
    }

    /// Every cell, row by row.
    pub fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        let size = self.size as u8;
        (0..size).flat_map(move |row| (0..size).map(move |column| Cell { row, column }))
    }

    /// The cell one step away, unless the step leaves the map.
    pub fn neighbour(&self, Cell { row, column }: Cell, direction: Direction) -> Option<Cell> {
        let (row, column) = match direction {
            Direction::Up => (row.checked_sub(1)?, column),
            Direction::Down => (row.checked_add(1)?, column),
            Direction::Left => (row, column.checked_sub(1)?),
            Direction::Right => (row, column.checked_add(1)?),
        };
        (usize::from(row.max(column)) < self.size).then_some(Cell { row, column })
    }
}
