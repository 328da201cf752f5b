//! Choosing and grouping tests by what they are like.

mod attribute;
mod filter;
mod grouping;

pub(crate) use attribute::{Attribute, Described, MetricSpec, Reading};
pub(crate) use filter::{Filter, passing};
pub(crate) use grouping::{Grouping, Partition};
