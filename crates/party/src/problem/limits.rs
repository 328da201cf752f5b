//! The limits in the contest's statement.

use std::time::Duration;

use super::{Cakes, Time};

/// The smallest N.
pub const MIN_SIZE: usize = 3;
/// The largest N.
pub const MAX_SIZE: usize = 200;
/// The largest P.
pub const MAX_PARTIES: usize = 100_000;
/// The greatest height of a cell.
pub const MAX_HEIGHT: u8 = 99;
/// The greatest length of a party.
pub const MAX_LENGTH: Time = 10_000;
/// No party ends after this.
pub const MAX_END: Time = 1_000_000_000;
/// The most cakes that one visit to a shop buys.
pub const MAX_PURCHASE: Cakes = 100_000;
/// A schedule whose clock passes this is invalid.
pub const MAX_TIME: Time = 10_000_000_000;

/// The time that a solver gets for one test.
pub const TIME_LIMIT: Duration = Duration::from_secs(5);

/// The largest N and P of contest groups 1 to 4.
pub const GROUPS: [(usize, usize); 4] =
    [(20, 1_000), (100, MAX_PARTIES), (MAX_SIZE, 10_000), (MAX_SIZE, MAX_PARTIES)];
