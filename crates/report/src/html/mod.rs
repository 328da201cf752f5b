//! HTML pages, each one self-contained text. `report --serve` adds navigation and live updates to them.

mod history;
mod overview;
mod page;
mod pictures;
mod tuning;

pub use history::history_page;
pub use overview::{ServedReport, overview};
pub use page::{Page, message_page};
pub use pictures::{picture_html, pictures_page};
pub use tuning::tuning_page;
