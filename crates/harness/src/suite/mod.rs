//! A run's tests: finding their files, and loading them.

mod discover;
mod load;
mod names;

pub use discover::files_under;
pub use load::{Test, load_all, shuffled};
pub use names::named;
