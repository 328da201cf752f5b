//! Points, statistics, `party.log`, tables and HTML pages. Reads records and runs nothing.

mod checked;
mod comparison;
mod figures;
#[cfg(test)]
mod fixtures;
mod layout;
mod log;
mod page;
mod points;
pub(crate) mod replay;
mod sections;
mod selection;
mod trace;

pub(crate) use trace::trace;

pub(crate) use checked::{Checked, checked_log};
pub(crate) use log::{exceeded_bounds, log, summary};
