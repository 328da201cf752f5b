//! The view of the model for people, as plain text or Markdown.

mod bests;
mod changes;
mod checked;
mod comparison;
mod headline;
pub(super) mod history;
mod job;
mod layout;
mod log;
pub(super) mod sections;
mod tuning;

pub(super) use bests::bests;
pub use changes::changes;
pub(super) use changes::source_changes;
pub use checked::{Checked, checked_log};
pub use comparison::{against_baseline, comparison};
pub use headline::headline;
pub use history::history;
pub use job::{job, job_with_stderr_first, kept_sources, settings};
pub use layout::{Colour, Column, Document, Table};
pub use log::{log, summary};
pub use sections::failures;
pub use tuning::{tuning_code, tuning_summary};
