//! The rules: instances, schedules, the checker and the generator.

mod instance;
mod terrain;

pub use instance::{Instance, Party};
pub use terrain::{Cell, Direction, Terrain, step_time};

/// A moment or a duration on the problem's clock.
pub type Time = u64;
/// A number of cakes.
pub type Cakes = u32;
/// Satisfaction: the quantity to maximise.
pub type Score = u64;
