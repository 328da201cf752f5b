//! A run's tests: finding their files, and loading them.

mod discover;
mod load;
mod names;

pub(crate) use discover::files_under;
pub(crate) use load::{Test, load_all, shuffled};
pub(crate) use names::named;
