//! The model for people, as plain text or Markdown.

mod bests;
mod changes;
mod checked;
mod comparison;
mod headline;
mod history;
mod job;
mod layout;
mod live;
mod log;
pub(super) mod sections;
mod trace;
mod tuning;

pub(super) use bests::bests;
pub(crate) use changes::changes;
pub(crate) use checked::{Checked, checked_log};
pub(crate) use comparison::{against_baseline, comparison};
pub(crate) use headline::headline;
pub(crate) use history::history;
pub(crate) use job::{job, kept_sources};
pub(crate) use layout::{Column, Document, Table};
pub(crate) use live::LiveView;
pub(crate) use log::{log, summary};
pub(crate) use trace::trace;
pub(crate) use tuning::tuning_summary;
