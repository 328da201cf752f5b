//! Choosing and grouping tests by their attributes.

mod attribute;
mod filter;
mod grouping;

pub(crate) use attribute::{Attribute, Described, MetricSpec, Reading};
pub use filter::{Filter, passing};
pub use grouping::Grouping;
pub(crate) use grouping::{Cross, Partition};
