//! Runs as they are kept on disk: a manifest, a journal of records, the inputs and the outputs.

mod error;
mod hash;
mod journal;
mod layout;
mod manifest;
mod record;
mod run;
mod shelf;

pub(crate) use error::StoreError;
pub(crate) use hash::ContentHash;
pub(crate) use manifest::{Entrant, FORMAT, Launch, Limits, Manifest, Shape, Shard, Source, Test};
pub(crate) use record::{BoundRecord, Job, Record, Verdict};
pub(crate) use run::Run;
pub(crate) use shelf::Store;
