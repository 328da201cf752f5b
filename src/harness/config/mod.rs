//! `party-bench.toml`: a folder's problem and programs, and its defaults for `run`.

mod file;
mod limits;
mod problem;
mod programs;
#[cfg(test)]
mod tests;

pub(crate) use file::{Config, FILE_NAME, TEMPLATE};
pub(crate) use limits::{LimitChoices, milliseconds};
