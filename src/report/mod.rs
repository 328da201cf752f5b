//! Points, statistics, `party.log`, tables and HTML pages. Reads records and runs nothing.

mod analysis;
mod baseline;
mod checked;
mod comparison;
mod error;
mod figures;
#[cfg(test)]
mod fixtures;
mod history;
mod layout;
mod log;
mod overview;
mod page;
mod points;
mod records;
pub(crate) mod replay;
mod runs;
mod sections;
mod selection;
mod statistics;
mod trace;

pub(crate) use analysis::Analysis;
pub(crate) use baseline::Baseline;
pub(crate) use checked::{Checked, checked_log};
pub(crate) use comparison::{Against, Scope};
pub(crate) use history::History;
pub(crate) use layout::{Column, Document, Table};
pub(crate) use log::{exceeded_bounds, log, summary};
pub(crate) use overview::overview;
pub(crate) use records::Records;
pub(crate) use runs::open_runs;
pub(crate) use selection::{Filter, Grouping};
pub(crate) use trace::trace;
