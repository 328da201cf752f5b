//! `party-bench.toml`: a folder's problem and programs, and its defaults for `run`.

mod file;
mod judge;
mod limits;
mod problem;
mod problem_table;
mod programs;
#[cfg(test)]
mod tests;

pub use file::{Config, FILE_NAME, TEMPLATE};
pub use limits::{LimitChoices, milliseconds};
