//! What is kept on disk: runs, each a manifest with journals, inputs and outputs, and best scores.

mod best;
mod cleaning;
mod copies;
pub mod difference;
mod document;
mod error;
mod file_names;
mod findings;
mod journal;
mod kind;
mod layout;
mod lock;
mod locked_run;
mod lookup;
mod manifest;
mod migration;
pub mod outputs;
mod run;
mod source_export;
mod staging;
mod workload;
mod writer;

pub use best::{Best, BestOffer, Bests};
pub(crate) use best::{BestDraft, exported_files};
pub use cleaning::{DiskUsage, Removal};
pub(crate) use copies::{Copier, share_copies};
pub(crate) use document::{FIRST_FORMAT, read_document, write_cached, write_document};
pub use error::StoreError;
pub use file_names::run_name;
pub use findings::{Estimate, Findings, Milestone};
pub use journal::BoundRecord;
pub(crate) use journal::{JournalEntries, JournalReader};
pub use kind::{Race, RunKind, Trial, Tuning};
pub use layout::LOG_NAME;
pub use lock::Lock;
pub use locked_run::LockedRun;
pub(crate) use locked_run::read_request;
pub use lookup::Store;
pub use manifest::{Manifest, Shard};
#[cfg(test)]
pub(crate) use migration::first_rules;
pub use run::Run;
pub use source_export::{ExportedSources, export_sources};
pub use workload::{BoundEffort, Workload, unfinished_jobs};
pub use writer::RunWriter;
