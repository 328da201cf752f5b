//! The rules: instances, schedules, the checker and the generator.

mod checker;
pub mod generator;
mod instance;
pub mod limits;
#[cfg(test)]
mod mutation_tests;
mod parse;
#[cfg(any(test, feature = "testing"))]
pub mod samples;
mod schedule;
mod terrain;
mod timetable;

pub use checker::{Action, Event, Fault, Violation, check, check_traced};
pub use instance::{Instance, Party};
pub use parse::{ParseError, ReadError};
pub use schedule::read_schedule;
pub use terrain::{Cell, Direction, Terrain, step_time};

/// A moment or a duration on the problem's clock.
pub type Time = u64;
/// A number of cakes.
pub type Cakes = u32;
/// Satisfaction: the quantity to maximise.
pub type Score = u64;
