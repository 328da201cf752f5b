//! Why a schedule is invalid.

use std::fmt;

use super::Walker;
use crate::problem::limits::{MAX_PURCHASE, MAX_TIME};
use crate::problem::{Cakes, Cell, Direction, Time};

/// A rule that a schedule broke.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// The schedule holds only white space.
    Empty,
    /// The schedule holds a character that is not a token, such as white space inside the line.
    UnknownCharacter(char),
    /// A step leaves the map.
    OffTheMap(Direction),
    /// A `+` finds no current or later party in its cell.
    NoParty,
    /// The schedule buys cakes where there is no shop.
    NoShop,
    /// The schedule buys more cakes than one visit to a shop allows.
    PurchaseTooLarge,
    /// The schedule gives more cakes than are carried.
    NotEnoughCakes,
    /// A step ends after the last valid time.
    OutOfTime,
}

impl fmt::Display for Violation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => write!(formatter, "the schedule is empty"),
            Self::UnknownCharacter(blank) if blank.is_whitespace() => {
                write!(formatter, "white space ({blank:?}) inside the schedule")
            }
            Self::UnknownCharacter(other) => {
                write!(formatter, "unknown character {other:?} (not U, D, L, R, + or a digit)")
            }
            Self::OffTheMap(step) => write!(formatter, "step {} leaves the map", step.letter()),
            Self::NoParty => write!(formatter, "+ finds no current or later party in this cell"),
            Self::NoShop => write!(formatter, "buys cakes where there is no shop"),
            Self::PurchaseTooLarge => write!(formatter, "buys over {MAX_PURCHASE} cakes at once"),
            Self::NotEnoughCakes => write!(formatter, "gives more cakes than are carried"),
            Self::OutOfTime => {
                write!(formatter, "the step ends after the latest allowed time, {MAX_TIME}")
            }
        }
    }
}

/// The first rule that a schedule broke, and the walker's state just before that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("character {position}: {violation}; at cell {cell}, time {time}, cakes {cakes}")]
#[non_exhaustive]
pub struct Fault {
    /// The rule.
    pub violation: Violation,
    /// Where the offending token begins, counting from 1 at the schedule's first token.
    pub position: usize,
    /// Where the walker stood.
    pub cell: Cell,
    /// The time.
    pub time: Time,
    /// The cakes in hand.
    pub cakes: Cakes,
}

impl Fault {
    pub(super) fn new(violation: Violation, position: usize, state: &Walker) -> Self {
        Self { violation, position, cell: state.cell, time: state.time, cakes: state.cakes }
    }
}
