//! What is kept on disk: runs, each a manifest with journals, inputs and outputs, and best scores.

mod best;
mod cleaning;
mod copies;
pub(crate) mod difference;
mod document;
mod error;
mod file_names;
mod findings;
mod journal;
mod layout;
mod lock;
mod locked_run;
mod lookup;
mod manifest;
mod migration;
mod run;
mod source_export;
mod workload;
mod writer;

pub(crate) use best::{Best, BestOffer, Bests};
pub(crate) use cleaning::{Removal, Scales};
pub(crate) use copies::Copier;
pub(crate) use document::{FIRST_FORMAT, read_document, write_cached, write_document};
pub(crate) use error::StoreError;
pub(crate) use file_names::run_name;
pub(crate) use findings::{Estimate, Findings, Milestone};
pub(crate) use journal::{BoundRecord, JournalEntries, JournalReader};
pub(crate) use layout::LOG_NAME;
pub(crate) use lock::Lock;
pub(crate) use locked_run::LockedRun;
pub(crate) use lookup::Store;
pub(crate) use manifest::{Manifest, Race, Shard, Tuning};
pub(crate) use run::Run;
pub(crate) use workload::{BoundEffort, Workload, unfinished_jobs};
pub(crate) use writer::RunWriter;
