//! The model for people, as plain text or Markdown.

mod bests;
mod checked;
mod comparison;
mod history;
mod layout;
mod log;
pub(super) mod sections;
mod trace;
mod tuning;

pub(super) use bests::bests;
pub(crate) use checked::{Checked, checked_log};
pub(crate) use comparison::{against_baseline, comparison};
pub(crate) use history::history;
pub(crate) use layout::{Column, Document, Table};
pub(crate) use log::{log, summary};
pub(crate) use trace::trace;
pub(crate) use tuning::tuning_summary;
