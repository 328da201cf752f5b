//! Small helpers for all the other crates: text decoding, escaping, hashing and atomic writes.
//!
//! This crate is internal to party-bench, and its API can change in any release.

pub mod atomic;
pub mod escape;
pub mod fields;
pub mod gitignore;
pub mod hash;
pub mod integer;
pub mod plural;
pub mod suggest;
pub mod text;
pub mod toml_file;
