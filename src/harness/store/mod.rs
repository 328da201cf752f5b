//! Runs as they are kept on disk: a manifest, a journal of records, the inputs and the outputs.

mod claim;
mod document;
mod error;
mod hash;
mod journal;
mod layout;
mod ledger;
mod lock;
mod manifest;
mod record;
mod run;
mod shelf;

pub(crate) use claim::Claim;
pub(crate) use document::{read_document, write_document};
pub(crate) use error::StoreError;
pub(crate) use hash::ContentHash;
pub(crate) use ledger::{Entries, Follower, Ledger, share_file};
pub(crate) use lock::Lock;
pub(crate) use manifest::{
    Entrant, FORMAT, Launch, Limits, Manifest, Program, Shape, Shard, Source, Test,
};
pub(crate) use record::{BoundRecord, Job, Record, Verdict};
pub(crate) use run::Run;
pub(crate) use shelf::Store;
