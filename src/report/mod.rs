//! Points, statistics, `party.log`, tables and HTML pages. Reads records and runs nothing.

mod page;
mod trace;

pub(crate) use trace::trace;
