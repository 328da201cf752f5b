//! A run's tests: finding their files, and loading them.

mod answers;
mod discover;
mod load;
mod names;

pub(crate) use answers::{TestFile, is_pattern as is_answer_pattern, with_answers};
pub use discover::files_under;
pub(crate) use load::load;
pub use load::{Test, load_all, shuffled};
pub use names::named;
