//! Self-contained HTML pages: the report on any problem, and the replay of a `party` schedule.

mod overview;
mod page;
pub(crate) mod replay;
mod tuning;

pub(crate) use overview::overview;
pub(crate) use tuning::tuning_page;
