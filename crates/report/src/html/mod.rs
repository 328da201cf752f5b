//! Self-contained HTML pages: the report on a comparison, and the page of a tuning.

mod overview;
mod page;
mod tuning;

pub use overview::overview;
pub use page::Page;
pub use tuning::tuning_page;
